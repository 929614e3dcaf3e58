-- What a run covers, and why it was made. Like its invoices, this is written before the run's row of
-- invoice_runs. A run with no row here issued a whole period under edition 1.
CREATE TABLE IF NOT EXISTS attempted_runs (
    attempt    UInt64,
    sequence   UInt32,
    edition    UInt32 COMMENT 'The edition of the tariff reading',
    customers  Array(String) COMMENT 'Empty for every customer',
    state      String COMMENT 'That of the voided invoice',
    voids      String COMMENT 'The number of the invoice that it voids',
    reason     String COMMENT 'Why it voids, or why it issues despite a refusal',
    overridden Array(String) COMMENT 'The refusals that it issues despite'
) ENGINE = {{replacing}}
ORDER BY attempt
{{durable}};

CREATE VIEW IF NOT EXISTS run_details AS
SELECT * FROM {{tables}}.attempted_runs FINAL WHERE attempt IN (SELECT attempt FROM {{tables}}.issued_runs);

CREATE VIEW IF NOT EXISTS voids AS
SELECT r.voids AS invoice, i.number AS memo
FROM (SELECT attempt, number FROM {{tables}}.attempted_invoices FINAL) AS i
JOIN (SELECT attempt, voids FROM {{tables}}.run_details WHERE voids != '') AS r ON r.attempt = i.attempt;

-- The charges that are not yet issued, as they were last worked out. Only the newest row counts.
CREATE TABLE IF NOT EXISTS drafted (
    computed_at DateTime64(6, 'UTC') DEFAULT now64(6),
    charges     String COMMENT 'JSON' CODEC(ZSTD(1))
) ENGINE = {{replacing "computed_at"}}
ORDER BY tuple();

-- The totals of a whole day in the company's zone, for the issued months that each draft prices again.
-- A row is used only while its digest is that of the day's rows of totals, so losing one costs only time.
CREATE TABLE IF NOT EXISTS day_totals (
    day               Int64 COMMENT 'Its start, in Unix seconds',
    digest            UInt64,
    cards             Array(UInt64),
    calls             Array(Int64) CODEC(T64, LZ4),
    seized_ms         Array(Int64) CODEC(T64, LZ4),
    answered_ms       Array(Int64) CODEC(T64, LZ4),
    toll_free_queries Array(Int64) CODEC(T64, LZ4),
    lnp_queries       Array(Int64) CODEC(T64, LZ4),
    answered          Array(Int64) CODEC(T64, LZ4),
    with_ani          Array(Int64) CODEC(T64, LZ4),
    from_payphones    Array(Int64) CODEC(T64, LZ4),
    checksums         Array(UInt64)
) ENGINE = {{replacing}}
ORDER BY day
{{durable}}, index_granularity = 32;
