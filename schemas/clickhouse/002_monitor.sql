-- What each trunk group of a switch did in a clock hour. A switch's hour is one row, so that working it
-- out again replaces it whole. Read it through trunk_hours.
CREATE TABLE IF NOT EXISTS trunk_loads (
    switch       LowCardinality(String),
    hour         DateTime('UTC'),
    trunk_groups Array(LowCardinality(String)),
    attempts     Array(Int64) CODEC(T64, LZ4),
    overflows    Array(Int64) CODEC(T64, LZ4),
    incoming     Array(Int64) CODEC(T64, LZ4),
    carried_ms   Array(Int64) CODEC(T64, LZ4),
    peak_trunks  Array(Int64) CODEC(T64, LZ4),
    totals_at    Int64 COMMENT 'computed_at, in microseconds, of the row of totals that this hour and the 12 after it have taken in',
    computed_at  DateTime64(6, 'UTC')
) ENGINE = {{replacing "computed_at"}}
ORDER BY (switch, hour)
{{durable}};

CREATE VIEW IF NOT EXISTS trunk_hours AS
SELECT switch, trunk_group, hour, attempts, overflows, incoming, carried_ms, peak_trunks,
       overflows / greatest(attempts, 1) AS blocking,
       toDecimal64(carried_ms, 3) / 60000 AS minutes,
       carried_ms / 3600000 AS erlangs
FROM trunk_loads FINAL
ARRAY JOIN trunk_groups AS trunk_group, attempts, overflows, incoming, carried_ms, peak_trunks;

-- One row per time that an alert fired.
CREATE TABLE IF NOT EXISTS incidents (
    alert       LowCardinality(String),
    subject     String COMMENT 'The alert and its labels',
    sequence    Int64 COMMENT '1 for the first incident of the subject',
    id          String,
    severity    LowCardinality(String),
    labels      Map(String, String),
    summary     String,
    started_at  DateTime64(3, 'UTC'),
    resolved_at Nullable(DateTime64(3, 'UTC')),
    latest      Nullable(DateTime64(3, 'UTC')) COMMENT 'For an early warning, the seizure of its latest overflow',
    updated_at  DateTime64(3, 'UTC'),
    -- A copy of the monitor that is behind cannot reopen what another has resolved.
    version     UInt64 MATERIALIZED bitShiftLeft(toUInt64(resolved_at IS NOT NULL), 63) + toUInt64(toUnixTimestamp64Milli(updated_at))
) ENGINE = {{replacing "version"}}
ORDER BY (alert, subject, sequence)
{{durable}};

-- How far each copy of the monitor has got with sending an incident's start or end to a sink.
CREATE TABLE IF NOT EXISTS deliveries (
    sink     LowCardinality(String),
    incident String,
    status   LowCardinality(String) COMMENT 'firing or resolved',
    copy     String,
    outcome  LowCardinality(String) COMMENT 'claimed, withdrawn, failed or delivered',
    failures Int64,
    problem  String,
    at       DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "at"}}
ORDER BY (sink, incident, status, copy)
{{durable}};

-- Its earliest row goes into the ids of incidents, so that a new database does not repeat an old one's.
CREATE TABLE IF NOT EXISTS founded (at DateTime64(6, 'UTC')) ENGINE = {{replacing}}
ORDER BY at
{{durable}}, non_replicated_deduplication_window = 10;

