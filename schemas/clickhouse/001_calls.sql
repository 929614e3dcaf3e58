-- Every statement can run twice, and by two processes at once.
-- {{"{{replacing}}"}} is ReplacingMergeTree, replicated where the cluster is: read these tables with FINAL.

-- One row per call. The key is the call's identity and nothing else, so no correction leaves two rows.
CREATE TABLE IF NOT EXISTS calls (
    switch         LowCardinality(String) CODEC(ZSTD(1)),
    seized_at      DateTime64(3, 'UTC') CODEC(Delta, ZSTD(1)),
    call_id        String CODEC(ZSTD(1)),
    duration       Int64 COMMENT 'Milliseconds from seizure to release' CODEC(T64, LZ4),
    answered_after Int64 COMMENT 'Milliseconds from seizure to answer, plus one. Zero is unanswered' CODEC(T64, LZ4),
    calling        String CODEC(ZSTD(1)),
    called         String CODEC(ZSTD(1)),
    lrn            String CODEC(ZSTD(1)),
    jip            String CODEC(ZSTD(1)),
    charge_number  String CODEC(ZSTD(1)),
    ingress        LowCardinality(String) COMMENT 'As the switch wrote it' CODEC(ZSTD(1)),
    egress         LowCardinality(String) COMMENT 'As the switch wrote it' CODEC(ZSTD(1)),
    context        LowCardinality(String),
    cic            LowCardinality(String) CODEC(ZSTD(1)),
    oli            LowCardinality(String) CODEC(ZSTD(1)),
    cause          UInt8 CODEC(ZSTD(1)),
    queries        UInt8 COMMENT '1 for a toll-free query, plus 2 for an LNP query' CODEC(ZSTD(1)),
    ingress_group  LowCardinality(String) COMMENT 'The id in trunk_groups.csv. Empty for a line or an unknown group' CODEC(ZSTD(1)),
    egress_group   LowCardinality(String) COMMENT 'The id in trunk_groups.csv. Empty for a line or an unknown group' CODEC(ZSTD(1)),
    card           UInt64 CODEC(ZSTD(1)),
    reading        UInt64 CODEC(ZSTD(1)),
    line           Int64 CODEC(T64, LZ4),
    is_held        Bool COMMENT 'What its card says, for held_copies',
    has_ani        Bool MATERIALIZED calling != '' OR charge_number != '' COMMENT 'So that a draft need not read the numbers',
    content        UInt32 EPHEMERAL COMMENT 'A hash of the record',
    rerated        UInt32 EPHEMERAL COMMENT 'How many times it has been re-rated',
    -- The last released stands, then the greatest hash, then the latest rating. Arrival never decides.
    version        UInt128 MATERIALIZED bitShiftLeft(toUInt128(duration), 64) + bitShiftLeft(toUInt64(content), 32) + rerated,
    generation     UInt32 ALIAS toUInt32(version)
) ENGINE = {{replacing "version"}}
PARTITION BY toYYYYMM(seized_at)
-- Time comes first so that parts written at different times barely overlap, which makes FINAL cheap.
PRIMARY KEY seized_at
ORDER BY (seized_at, switch, call_id)
{{durable}}, ratio_of_defaults_for_sparse_serialization = 1;

-- Held calls are few and scattered, so listing them from calls reads the whole month. This has a copy of
-- every row that was ever held, of which some have since been replaced.
CREATE TABLE IF NOT EXISTS held_copies (
    switch String, seized_at DateTime64(3, 'UTC'), call_id String, duration Int64, answered_after Int64,
    calling String, called String, lrn String, jip String, charge_number String,
    ingress String, egress String, context String, cic String, oli String, cause UInt8, queries UInt8,
    card UInt64, reading UInt64, line Int64, version UInt128,
    generation UInt32 ALIAS toUInt32(version)
) ENGINE = {{replacing "version"}}
PARTITION BY toYYYYMM(seized_at)
ORDER BY (seized_at, switch, call_id, card)
{{durable}};

CREATE MATERIALIZED VIEW IF NOT EXISTS copy_held TO held_copies AS
SELECT switch, seized_at, call_id, duration, answered_after, calling, called, lrn, jip, charge_number,
    ingress, egress, context, cic, oli, cause, queries, card, reading, line, version
FROM calls WHERE is_held;

-- What each call is and what it can be charged, once per distinct content.
CREATE TABLE IF NOT EXISTS cards (
    id           UInt64,
    card         String COMMENT 'JSON' CODEC(ZSTD(1)),
    outcome      LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'outcome'),
    hold         LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'hold'),
    customer     LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'payer'),
    state        LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'state'),
    end_office   LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'end_office'),
    direction    LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'direction'),
    service      LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'service'),
    jurisdiction LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'jurisdiction'),
    mta          LowCardinality(String) MATERIALIZED JSONExtractString(card, 'class', 'mta'),
    toll_free    Bool MATERIALIZED JSONExtractBool(card, 'class', 'toll_free'),
    voip         Bool MATERIALIZED JSONExtractBool(card, 'class', 'voip'),
    blocked      Bool MATERIALIZED JSONExtractBool(card, 'class', 'blocked'),
    timing       LowCardinality(String) MATERIALIZED JSONExtractString(card, 'timing')
) ENGINE = {{replacing}}
ORDER BY id
{{durable}};

CREATE TABLE IF NOT EXISTS rejects (
    reading     UInt64,
    sequence    UInt32,
    position    UInt32 COMMENT 'Its place among the rejects of its batch',
    source      LowCardinality(String),
    line        Int64,
    field       LowCardinality(String),
    problem     String,
    fix         String,
    text        String COMMENT 'The start of the record' CODEC(ZSTD(1)),
    received_at DateTime64(3, 'UTC')
) ENGINE = {{replacing}}
ORDER BY (reading, sequence, position)
{{durable}};

-- One row per batch, written after its records: what reached the store.
CREATE TABLE IF NOT EXISTS arrivals (
    reading     UInt64,
    sequence    UInt32,
    source      LowCardinality(String),
    rerate      Bool COMMENT 'Stored calls sent through again, which were not read anew',
    records     Int64 COMMENT 'Calls and rejects',
    rejected    Int64,
    halves      Int64 COMMENT 'Those of its records that are halves, or calls made of halves: the halves table counts these',
    -- The batch's calls by switch and hour of seizure: the slices whose totals it changed.
    switches    Array(LowCardinality(String)) CODEC(ZSTD(1)),
    hours       Array(DateTime('UTC')) CODEC(Delta, ZSTD(1)),
    calls       Array(UInt32) CODEC(T64, ZSTD(1)),
    received_at DateTime64(3, 'UTC'),
    stored_at   DateTime64(6, 'UTC') DEFAULT now64(6),
    INDEX by_stored_at stored_at TYPE minmax
) ENGINE = {{replacing "records"}}
PARTITION BY toYYYYMM(received_at)
ORDER BY (reading, sequence)
{{durable}};

-- One row per reading, as ingest counted it: what went into Kafka.
CREATE TABLE IF NOT EXISTS receipts (
    reading     UInt64,
    source      LowCardinality(String),
    format      LowCardinality(String),
    received_at DateTime64(3, 'UTC'),
    records     Int64,
    rejected    Int64,
    warnings    Array(String)
) ENGINE = {{replacing "records"}}
ORDER BY reading
{{durable}};

-- Running totals by card. A slice is one row, so that working it out again replaces it whole.
CREATE TABLE IF NOT EXISTS totals (
    switch            LowCardinality(String),
    hour              DateTime('UTC'),
    cards             Array(UInt64) CODEC(ZSTD(1)),
    calls             Array(Int64) CODEC(T64, LZ4),
    seized_ms         Array(Int64) CODEC(T64, LZ4),
    answered_ms       Array(Int64) CODEC(T64, LZ4),
    toll_free_queries Array(Int64) CODEC(T64, LZ4),
    lnp_queries       Array(Int64) CODEC(T64, LZ4),
    answered          Array(Int64) CODEC(T64, LZ4),
    with_ani          Array(Int64) CODEC(T64, LZ4),
    from_payphones    Array(Int64) CODEC(T64, LZ4),
    computed_at       DateTime64(6, 'UTC') COMMENT 'It holds every batch stored before this'
) ENGINE = {{replacing "computed_at"}}
PARTITION BY toYYYYMM(hour)
ORDER BY (switch, hour)
{{durable}};

-- The calls that retention has deleted, so that the counts still add up to what was read.
CREATE TABLE IF NOT EXISTS expired (
    month   UInt32 COMMENT 'YYYYMM, in UTC',
    reading UInt64,
    calls   Int64
) ENGINE = {{replacing "calls"}}
ORDER BY (month, reading)
{{durable}};

-- Readings with missing records that someone has since dealt with.
CREATE TABLE IF NOT EXISTS acknowledged (
    reading         UInt64,
    missing         Int64,
    acknowledged_at DateTime('UTC') DEFAULT now()
) ENGINE = {{replacing}}
ORDER BY reading
{{durable}};

-- The files of each watched folder that could not be read when it last reported.
CREATE TABLE IF NOT EXISTS watched (
    folder      String,
    unreadable  Array(String),
    reported_at DateTime64(3, 'UTC')
) ENGINE = {{replacing "reported_at"}}
ORDER BY folder
{{durable}};
