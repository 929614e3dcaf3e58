{{/* The analysts' views. They hold parts of the carrier folder, such as its time zone, so they are no
     migration: they are made again whenever this file or that folder changes. */}}

{{define "cards"}}(
    SELECT id, outcome, hold, customer, state, end_office, direction, service, jurisdiction, mta, toll_free, voip, blocked, timing,
        toBool(JSONExtractString(card, 'classified_under') != '{{.Basis}}' OR JSONExtractString(card, 'rated_under') != '{{.Basis}}') AS stale
    FROM {{tables}}.cards FINAL
){{end}}

{{/* The month in which the period of customer k.customer that holds `day` starts. */}}
{{define "period"}}substring(toString(day - {{if .BillDays}}transform(toString(k.customer), {{.BillDays}}, {{.BillDay}}){{else}}{{.BillDay}}{{end}} + 1), 1, 7){{end}}

{{/* Sums by card, over spans that no midnight cuts. */}}
{{define "sums"}}({{if .WholeHours}}
    SELECT hour AS start, card, sum_calls, sum_seized_ms, sum_answered_ms, sum_toll_free_queries, sum_lnp_queries, sum_answered, sum_with_ani
    FROM {{tables}}.totals FINAL
    ARRAY JOIN cards AS card, calls AS sum_calls, seized_ms AS sum_seized_ms, answered_ms AS sum_answered_ms,
        toll_free_queries AS sum_toll_free_queries, lnp_queries AS sum_lnp_queries, answered AS sum_answered, with_ani AS sum_with_ani
{{else}}
    SELECT toStartOfFifteenMinutes(seized_at) AS start, card, {{.SumColumns}} FROM {{tables}}.calls FINAL GROUP BY start, card
{{end}}){{end}}

{{/* A receipt's id is text, since a spreadsheet or a JSON reader would round so large a number. */}}
{{define "receipt"}}lower(leftPad(hex({{.}}), 16, '0')) AS receipt{{end}}

{{define "counted_ms"}}multiIf(k.timing = 'seizure', s.sum_seized_ms, k.timing = 'answer', s.sum_answered_ms, 0){{end}}

{{view "calls"}} (
    switch LowCardinality(String) COMMENT 'CLLI of the recording switch',
    call_id String COMMENT 'The id that the switch gave the call',
    seized_at DateTime64(3, {{.Zone}}) COMMENT 'When the trunk was seized',
    answered_at Nullable(DateTime64(3, {{.Zone}})) COMMENT 'When it was answered; NULL if it never was',
    released_at DateTime64(3, {{.Zone}}) COMMENT 'When it ended',
    day Date COMMENT 'The day of seizure',
    period String COMMENT 'The month in which its billing period starts, as 2024-03',
    calling String COMMENT 'The calling number',
    called String COMMENT 'The called number',
    lrn String COMMENT 'The routing number of the called party',
    jip String COMMENT 'The jurisdiction information parameter',
    charge_number String COMMENT 'The number to be charged',
    ingress LowCardinality(String) COMMENT 'The incoming side, as the switch wrote it',
    egress LowCardinality(String) COMMENT 'The outgoing side, as the switch wrote it',
    ingress_group LowCardinality(String) COMMENT 'The incoming trunk group; empty for a line or an unknown group',
    egress_group LowCardinality(String) COMMENT 'The outgoing trunk group; empty for a line or an unknown group',
    cic LowCardinality(String) COMMENT 'Carrier identification code',
    oli LowCardinality(String) COMMENT 'Originating line information',
    cause UInt8 COMMENT 'Q.850 release cause; 0 if none was given',
    toll_free_query Bool COMMENT 'The company made a toll-free query',
    lnp_query Bool COMMENT 'The company made an LNP query',
    outcome LowCardinality(String) COMMENT 'billed, not_billable or held',
    customer LowCardinality(String) COMMENT 'Who pays; empty if nobody does',
    state LowCardinality(String) COMMENT 'The state whose tariff applies',
    end_office LowCardinality(String) COMMENT 'CLLI of the end office',
    direction LowCardinality(String) COMMENT 'originating or terminating',
    service LowCardinality(String) COMMENT 'access, transit, local or undetermined',
    jurisdiction LowCardinality(String) COMMENT 'interstate, intrastate or unknown, before any factor',
    mta LowCardinality(String) COMMENT 'intraMTA or interMTA; empty unless both MTAs are known',
    toll_free Bool COMMENT 'It is an originating call to a toll-free number',
    voip Bool COMMENT 'The carrier on either side is a VoIP provider',
    blocked Bool COMMENT 'It found no circuit',
    seconds Decimal(18, 3) COMMENT 'The time that is billed; 0 unless the outcome is billed',
    duration_seconds Decimal(18, 3) COMMENT 'The time from seizure to release',
    stale Bool COMMENT 'It was rated under an earlier carrier folder, and needs tollgate rerate',
    receipt String COMMENT 'The receipt of the file or request that it came in',
    line Int64 COMMENT 'Its line there'
) {{definer}} AS
SELECT c.switch AS switch, c.call_id AS call_id, toTimeZone(c.seized_at, {{.Zone}}) AS seized_at,
    if(c.answered_after > 0, addMilliseconds(seized_at, c.answered_after - 1), NULL) AS answered_at,
    addMilliseconds(seized_at, c.duration) AS released_at, toDate(c.seized_at, {{.Zone}}) AS day, {{template "period" .}} AS period,
    c.calling AS calling, c.called AS called, c.lrn AS lrn, c.jip AS jip, c.charge_number AS charge_number,
    c.ingress AS ingress, c.egress AS egress, c.ingress_group AS ingress_group, c.egress_group AS egress_group,
    c.cic AS cic, c.oli AS oli, c.cause AS cause, toBool(bitAnd(c.queries, 1)) AS toll_free_query, toBool(bitAnd(c.queries, 2)) AS lnp_query,
    k.outcome AS outcome, k.customer AS customer, k.state AS state, k.end_office AS end_office, k.direction AS direction,
    k.service AS service, k.jurisdiction AS jurisdiction, k.mta AS mta, k.toll_free AS toll_free, k.voip AS voip, k.blocked AS blocked,
    toDecimal64(multiIf(k.timing = 'seizure', c.duration, k.timing = 'answer' AND c.answered_after > 0, c.duration - c.answered_after + 1, 0), 3) / 1000 AS seconds,
    toDecimal64(c.duration, 3) / 1000 AS duration_seconds, toBool(k.stale OR k.id = 0) AS stale, {{template "receipt" "c.reading"}}, c.line AS line
FROM {{tables}}.calls AS c FINAL LEFT ANY JOIN {{template "cards" .}} AS k ON c.card = k.id
SETTINGS do_not_merge_across_partitions_select_final = 1
COMMENT 'One row per call, however often it was sent';

{{view "end_office_minutes"}} (
    period String COMMENT 'The month in which the billing period starts, as 2024-03',
    customer LowCardinality(String) COMMENT 'Who pays',
    state LowCardinality(String) COMMENT 'The state whose tariff applies',
    end_office LowCardinality(String) COMMENT 'CLLI of the end office',
    service String COMMENT 'access, transit or local; undetermined calls count under access',
    calls Int64 COMMENT 'Billed calls',
    seconds Decimal(18, 3) COMMENT 'Their billed time',
    minutes Int64 COMMENT 'That time, rounded up once, as on the invoice',
    stale_calls Int64 COMMENT 'Those of the calls that need tollgate rerate'
) {{definer}} AS
WITH toDate(s.start, {{.Zone}}) AS day, sum({{template "counted_ms"}}) AS ms
SELECT {{template "period" .}} AS period, k.customer AS customer, k.state AS state, k.end_office AS end_office,
    if(k.service = 'undetermined', 'access', toString(k.service)) AS service, sum(s.sum_calls) AS calls,
    toDecimal64(ms, 3) / 1000 AS seconds, intDiv(ms + 59999, 60000) AS minutes, sumIf(s.sum_calls, k.stale) AS stale_calls
FROM {{template "sums" .}} AS s JOIN {{template "cards" .}} AS k ON s.card = k.id
WHERE k.outcome = 'billed' GROUP BY period, customer, state, end_office, service
COMMENT 'The minutes of each period, by customer, state, end office and service';

{{view "usage_by_day"}} (
    day Date COMMENT 'The day of seizure',
    period String COMMENT 'The month in which its billing period starts, as 2024-03',
    customer LowCardinality(String) COMMENT 'Who pays',
    state LowCardinality(String) COMMENT 'The state whose tariff applies',
    end_office LowCardinality(String) COMMENT 'CLLI of the end office',
    direction LowCardinality(String) COMMENT 'originating or terminating',
    service LowCardinality(String) COMMENT 'access, transit, local or undetermined',
    jurisdiction LowCardinality(String) COMMENT 'interstate, intrastate or unknown, before any factor',
    toll_free Bool COMMENT 'They are originating calls to toll-free numbers',
    calls Int64 COMMENT 'Billed calls',
    answered_calls Int64 COMMENT 'Those that were answered',
    blocked_calls Int64 COMMENT 'Those that found no circuit',
    numberless_calls Int64 COMMENT 'Those with neither a calling nor a charge number',
    stale_calls Int64 COMMENT 'Those that need tollgate rerate',
    seconds Decimal(18, 3) COMMENT 'Their billed time, not rounded',
    toll_free_queries Int64 COMMENT 'Toll-free queries made for toll-free calls',
    lnp_queries Int64 COMMENT 'LNP queries made'
) {{definer}} AS
SELECT toDate(s.start, {{.Zone}}) AS day, {{template "period" .}} AS period, k.customer AS customer, k.state AS state,
    k.end_office AS end_office, k.direction AS direction, k.service AS service, k.jurisdiction AS jurisdiction, k.toll_free AS toll_free,
    sum(s.sum_calls) AS calls, sum(s.sum_answered) AS answered_calls, sumIf(s.sum_calls, k.blocked) AS blocked_calls,
    sum(s.sum_calls - s.sum_with_ani) AS numberless_calls, sumIf(s.sum_calls, k.stale) AS stale_calls,
    toDecimal64(sum({{template "counted_ms"}}), 3) / 1000 AS seconds,
    sumIf(s.sum_toll_free_queries, k.toll_free) AS toll_free_queries, sum(s.sum_lnp_queries) AS lnp_queries
FROM {{template "sums" .}} AS s JOIN {{template "cards" .}} AS k ON s.card = k.id
WHERE k.outcome = 'billed' GROUP BY day, period, customer, state, end_office, direction, service, jurisdiction, toll_free
COMMENT 'Billed calls and their time, by day and kind';

{{view "trunk_group_hours"}} (
    switch LowCardinality(String) COMMENT 'CLLI of the switch',
    trunk_group LowCardinality(String) COMMENT 'The id of the group there',
    hour DateTime({{.Zone}}) COMMENT 'The start of the hour',
    day Date COMMENT 'Its day',
    attempts Int64 COMMENT 'Calls that tried to leave by the group',
    overflows Int64 COMMENT 'Those that found it full',
    incoming Int64 COMMENT 'Calls that came in by it',
    carried_seconds Decimal(18, 3) COMMENT 'The time its trunks were in use within the hour; 3,600 is one erlang',
    peak_trunks Int64 COMMENT 'The most trunks in use at once; take its max, not its sum'
) {{definer}} AS
SELECT t.switch AS switch, t.trunk_group AS trunk_group, toTimeZone(t.hour, {{.Zone}}) AS hour, toDate(t.hour, {{.Zone}}) AS day,
    attempts, overflows, incoming, toDecimal64(carried_ms, 3) / 1000 AS carried_seconds, peak_trunks
FROM {{tables}}.trunk_hours AS t
COMMENT 'What each trunk group carried and turned away, by hour';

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
    amount_due Decimal(38, 2) COMMENT 'The total with the balance brought forward; do not sum it over periods'
) {{definer}} AS
SELECT number, customer, state, account, period, first_day, last_day, bill_date, due_date, usage, recurring, one_time, credits,
    adjustments, late_fees, taxes, total, previous_balance, payments, amount_due
FROM {{tables}}.invoices
COMMENT 'Issued invoices';

{{view "invoice_lines"}} (
    invoice String COMMENT 'The invoice number',
    line UInt32 COMMENT 'The line number',
    customer LowCardinality(String) COMMENT 'Who is billed',
    state LowCardinality(String) COMMENT 'The state of the account',
    period LowCardinality(String) COMMENT 'The period of the invoice',
    kind LowCardinality(String) COMMENT 'usage, recurring, one_time, credit, adjustment, late_fee or tax',
    corrects LowCardinality(String) COMMENT 'The kind of the earlier lines that it makes good',
    for_period LowCardinality(String) COMMENT 'The period that it was earned in',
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
    explanation Array(String) COMMENT 'Each step to the amount, in words'
) {{definer}} AS
SELECT number AS invoice, line, customer, state, period, kind, corrects, for_period, for_invoice, item, description, reference, office,
    service, direction, toll_free, jurisdiction, toInt64OrNull(l.miles) AS miles, toDecimal128OrNull(l.percent, 12) AS percent,
    fraction, quantity, rate, amount, tariff, section, explanation
FROM {{tables}}.invoice_lines AS l
COMMENT 'The lines of issued invoices';

{{view "held_records"}} (
    reason LowCardinality(String) COMMENT 'Why it is held, such as unknown_ingress',
    switch LowCardinality(String) COMMENT 'CLLI of the recording switch',
    call_id String COMMENT 'The id that the switch gave the call',
    seized_at DateTime64(3, {{.Zone}}) COMMENT 'When the trunk was seized',
    day Date COMMENT 'The day of seizure',
    calling String COMMENT 'The calling number',
    called String COMMENT 'The called number',
    ingress LowCardinality(String) COMMENT 'The incoming side, as the switch wrote it',
    egress LowCardinality(String) COMMENT 'The outgoing side, as the switch wrote it',
    cic LowCardinality(String) COMMENT 'Carrier identification code',
    duration_seconds Decimal(18, 3) COMMENT 'The time from seizure to release',
    stale Bool COMMENT 'It was held under an earlier carrier folder, and needs tollgate rerate',
    receipt String COMMENT 'The receipt of the file or request that it came in',
    line Int64 COMMENT 'Its line there'
) {{definer}} AS
SELECT k.hold AS reason, c.switch AS switch, c.call_id AS call_id, toTimeZone(c.seized_at, {{.Zone}}) AS seized_at,
    toDate(c.seized_at, {{.Zone}}) AS day, c.calling AS calling, c.called AS called, c.ingress AS ingress, c.egress AS egress, c.cic AS cic,
    toDecimal64(c.duration, 3) / 1000 AS duration_seconds, k.stale AS stale, {{template "receipt" "c.reading"}}, c.line AS line
FROM {{tables}}.calls AS c FINAL LEFT ANY JOIN {{template "cards" .}} AS k ON c.card = k.id
WHERE c.card IN (SELECT id FROM {{tables}}.cards WHERE outcome = 'held')
SETTINGS do_not_merge_across_partitions_select_final = 1
COMMENT 'Calls that cannot be billed until someone acts';

{{view "rejected_records"}} (
    receipt String COMMENT 'The receipt of the file or request that it came in',
    source LowCardinality(String) COMMENT 'The name of that file or sender',
    line Int64 COMMENT 'Its line there',
    received_at DateTime64(3, {{.Zone}}) COMMENT 'When it was received',
    field LowCardinality(String) COMMENT 'The field at fault; empty if the whole record is',
    problem String COMMENT 'What is wrong',
    fix String COMMENT 'What to do',
    record String COMMENT 'The start of the record'
) {{definer}} AS
SELECT {{template "receipt" "r.reading"}}, source, line, toTimeZone(r.received_at, {{.Zone}}) AS received_at, field, problem, fix, text AS record
FROM {{tables}}.all_rejects AS r
COMMENT 'Records that could not be read as calls, once for each time they were sent';

{{view "receipts"}} (
    receipt String COMMENT 'Its id',
    source LowCardinality(String) COMMENT 'The name of the file or sender',
    format LowCardinality(String) COMMENT 'The format that it was read as',
    received_at DateTime64(3, {{.Zone}}) COMMENT 'When it was received',
    records Int64 COMMENT 'The records read, with rejected ones and duplicates',
    rejected Int64 COMMENT 'Those that were rejected',
    stored Int64 COMMENT 'Those that have reached the database; fewer than records while some are on their way',
    warnings Array(String) COMMENT 'Doubts about the source'
) {{definer}} AS
SELECT {{template "receipt" "r.reading"}}, r.source AS source, r.format AS format, toTimeZone(r.received_at, {{.Zone}}) AS received_at,
    r.records AS records, r.rejected AS rejected, a.stored AS stored, r.warnings AS warnings
FROM {{tables}}.receipts AS r FINAL
LEFT ANY JOIN (SELECT reading, sum(records) AS stored FROM {{tables}}.arrivals FINAL GROUP BY reading) AS a ON r.reading = a.reading
COMMENT 'One row per file, request or batch of messages that was read';

{{view "incidents"}} (
    incident String COMMENT 'Its id, as in the webhook and in Prometheus',
    alert LowCardinality(String) COMMENT 'The name of the alert, such as TollgateTrunkOverflow',
    severity LowCardinality(String) COMMENT 'critical, warning or info',
    labels Map(String, String) COMMENT 'What it is about, such as a switch and a trunk group',
    summary String COMMENT 'What was last seen, in words',
    started_at DateTime64(3, {{.Zone}}) COMMENT 'When it was opened',
    resolved_at Nullable(DateTime64(3, {{.Zone}})) COMMENT 'When it ended; NULL while it is open'
) {{definer}} AS
SELECT id AS incident, alert, severity, labels, summary,
    toTimeZone(i.started_at, {{.Zone}}) AS started_at, toTimeZone(i.resolved_at, {{.Zone}}) AS resolved_at
FROM {{tables}}.incidents AS i FINAL
COMMENT 'One row per time that an alert fired';

{{view "customers"}} (
    customer String COMMENT 'Its id',
    name String COMMENT 'Its name',
    kind String COMMENT 'ixc, lec, cmrs or voip'
) {{definer}} AS
SELECT r.1 AS customer, r.2 AS name, r.3 AS kind
FROM (SELECT arrayJoin(JSONExtract({{.Customers}}, 'Array(Tuple(String, String, String))')) AS r)
COMMENT 'The customers in the carrier folder';

{{view "factors"}} (
    customer String COMMENT 'Who reported it; empty for a row that serves every customer',
    state String COMMENT 'The state that it is for',
    factor String COMMENT 'piu, piu_terminating, piu_toll_free, plu, inter_mta or pvu',
    percent Decimal(18, 6) COMMENT 'Its value',
    effective Date32 COMMENT 'A period uses the row with the latest such date on or before its first day'
) {{definer}} AS
SELECT r.1 AS customer, r.2 AS state, r.3 AS factor, toDecimal64(r.4, 6) AS percent, toDate32(r.5) AS effective
FROM (SELECT arrayJoin(JSONExtract({{.Factors}}, 'Array(Tuple(String, String, String, String, String))')) AS r)
COMMENT 'The factors in the carrier folder';

{{view "trunk_groups"}} (
    switch String COMMENT 'CLLI of the switch',
    trunk_group String COMMENT 'The id of the group there',
    customer String COMMENT 'Its customer, if it has one',
    far_end String COMMENT 'The office at its far end, if it has one',
    trunks Nullable(Int64) COMMENT 'How many trunks it has; NULL if not given',
    bhmc Nullable(Int64) COMMENT 'Busy hour minutes of capacity; NULL if not given'
) {{definer}} AS
SELECT r.1 AS switch, r.2 AS trunk_group, r.3 AS customer, r.4 AS far_end, nullIf(r.5, 0) AS trunks, nullIf(r.6, 0) AS bhmc
FROM (SELECT arrayJoin(JSONExtract({{.TrunkGroups}}, 'Array(Tuple(String, String, String, String, Int64, Int64))')) AS r)
COMMENT 'The trunk groups in the carrier folder';

{{/* Last, because its edition says that all the others are made. */}}
{{view "company"}} (
    name String COMMENT 'The name of the company',
    time_zone String COMMENT 'The zone of every time, day and period in these views',
    edition String COMMENT 'It changes whenever the views are made again with other content'
) {{definer}} AS
SELECT {{.Name}} AS name, {{.Zone}} AS time_zone, '{{.Edition}}' AS edition
COMMENT 'The company, in one row';
