-- Issuing writes a period's invoices under a random attempt, and then one row of invoice_runs, which
-- alone makes them issued. The attempted_ tables also hold what lost a race or was cut short, so read
-- the views invoices and invoice_lines.

-- Each row is inserted with its sequence as the deduplication token, so only the first attempt gets in.
CREATE TABLE IF NOT EXISTS invoice_runs (
    sequence    UInt32,
    attempt     UInt64,
    first_day   Date32,
    last_day    Date32,
    last_serial Int64 COMMENT 'The digits of the last invoice number given so far',
    issued_at   DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing}}
ORDER BY (sequence, attempt)
{{durable}}, non_replicated_deduplication_window = 1000;

CREATE TABLE IF NOT EXISTS attempted_invoices (
    attempt          UInt64,
    number           String,
    customer         LowCardinality(String),
    state            LowCardinality(String),
    account          String,
    period           LowCardinality(String) COMMENT 'The month that it starts in, as 2024-03',
    first_day        Date32,
    last_day         Date32,
    bill_date        Date32,
    due_date         Date32,
    usage            Decimal(38, 2),
    recurring        Decimal(38, 2),
    one_time         Decimal(38, 2),
    credits          Decimal(38, 2) COMMENT 'Positive, and taken off the total',
    adjustments      Decimal(38, 2),
    late_fees        Decimal(38, 2),
    taxes            Decimal(38, 2),
    total            Decimal(38, 2),
    previous_balance Decimal(38, 2),
    payments         Decimal(38, 2),
    amount_due       Decimal(38, 2),
    invoice          String COMMENT 'JSON' CODEC(ZSTD(3))
) ENGINE = {{replacing}}
ORDER BY (attempt, number)
{{durable}};

CREATE TABLE IF NOT EXISTS attempted_lines (
    attempt      UInt64,
    number       String,
    customer     LowCardinality(String),
    state        LowCardinality(String),
    period       LowCardinality(String) COMMENT 'That of the invoice',
    line         UInt32,
    kind         LowCardinality(String) COMMENT 'usage, recurring, one_time, credit, adjustment, late_fee or tax',
    corrects     LowCardinality(String) COMMENT 'The kind of the earlier lines that it makes good',
    for_period   LowCardinality(String) COMMENT 'The period that it was earned in',
    for_invoice  String,
    item         LowCardinality(String) COMMENT 'A usage element, the item of a charge, or a tax',
    description  String CODEC(ZSTD(1)),
    reference    String,
    office       LowCardinality(String),
    service      LowCardinality(String),
    direction    LowCardinality(String),
    toll_free    Bool,
    jurisdiction LowCardinality(String),
    miles        LowCardinality(String),
    percent      LowCardinality(String),
    fraction     LowCardinality(String) COMMENT 'The part of a month, as 10/30',
    quantity     Decimal(38, 12),
    rate         Decimal(38, 12),
    amount       Decimal(38, 2) COMMENT 'Negative for a credit',
    tariff       LowCardinality(String),
    section      LowCardinality(String),
    explanation  Array(String) CODEC(ZSTD(3))
) ENGINE = {{replacing}}
ORDER BY (attempt, number, line)
{{durable}};

-- The documents themselves, so that no later release prints an invoice differently.
CREATE TABLE IF NOT EXISTS attempted_files (
    attempt   UInt64,
    number    String,
    extension LowCardinality(String),
    content   String CODEC(ZSTD(3))
) ENGINE = {{replacing}}
ORDER BY (attempt, number, extension)
{{durable}};

-- The order settles it even if a server has forgotten a token.
CREATE VIEW IF NOT EXISTS issued_runs AS
SELECT * FROM {{tables}}.invoice_runs ORDER BY sequence, issued_at, attempt LIMIT 1 BY sequence;

CREATE VIEW IF NOT EXISTS invoices AS
SELECT * FROM {{tables}}.attempted_invoices FINAL WHERE attempt IN (SELECT attempt FROM {{tables}}.issued_runs);

CREATE VIEW IF NOT EXISTS invoice_lines AS
SELECT * FROM {{tables}}.attempted_lines FINAL WHERE attempt IN (SELECT attempt FROM {{tables}}.issued_runs);
