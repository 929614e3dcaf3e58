{{view "payments"}} (
    date Date32 COMMENT 'The day that it was received or paid out',
    customer String COMMENT 'Whose account it is on',
    state String COMMENT 'The state of the account',
    kind String COMMENT 'payment, advance, refund, write_off, deposit, deposit_applied or deposit_refunded',
    amount Decimal(38, 2) COMMENT 'Dollars, with no sign',
    invoice String COMMENT 'The invoice that it names, as it was entered',
    reference String COMMENT 'A check or transfer number',
    returned Nullable(Date32) COMMENT 'The day that the bank refused it'
) {{definer}} AS
SELECT toDate32(r.1) AS date, r.2 AS customer, r.3 AS state, r.4 AS kind, toDecimal128(r.5, 2) AS amount, r.6 AS invoice, r.7 AS reference,
    toDate32OrNull(r.8) AS returned
FROM (SELECT arrayJoin(JSONExtract({{.Payments}}, 'Array(Tuple(String, String, String, String, String, String, String, String))')) AS r)
COMMENT 'The payments in the carrier folder';

{{view "balances"}} (
    customer String COMMENT 'Whose account it is',
    state String COMMENT 'The state of the account',
    opening_balance Decimal(38, 2) COMMENT 'What was owed before the first invoice',
    invoiced Decimal(38, 2) COMMENT 'All issued invoices, less credit memos',
    paid Decimal(38, 2) COMMENT 'Payments, write-offs and applied deposits up to today, less refunds and returned checks',
    balance Decimal(38, 2) COMMENT 'What is owed today; negative for a credit',
    deposit Decimal(38, 2) COMMENT 'The deposit that is held apart from it'
) {{definer}} AS
SELECT customer, state, sumIf(dollars, part = 'opening') AS opening_balance, sumIf(dollars, part = 'invoiced') AS invoiced,
    -sumIf(dollars, part = 'paid') AS paid, opening_balance + invoiced - paid AS balance, sumIf(dollars, part = 'deposit') AS deposit
FROM (
    SELECT toString(i.customer) AS customer, toString(i.state) AS state, 'invoiced' AS part, total AS dollars FROM {{tables}}.invoices AS i
    UNION ALL
    SELECT r.1, r.2, r.3, toDecimal128(r.5, 2)
    FROM (SELECT arrayJoin(JSONExtract({{.Movements}}, 'Array(Tuple(String, String, String, String, String))')) AS r)
    WHERE r.4 <= toString(toDate(now(), {{.Zone}}))
)
GROUP BY customer, state
COMMENT 'What each account owes today';

{{view "draft_revenue"}} (
    period String COMMENT 'The month in which the billing period starts, as 2024-03',
    customer String COMMENT 'Who will be billed',
    state String COMMENT 'The state of the account',
    kind String COMMENT 'usage, recurring, one_time, credit or tax',
    service String COMMENT 'For usage: access, transit or local',
    jurisdiction String COMMENT 'interstate, intrastate or voip, after factors',
    item String COMMENT 'A usage element, the item of a charge, or a tax',
    quantity Decimal(38, 12) COMMENT 'Minutes, queries or units',
    amount Decimal(38, 2) COMMENT 'Dollars; negative for a credit',
    lacks String COMMENT 'Empty if the account is complete; prices if some of it is unpriced; calls while some are waiting to be rated again'
) {{definer}} AS
SELECT r.1 AS period, r.2 AS customer, r.3 AS state, r.4 AS kind, r.5 AS service, r.6 AS jurisdiction, r.7 AS item,
    toDecimal128(r.8, 12) AS quantity, toDecimal128(r.9, 2) AS amount, r.10 AS lacks
FROM (
    SELECT arrayJoin(JSONExtract(charges, 'Array(Tuple(String, String, String, String, String, String, String, String, String, String))')) AS r
    FROM (SELECT charges FROM {{tables}}.drafted ORDER BY computed_at DESC LIMIT 1)
)
WHERE (period, customer, state) NOT IN (
    SELECT toString(i.period), toString(i.customer), toString(i.state) FROM {{tables}}.invoices AS i
    WHERE i.number NOT IN (SELECT arrayJoin([invoice, memo]) FROM {{tables}}.voids)
)
COMMENT 'The charges of periods that are not yet issued, without adjustments and late fees. It follows the calls by up to a minute';
