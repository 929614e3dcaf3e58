{{/* The analysts' views. They hold parts of the carrier folder, such as its time zone, so they are no
     migration: they are made again whenever these files or that folder changes. */}}

{{define "cards"}}(
    SELECT id, outcome, hold, customer, state, end_office, direction, service, jurisdiction, mta, toll_free, voip, blocked, timing,
        toUInt64OrZero(JSONExtractString(card, 'classified_under')) AS network, toBool(network != {{.Network}}) AS stale
    FROM {{tables}}.cards FINAL
){{end}}

{{/* Whether the calls of card k on `day` have yet to be checked against the carrier folder as it is now. */}}
{{define "stale"}}toBool(k.id = 0 OR k.network != {{.Network}} AND (toDate32(day), k.network) NOT IN (
    SELECT day, classified_under FROM {{tables}}.checks WHERE network = {{.Network}})){{end}}

{{define "timing"}}{{.Timing}}{{end}}

{{/* The month in which the period of customer k.customer that holds `day` starts. */}}
{{define "period"}}substring(toString(day - {{if .BillDays}}transform(toString(k.customer), {{.BillDays}}, {{.BillDay}}){{else}}{{.BillDay}}{{end}} + 1), 1, 7){{end}}

{{/* Sums by card, over spans that no midnight cuts. */}}
{{define "sums"}}({{if .WholeHours}}
    SELECT hour AS start, card, sum_calls, sum_seized_ms, sum_answered_ms, sum_toll_free_queries, sum_lnp_queries, sum_answered, sum_with_ani
    FROM {{tables}}.totals FINAL
    ARRAY JOIN cards AS card, calls AS sum_calls, seized_ms AS sum_seized_ms, answered_ms AS sum_answered_ms,
        toll_free_queries AS sum_toll_free_queries, lnp_queries AS sum_lnp_queries, answered AS sum_answered, with_ani AS sum_with_ani
{{else}}
    SELECT toStartOfFifteenMinutes(seized_at) AS start, card, {{.SumColumns}} FROM {{tables}}.calls FINAL
    WHERE NOT other_clock GROUP BY start, card
{{end}}){{end}}

{{/* A receipt's id is text, since a spreadsheet or a JSON reader would round so large a number. */}}
{{define "receipt"}}lower(leftPad(hex({{.}}), 16, '0')) AS receipt{{end}}

{{define "counted_ms"}}multiIf({{.Timing}} = 'seizure', s.sum_seized_ms, {{.Timing}} = 'answer', s.sum_answered_ms, 0){{end}}
