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
    stale Bool COMMENT 'It has yet to be checked against the latest edit of the carrier folder',
    receipt String COMMENT 'The receipt of the file or request that it came in',
    line Int64 COMMENT 'Its line there'
) {{definer}} AS
SELECT c.switch AS switch, c.call_id AS call_id, toTimeZone(c.seized_at, {{.Zone}}) AS seized_at,
    if(c.answered_after > 0, addMilliseconds(seized_at, c.answered_after - 1), NULL) AS answered_at,
    addMilliseconds(seized_at, c.duration) AS released_at, toDate(c.seized_at, {{.Zone}}) AS day, {{template "period" .}} AS period,
    c.calling AS calling, c.called AS called, c.lrn AS lrn, c.jip AS jip, c.charge_number AS charge_number,
    c.ingress AS ingress, c.egress AS egress, c.ingress_group AS ingress_group, c.egress_group AS egress_group,
    c.cic AS cic, c.oli AS oli, c.cause AS cause, toBool(bitAnd(c.queries, 1)) AS toll_free_query, toBool(bitAnd(c.queries, 2)) AS lnp_query,
    k.outcome AS outcome, toLowCardinality(if(k.outcome = 'not_billable', '', k.customer)) AS customer, k.state AS state, k.end_office AS end_office, k.direction AS direction,
    k.service AS service, k.jurisdiction AS jurisdiction, k.mta AS mta, k.toll_free AS toll_free, k.voip AS voip, k.blocked AS blocked,
    toDecimal64(multiIf({{template "timing" .}} = 'seizure', c.duration,
        {{template "timing" .}} = 'answer' AND c.answered_after > 0, c.duration - c.answered_after + 1, 0), 3) / 1000 AS seconds,
    toDecimal64(c.duration, 3) / 1000 AS duration_seconds, {{template "stale" .}} AS stale, {{template "receipt" "c.reading"}}, c.line AS line
FROM {{tables}}.calls AS c FINAL LEFT ANY JOIN {{template "cards" .}} AS k ON c.card = k.id
WHERE NOT c.other_clock
SETTINGS do_not_merge_across_partitions_select_final = 1
COMMENT 'One row per call, however often it was sent';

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
    stale Bool COMMENT 'It has yet to be checked against the latest edit of the carrier folder',
    receipt String COMMENT 'The receipt of the file or request that it came in',
    line Int64 COMMENT 'Its line there'
) {{definer}} AS
SELECT k.hold AS reason, c.switch AS switch, c.call_id AS call_id, toTimeZone(c.seized_at, {{.Zone}}) AS seized_at,
    toDate(c.seized_at, {{.Zone}}) AS day, c.calling AS calling, c.called AS called, c.ingress AS ingress, c.egress AS egress, c.cic AS cic,
    toDecimal64(c.duration, 3) / 1000 AS duration_seconds, {{template "stale" .}} AS stale, {{template "receipt" "c.reading"}}, c.line AS line
FROM {{tables}}.calls AS c FINAL LEFT ANY JOIN {{template "cards" .}} AS k ON c.card = k.id
WHERE NOT c.other_clock AND c.card IN (SELECT id FROM {{tables}}.cards WHERE outcome = 'held')
SETTINGS do_not_merge_across_partitions_select_final = 1
COMMENT 'Calls that cannot be billed until someone acts';
