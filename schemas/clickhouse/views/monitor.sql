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
