{{view "end_office_minutes"}} (
    period String COMMENT 'The month in which the billing period starts, as 2024-03',
    customer LowCardinality(String) COMMENT 'Who pays',
    state LowCardinality(String) COMMENT 'The state whose tariff applies',
    end_office LowCardinality(String) COMMENT 'CLLI of the end office',
    service String COMMENT 'access, transit or local; undetermined calls count under access',
    calls Int64 COMMENT 'Billed calls',
    seconds Decimal(18, 3) COMMENT 'Their billed time',
    minutes Int64 COMMENT 'That time, rounded up once, as on the invoice',
    stale_calls Int64 COMMENT 'Those of the calls that are catching up with an edit of the carrier folder'
) {{definer}} AS
WITH toDate(s.start, {{.Zone}}) AS day, sum({{template "counted_ms" .}}) AS ms
SELECT {{template "period" .}} AS period, k.customer AS customer, k.state AS state, k.end_office AS end_office,
    if(k.service = 'undetermined', 'access', toString(k.service)) AS service, sum(s.sum_calls) AS calls,
    toDecimal64(ms, 3) / 1000 AS seconds, intDiv(ms + 59999, 60000) AS minutes, sumIf(s.sum_calls, {{template "stale" .}}) AS stale_calls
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
    stale_calls Int64 COMMENT 'Those that are catching up with an edit of the carrier folder',
    seconds Decimal(18, 3) COMMENT 'Their billed time, not rounded',
    toll_free_queries Int64 COMMENT 'Toll-free queries made for toll-free calls',
    lnp_queries Int64 COMMENT 'LNP queries made'
) {{definer}} AS
SELECT toDate(s.start, {{.Zone}}) AS day, {{template "period" .}} AS period, k.customer AS customer, k.state AS state,
    k.end_office AS end_office, k.direction AS direction, k.service AS service, k.jurisdiction AS jurisdiction, k.toll_free AS toll_free,
    sum(s.sum_calls) AS calls, sum(s.sum_answered) AS answered_calls, sumIf(s.sum_calls, k.blocked) AS blocked_calls,
    sum(s.sum_calls - s.sum_with_ani) AS numberless_calls, sumIf(s.sum_calls, {{template "stale" .}}) AS stale_calls,
    toDecimal64(sum({{template "counted_ms" .}}), 3) / 1000 AS seconds,
    sumIf(s.sum_toll_free_queries, k.toll_free) AS toll_free_queries, sum(s.sum_lnp_queries) AS lnp_queries
FROM {{template "sums" .}} AS s JOIN {{template "cards" .}} AS k ON s.card = k.id
WHERE k.outcome = 'billed' GROUP BY day, period, customer, state, end_office, direction, service, jurisdiction, toll_free
COMMENT 'Billed calls and their time, by day and kind';
