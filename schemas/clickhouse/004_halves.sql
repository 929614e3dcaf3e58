-- Records that are half of a call, such as an INVITE or a RADIUS Stop. A row only moves on in stage.
CREATE TABLE IF NOT EXISTS halves (
    key         UInt64 COMMENT 'A hash of what the halves of a call share',
    reading     UInt64,
    sequence    UInt32,
    position    UInt32 COMMENT 'Its place among the halves of its batch',
    stage       Enum8('new' = 0, 'alone' = 1, 'paired' = 2, 'sent' = 3),
    start       Bool COMMENT 'Once paired, a start is no record of its own',
    source      LowCardinality(String),
    line        Int64,
    problem     LowCardinality(String) COMMENT 'Why it is rejected while alone',
    fix         LowCardinality(String),
    text        String CODEC(ZSTD(1)),
    half        String COMMENT 'A Half, in Protobuf' CODEC(ZSTD(1)),
    call        String COMMENT 'The Record that it became part of, in Protobuf' CODEC(ZSTD(1)),
    received_at DateTime64(3, 'UTC'),
    version     UInt8 MATERIALIZED toUInt8(stage)
) ENGINE = {{replacing "version"}}
ORDER BY (key, reading, sequence, position)
-- Keys are hashes, so each look-up reads a granule of its own.
{{durable}}, index_granularity = 128, min_compress_block_size = 8192;

-- Keys that have new halves. It is the pairing's list of work, so that a restart forgets none.
CREATE TABLE IF NOT EXISTS pairings (
    queued_at DateTime64(6, 'UTC') DEFAULT now64(6),
    id        UInt64,
    legs      Bool COMMENT 'A gateway reports its legs apart, so they wait a while for each other',
    keys      Array(UInt64),
    done      UInt8
) ENGINE = {{replacing "done"}}
ORDER BY (queued_at, id)
TTL toDateTime(queued_at) + INTERVAL 1 HOUR DELETE WHERE done = 1
{{durable}};

-- Who may pair. The server keeps only the first insert with each sequence's token, and that is the claim.
CREATE TABLE IF NOT EXISTS pairing_turns (
    sequence UInt64,
    holder   UInt64,
    over     UInt8,
    taken_at DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "over"}}
ORDER BY sequence
{{durable}}, non_replicated_deduplication_window = 1000;

-- Every record that counts as rejected now. A half left alone is one until its other half comes.
CREATE VIEW IF NOT EXISTS all_rejects AS
SELECT reading, sequence, position, source, line, field, problem, fix, text, received_at FROM {{tables}}.rejects FINAL
UNION ALL
SELECT reading, sequence, position, source, line, toLowCardinality(''), toString(problem), toString(fix), text, received_at
FROM {{tables}}.halves FINAL WHERE stage = 'alone';
