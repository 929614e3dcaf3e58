{{define "customer columns"}}
    customer String COMMENT 'Its id',
    name String COMMENT 'Its name',
    kind String COMMENT 'ixc, lec, cmrs or voip',
{{- end}}
{{define "trunk group columns"}}
    switch String COMMENT 'CLLI of the switch',
    trunk_group String COMMENT 'The id of the group there',
    customer String COMMENT 'Its customer, if it has one',
    far_end String COMMENT 'The office at its far end, if it has one',
    trunks Nullable(Int64) COMMENT 'How many trunks it has; NULL if not given',
    bhmc Nullable(Int64) COMMENT 'Busy hour minutes of capacity; NULL if not given',
{{- end}}
{{define "days of a row"}}
    start Nullable(Date32) COMMENT 'The first day of this row; NULL for no limit',
    end Nullable(Date32) COMMENT 'The last day of this row; NULL for no limit'
{{- end}}
{{define "days of a history"}}
    start Date32 COMMENT 'The first day of this row; 1900-01-01 for no limit',
    end Date32 COMMENT 'The last day of this row; 2299-12-31 for no limit'
{{- end}}

{{define "customer rows"}}
SELECT r.1 AS customer, r.2 AS name, r.3 AS kind, toDate32OrNull(r.4) AS first_day, toDate32OrNull(r.5) AS last_day
FROM (SELECT arrayJoin(JSONExtract({{.Customers}}, 'Array(Tuple(String, String, String, String, String))')) AS r)
{{- end}}
{{define "trunk group rows"}}
SELECT r.1 AS switch, r.2 AS trunk_group, r.3 AS customer, r.4 AS far_end, nullIf(r.5, 0) AS trunks, nullIf(r.6, 0) AS bhmc,
    toDate32OrNull(r.7) AS first_day, toDate32OrNull(r.8) AS last_day
FROM (SELECT arrayJoin(JSONExtract({{.TrunkGroups}}, 'Array(Tuple(String, String, String, String, Int64, Int64, String, String))')) AS r)
{{- end}}
{{define "with limits"}}
    ifNull(first_day, toDate32('1900-01-01')) AS start, ifNull(last_day, toDate32('2299-12-31')) AS end
{{- end}}
{{/* The row that started last by today comes first. If none has started, the next to start does. */}}
{{define "nearest first"}}
    ifNull(first_day > toDate32(now(), {{.Zone}}), 0), abs(dateDiff('day', first_day, toDate32(now(), {{.Zone}}))) NULLS LAST
{{- end}}

{{view "customers"}} ({{template "customer columns"}}{{template "days of a row"}}
) {{definer}} AS
SELECT customer, name, kind, first_day AS start, last_day AS end FROM ({{template "customer rows" .}})
ORDER BY customer, {{template "nearest first" .}} LIMIT 1 BY customer
COMMENT 'The customers in the carrier folder, once each: as they are today, or else as they last were or first will be';

{{view "customer_history"}} ({{template "customer columns"}}{{template "days of a history"}}
) {{definer}} AS
SELECT customer, name, kind, {{template "with limits"}} FROM ({{template "customer rows" .}})
COMMENT 'Each customer over time. Join on the day too, or a sum counts once for each row';

{{view "trunk_groups"}} ({{template "trunk group columns"}}{{template "days of a row"}}
) {{definer}} AS
SELECT switch, trunk_group, customer, far_end, trunks, bhmc, first_day AS start, last_day AS end FROM ({{template "trunk group rows" .}})
ORDER BY switch, trunk_group, {{template "nearest first" .}} LIMIT 1 BY switch, trunk_group
COMMENT 'The trunk groups in the carrier folder, once each: as they are today, or else as they last were or first will be';

{{view "trunk_group_history"}} ({{template "trunk group columns"}}{{template "days of a history"}}
) {{definer}} AS
SELECT switch, trunk_group, customer, far_end, trunks, bhmc, {{template "with limits"}} FROM ({{template "trunk group rows" .}})
COMMENT 'Each trunk group over time. Join on the day too, or a sum counts once for each row';
