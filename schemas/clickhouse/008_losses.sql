-- What an engine is known to have lost: messages of a topic, or a part of a table.
CREATE TABLE IF NOT EXISTS losses (
    id           UInt64,
    topic        String COMMENT 'Empty for a part of a table',
    partition    Int32,
    first_offset Int64,
    next_offset  Int64 COMMENT 'The one after the last that is gone, or zero if that is not known',
    since_ms     Int64 COMMENT 'A time before the messages were taken, or zero if none is known',
    table_name   String,
    part         String COMMENT 'Its name among the detached parts of the table',
    noticed_at   DateTime64(3, 'UTC') DEFAULT now64(3)
) ENGINE = {{replacing}}
ORDER BY id
{{durable}};

-- What has been done about each loss.
CREATE TABLE IF NOT EXISTS loss_steps (
    id   UInt64,
    step Enum8('replayed' = 1, 'acknowledged' = 2),
    at   DateTime('UTC') DEFAULT now()
) ENGINE = {{replacing}}
ORDER BY (id, step)
{{durable}};

-- When the newest parts were last read through. Only the latest row counts.
CREATE TABLE IF NOT EXISTS part_checks (checked_at DateTime('UTC')) ENGINE = {{replacing "checked_at"}}
ORDER BY tuple()
{{durable}};

-- The calls that pairing has put into Kafka. They have no receipt, so this shows if they never come out.
CREATE TABLE IF NOT EXISTS publications (
    reading      UInt64,
    calls        Int64,
    keys         Array(UInt64) COMMENT 'Those of the halves that they were made of',
    settled      UInt8 COMMENT 'They have been stored, or published again',
    published_at DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "settled"}}
ORDER BY (published_at, reading)
TTL toDateTime(published_at) + INTERVAL 1 HOUR DELETE WHERE settled = 1
{{durable}};
