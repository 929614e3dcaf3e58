-- A correction ranks above every plain record. other_clock marks a record that another one, with a slightly
-- different seizure, stands for. It is kept, because it stands again if that one is withdrawn.
ALTER TABLE calls
    ADD COLUMN IF NOT EXISTS other_clock Bool DEFAULT false CODEC(ZSTD(1)),
    ADD COLUMN IF NOT EXISTS place UInt32 DEFAULT 0 COMMENT 'Tells apart the records of one line of a load' CODEC(ZSTD(1)),
    ADD COLUMN IF NOT EXISTS rank UInt64 EPHEMERAL 0 COMMENT 'For a correction, what takes the place of its duration in the version';

ALTER TABLE calls MODIFY COLUMN version UInt128
    MATERIALIZED bitShiftLeft(toUInt128(greatest(rank, toUInt64(duration))), 64) + bitShiftLeft(toUInt64(content), 32) + rerated;

-- So that one query can read either table.
ALTER TABLE held_copies
    ADD COLUMN IF NOT EXISTS other_clock Bool ALIAS false,
    ADD COLUMN IF NOT EXISTS ingress_group String ALIAS '',
    ADD COLUMN IF NOT EXISTS egress_group String ALIAS '';

ALTER TABLE totals ADD COLUMN IF NOT EXISTS checksums Array(UInt64) DEFAULT arrayMap(card -> toUInt64(0), cards)
    COMMENT 'The sum of the content hashes of the calls';

ALTER TABLE arrivals ADD COLUMN IF NOT EXISTS loads Array(UInt64) DEFAULT arrayMap(hour -> reading, hours)
    COMMENT 'Beside switches and hours, the load that the calls came in' CODEC(ZSTD(1));

ALTER TABLE receipts
    ADD COLUMN IF NOT EXISTS corrects Bool DEFAULT false COMMENT 'Its records are corrections',
    ADD COLUMN IF NOT EXISTS reason String DEFAULT '' COMMENT 'Why they were sent';

-- What could be read of a rejected record. Empty or zero is not known.
ALTER TABLE rejects
    ADD COLUMN IF NOT EXISTS switch String DEFAULT '',
    ADD COLUMN IF NOT EXISTS call_id String DEFAULT '',
    ADD COLUMN IF NOT EXISTS seized_ms Int64 DEFAULT 0,
    ADD COLUMN IF NOT EXISTS released_ms Int64 DEFAULT 0;

ALTER TABLE halves
    ADD COLUMN IF NOT EXISTS round UInt8 DEFAULT 0 COMMENT 'How many times a withdrawal has sent it back to be paired again',
    ADD COLUMN IF NOT EXISTS corrects Bool DEFAULT false,
    ADD COLUMN IF NOT EXISTS at_ms Int64 DEFAULT 0 COMMENT 'Its own time, while it is alone';

ALTER TABLE halves MODIFY COLUMN version UInt8 MATERIALIZED toUInt8(round * 4 + toUInt8(stage));

-- When the calls of each switch and hour last changed.
CREATE TABLE IF NOT EXISTS changed_hours (
    switch     LowCardinality(String),
    hour       DateTime('UTC'),
    rerate     Bool DEFAULT false COMMENT 'Stored calls were rated again, and nothing was delivered',
    changed_at DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "changed_at"}}
ORDER BY (hour, switch, rerate)
{{durable}};

CREATE MATERIALIZED VIEW IF NOT EXISTS note_changed_hours TO changed_hours AS
SELECT switch, hour, rerate, stored_at AS changed_at FROM arrivals ARRAY JOIN switches AS switch, hours AS hour;

INSERT INTO changed_hours (switch, hour, changed_at)
SELECT switch, hour, max(stored_at) FROM arrivals ARRAY JOIN switches AS switch, hours AS hour GROUP BY switch, hour;

-- One slim row for each record that a load delivered. Merges make calls forget the records that lost, and this does not.
CREATE TABLE IF NOT EXISTS delivered (
    seized_at DateTime64(3, 'UTC') CODEC(Delta, ZSTD(1)),
    call      UInt32 COMMENT 'A hash of the switch and the call id' CODEC(NONE),
    switch    LowCardinality(String) CODEC(ZSTD(1)),
    reading   UInt64 CODEC(ZSTD(1)),
    line      Int64 CODEC(Delta, ZSTD(1)),
    place     UInt32 CODEC(ZSTD(1)),
    duration  Int64 CODEC(T64, LZ4),
    content   UInt32 CODEC(NONE),
    rank      UInt64 COMMENT 'Zero unless it is a correction' CODEC(ZSTD(1)),
    billed    Bool DEFAULT false COMMENT 'Its period was issued before this table was made' CODEC(ZSTD(1))
) ENGINE = {{replacing "billed"}}
PARTITION BY toYYYYMM(seized_at)
PRIMARY KEY seized_at
ORDER BY (seized_at, call, reading, line, place, duration, content)
{{durable}}, ratio_of_defaults_for_sparse_serialization = 1;

CREATE MATERIALIZED VIEW IF NOT EXISTS note_delivered TO delivered AS
SELECT seized_at, xxHash32(concat(switch, call_id)) AS call, switch, reading, line, place, duration,
    toUInt32(bitShiftRight(version, 32)) AS content, toUInt64(bitShiftRight(version, 64)) * toUInt64(bitShiftRight(version, 127)) AS rank
FROM calls WHERE toUInt32(version) = 0;

-- A run names a calendar month, and a customer's own period can end later.
-- A last day ends within 36 hours of its start in UTC, in any zone.
INSERT INTO delivered (seized_at, call, switch, reading, line, place, duration, content, rank, billed)
SELECT seized_at, xxHash32(concat(switch, call_id)), switch, reading, line, place, duration, toUInt32(bitShiftRight(version, 32)),
    toUInt64(bitShiftRight(version, 64)) * toUInt64(bitShiftRight(version, 127)),
    seized_at < toDateTime64(greatest(billed_until, (SELECT max(last_day) FROM issued_runs)), 3, 'UTC') + INTERVAL 36 HOUR
FROM calls LEFT JOIN (
    SELECT id AS card, max(last_day) AS billed_until
    FROM (SELECT id, customer FROM cards) AS payers JOIN (SELECT customer, last_day FROM invoices) AS issued USING customer
    GROUP BY card) AS periods USING card
SETTINGS max_partitions_per_insert_block = 0;

-- How many calls each batch brought for each load, switch and hour: what delivered must hold.
CREATE TABLE IF NOT EXISTS load_hours (
    hour        DateTime('UTC') CODEC(Delta, ZSTD(1)),
    switch      LowCardinality(String),
    reading     UInt64 CODEC(ZSTD(1)),
    sender      UInt64 COMMENT 'The load itself, or the pairing that made its calls. Zero is from before this table was made' CODEC(ZSTD(1)),
    sequence    UInt32 CODEC(ZSTD(1)),
    calls       UInt32 CODEC(ZSTD(1)),
    source      LowCardinality(String),
    received_at DateTime64(3, 'UTC') CODEC(ZSTD(1))
) ENGINE = {{replacing "calls"}}
ORDER BY (hour, switch, reading, sender, sequence)
{{durable}};

CREATE MATERIALIZED VIEW IF NOT EXISTS note_load_hours TO load_hours AS
SELECT slice.1 AS hour, slice.2 AS switch, slice.3 AS reading, sender, sequence, slice.4 AS calls, source, received_at
FROM (SELECT arrayJoin(arrayZip(hours, switches, loads, calls)) AS slice, reading AS sender, sequence, source, received_at FROM arrivals WHERE NOT rerate);

INSERT INTO load_hours (hour, switch, reading, sender, sequence, calls, source, received_at)
SELECT hour, switch, reading, 0, 0, sum(count), any(source), min(received_at)
FROM arrivals FINAL ARRAY JOIN switches AS switch, hours AS hour, calls AS count WHERE NOT rerate AND source != 'pairing' GROUP BY hour, switch, reading;

-- What was found when an hour was last worked out. It is written after the hour's totals, and says that they are done.
CREATE TABLE IF NOT EXISTS checked_hours (
    hour        DateTime('UTC'),
    calls       Int64 COMMENT 'Those that stand',
    checksum    UInt64 COMMENT 'The sum of their durations and content hashes',
    two_clocks  Bool COMMENT 'Some call in it, or in the hours checked with it, may have a record by another clock',
    -- These have an entry for each load of which there is something to say.
    loads       Array(UInt64),
    repeated    Array(Int64) COMMENT 'Records that had come before',
    different   Array(Int64) COMMENT 'Records of a call that had come before, with other content',
    tied        Array(Int64) COMMENT 'Different records with the same release as the one that stands, and no correction',
    missing     Array(Int64) COMMENT 'Records that should be in the store, and are not',
    checked_at  DateTime64(6, 'UTC') COMMENT 'The findings hold for every delivery before this',
    computed_at DateTime64(6, 'UTC') COMMENT 'It holds every batch stored before this'
) ENGINE = {{replacing "computed_at"}}
PARTITION BY toYYYYMM(hour)
ORDER BY hour
{{durable}};

-- The parts that a month had on disk when its totals were last seen to equal its calls.
CREATE TABLE IF NOT EXISTS audited_months (
    month      UInt32 COMMENT 'YYYYMM, in UTC',
    server     String,
    parts      UInt64 COMMENT 'A hash of their names',
    audited_at DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "audited_at"}}
ORDER BY (month, server)
{{durable}};

-- What people decided. Rows are only ever added.
CREATE TABLE IF NOT EXISTS decisions (
    kind       LowCardinality(String) COMMENT 'withdrawn, dismissed, billed, written_off or acknowledged',
    reading    UInt64,
    subject    String COMMENT 'What in the load it is about: a reject, a call, or a loss. Empty for the whole load',
    source     String,
    line       Int64,
    detail     String,
    reason     String,
    decided_at DateTime64(3, 'UTC') DEFAULT now64(3)
) ENGINE = {{replacing}}
ORDER BY (kind, reading, subject, decided_at)
{{durable}};

CREATE VIEW IF NOT EXISTS withdrawn AS SELECT reading FROM {{tables}}.decisions WHERE kind = 'withdrawn';

-- The withdrawals that have been carried out. Any process finishes the others.
CREATE TABLE IF NOT EXISTS finished_withdrawals (reading UInt64) ENGINE = {{replacing}}
ORDER BY reading
{{durable}};

-- Calls that were made with a half of a withdrawn load, so that a replay of the pairing's batch leaves them out.
CREATE TABLE IF NOT EXISTS unpaired (sender UInt64, reading UInt64, line Int64, seized_ms Int64) ENGINE = {{replacing}}
ORDER BY (sender, reading, line, seized_ms)
{{durable}};

-- Rejected records whose mended record has come, and the load that brought it.
CREATE TABLE IF NOT EXISTS mended (reading UInt64, subject String, mended_by UInt64) ENGINE = {{replacing}}
ORDER BY (reading, subject, mended_by)
{{durable}};

-- Every rejected record of a load that is not withdrawn. A half left alone is one until its other half comes.
CREATE VIEW IF NOT EXISTS judged_rejects AS
SELECT *, multiIf(
    (reading, subject) IN (SELECT reading, subject FROM {{tables}}.mended WHERE mended_by NOT IN (SELECT reading FROM {{tables}}.withdrawn)), 'mended',
    (reading, subject) IN (SELECT reading, subject FROM {{tables}}.decisions WHERE kind = 'dismissed'), 'dismissed', 'open') AS status
FROM (
    SELECT reading, sequence, position, concat('reject ', sequence, '.', position) AS subject, source, line, field, problem, fix, text,
        received_at, seized_ms, released_ms
    FROM {{tables}}.rejects FINAL
    UNION ALL
    SELECT reading, sequence, position, concat('half ', sequence, '.', position), source, line, toLowCardinality(''), toString(problem),
        toString(fix), text, received_at, at_ms, toInt64(0)
    FROM {{tables}}.halves FINAL
    -- Naming the keys spares reading the text of every half that was paired.
    WHERE stage = 'alone' AND key IN (SELECT key FROM {{tables}}.halves WHERE stage = 'alone'))
WHERE reading NOT IN (SELECT reading FROM {{tables}}.withdrawn);
