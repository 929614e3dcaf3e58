{{view "invoices"}} (
    number String COMMENT 'The invoice number',
    customer LowCardinality(String) COMMENT 'Who is billed',
    state LowCardinality(String) COMMENT 'The state of the account',
    account String COMMENT 'The billing account number',
    period LowCardinality(String) COMMENT 'The month in which the billing period starts, as 2024-03',
    first_day Date32 COMMENT 'The first day of the period',
    last_day Date32 COMMENT 'Its last day',
    bill_date Date32 COMMENT 'The date of the invoice',
    due_date Date32 COMMENT 'When payment is due',
    usage Decimal(38, 2) COMMENT 'Usage charges, in dollars',
    recurring Decimal(38, 2) COMMENT 'Monthly charges',
    one_time Decimal(38, 2) COMMENT 'One-time charges',
    credits Decimal(38, 2) COMMENT 'Credits: positive, and taken off the total',
    adjustments Decimal(38, 2) COMMENT 'Corrections to earlier periods',
    late_fees Decimal(38, 2) COMMENT 'Late fees',
    taxes Decimal(38, 2) COMMENT 'Taxes',
    total Decimal(38, 2) COMMENT 'The sum of its lines',
    previous_balance Decimal(38, 2) COMMENT 'What the invoice before asked for, or the opening balance; do not sum it over periods',
    payments Decimal(38, 2) COMMENT 'Payments since the invoice before',
    amount_due Decimal(38, 2) COMMENT 'The total with the balance brought forward; do not sum it over periods',
    issued_on Nullable(Date32) COMMENT 'The day of issue; NULL for an invoice from before that was recorded',
    status String COMMENT 'issued, void or credit_memo. A void invoice and its memo cancel in a sum',
    voided_by String COMMENT 'The credit memo that voids it',
    voids String COMMENT 'For a credit memo, the invoice that it voids',
    replaces String COMMENT 'For a corrected invoice, the void one that it replaces'
) {{definer}} AS
SELECT number, customer, state, account, period, first_day, last_day, bill_date, due_date, usage, recurring, one_time, credits,
    adjustments, late_fees, taxes, total, previous_balance, payments, amount_due,
    toDate32OrNull(JSONExtractString(i.invoice, 'IssuedOn')) AS issued_on,
    multiIf(voids != '', 'credit_memo', voided_by != '', 'void', 'issued') AS status,
    v.memo AS voided_by, JSONExtractString(i.invoice, 'Voids') AS voids, JSONExtractString(i.invoice, 'Replaces', -1) AS replaces
FROM {{tables}}.invoices AS i LEFT JOIN {{tables}}.voids AS v ON v.invoice = i.number
COMMENT 'Issued invoices and credit memos';

{{view "invoice_lines"}} (
    invoice String COMMENT 'The invoice number',
    line UInt32 COMMENT 'The line number',
    customer LowCardinality(String) COMMENT 'Who is billed',
    state LowCardinality(String) COMMENT 'The state of the account',
    period LowCardinality(String) COMMENT 'The period of the invoice',
    kind LowCardinality(String) COMMENT 'usage, recurring, one_time, credit, adjustment, late_fee or tax',
    corrects LowCardinality(String) COMMENT 'The kind of the earlier lines that it makes good',
    for_period LowCardinality(String) COMMENT 'The period whose bill it belongs to; a monthly charge in advance serves the one after, as service_from says',
    for_invoice String COMMENT 'The earlier invoice that it concerns',
    item LowCardinality(String) COMMENT 'A usage element, the item of a charge, or a tax',
    description String COMMENT 'The item in words',
    reference String COMMENT 'A facility, an order or a check',
    office LowCardinality(String) COMMENT 'CLLI of the office; for usage, the end office',
    service LowCardinality(String) COMMENT 'access, transit or local',
    direction LowCardinality(String) COMMENT 'originating or terminating',
    toll_free Bool COMMENT 'It is for toll-free calls',
    jurisdiction LowCardinality(String) COMMENT 'interstate, intrastate or voip, after factors',
    miles Nullable(Int64) COMMENT 'The miles of transport by the minute and mile',
    percent Nullable(Decimal(38, 12)) COMMENT 'Its billing percent, or the share of a charge in this jurisdiction',
    fraction LowCardinality(String) COMMENT 'The part of a month, as 10/30',
    quantity Decimal(38, 12) COMMENT 'Minutes, queries or units; a minute is on one line per element, so sum minutes in end_office_minutes',
    rate Decimal(38, 12) COMMENT 'Dollars for each',
    amount Decimal(38, 2) COMMENT 'Dollars; negative for a credit',
    tariff LowCardinality(String) COMMENT 'The tariff that prints the rate',
    section LowCardinality(String) COMMENT 'Its section',
    explanation Array(String) COMMENT 'Each step to the amount, in words',
    service_from Nullable(Date32) COMMENT 'The first day that it is for; for usage and taxes, that of for_period',
    service_through Nullable(Date32) COMMENT 'The last such day'
) {{definer}} AS
SELECT l.number AS invoice, l.line AS line, customer, state, period, kind, corrects, for_period, for_invoice, item, description, reference, office,
    service, direction, toll_free, jurisdiction, toInt64OrNull(l.miles) AS miles, toDecimal128OrNull(l.percent, 12) AS percent,
    fraction, quantity, rate, amount, tariff, section, explanation, d.service_from AS service_from, d.service_through AS service_through
FROM {{tables}}.invoice_lines AS l
LEFT JOIN (
    -- The days are in the stored invoice, so lines of every age have them.
    SELECT number, j.Number AS line, toDate32OrNull(j.From) AS dated,
        addDays(toDate32OrNull(concat(j.Period, '-01')), toDayOfMonth(first_day) - 1) AS period_start,
        coalesce(dated, period_start) AS service_from,
        coalesce(toDate32OrNull(j.Through), dated, addDays(addMonths(period_start, 1), -1)) AS service_through
    FROM {{tables}}.invoices
    ARRAY JOIN JSONExtract(invoice, 'Lines', 'Array(Tuple(Number UInt32, Period String, `From` String, Through String))') AS j
) AS d ON d.number = l.number AND d.line = l.line
COMMENT 'The lines of issued invoices';
