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
