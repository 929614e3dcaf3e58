{{view "rejected_records"}} (
    receipt String COMMENT 'The receipt of the file or request that it came in',
    source LowCardinality(String) COMMENT 'The name of that file or sender',
    line Int64 COMMENT 'Its line there',
    received_at DateTime64(3, {{.Zone}}) COMMENT 'When it was received',
    field LowCardinality(String) COMMENT 'The field at fault; empty if the whole record is',
    problem String COMMENT 'What is wrong',
    fix String COMMENT 'What to do',
    record String COMMENT 'The start of the record',
    status String COMMENT 'open, mended or dismissed'
) {{definer}} AS
SELECT {{template "receipt" "r.reading"}}, source, line, toTimeZone(r.received_at, {{.Zone}}) AS received_at, field, problem, fix, text AS record, status
FROM {{tables}}.judged_rejects AS r
COMMENT 'Records that could not be read as calls, once for each time they were sent';

{{view "receipts"}} (
    receipt String COMMENT 'Its id',
    source LowCardinality(String) COMMENT 'The name of the file or sender',
    format LowCardinality(String) COMMENT 'The format that it was read as',
    received_at DateTime64(3, {{.Zone}}) COMMENT 'When it was received',
    records Int64 COMMENT 'The records read, with rejected ones and duplicates',
    rejected Int64 COMMENT 'Those that were rejected',
    stored Int64 COMMENT 'Those that have reached the database; fewer than records while some are on their way',
    warnings Array(String) COMMENT 'Doubts about the source',
    corrections Bool COMMENT 'Its records were sent to replace stored ones',
    withdrawn Bool COMMENT 'It has been taken out of the bill'
) {{definer}} AS
SELECT {{template "receipt" "r.reading"}}, r.source AS source, r.format AS format, toTimeZone(r.received_at, {{.Zone}}) AS received_at,
    r.records AS records, r.rejected AS rejected, a.stored AS stored, r.warnings AS warnings,
    r.corrects AS corrections, toBool(r.reading IN (SELECT reading FROM {{tables}}.withdrawn)) AS withdrawn
FROM {{tables}}.receipts AS r FINAL
LEFT ANY JOIN (SELECT reading, sum(records) AS stored FROM {{tables}}.arrivals FINAL GROUP BY reading) AS a ON r.reading = a.reading
COMMENT 'One row per file, request or batch of messages that was read';

{{view "decisions"}} (
    decided_at DateTime64(3, {{.Zone}}) COMMENT 'When it was decided',
    decision String COMMENT 'withdrawn, replaced, dismissed, billed, written_off, acknowledged, voided or issued_despite',
    receipt String COMMENT 'The receipt of the load that it is about; empty if it is about none',
    source String COMMENT 'The name of that file or sender, the voided invoice, or the month issued',
    line Int64 COMMENT 'The line of the reject or call; 0 for a whole load',
    detail String COMMENT 'What it covers',
    reason String COMMENT 'Why, as it was given'
) {{definer}} AS
SELECT toTimeZone(d.at, {{.Zone}}) AS decided_at, d.kind AS decision, if(d.reading = 0, '', lower(leftPad(hex(d.reading), 16, '0'))) AS receipt,
    d.name AS source, d.line AS line, d.detail AS detail, d.why AS reason
FROM (
    SELECT decided_at AS at, toString(kind) AS kind, reading, source AS name, line, detail, reason AS why FROM {{tables}}.decisions FINAL
    UNION ALL
    SELECT received_at, 'replaced', reading, toString(source), 0, concat('records: ', records), reason FROM {{tables}}.receipts FINAL WHERE corrects
    UNION ALL
    SELECT toDateTime64(r.issued_at, 3, 'UTC'), if(v.voids != '', 'voided', 'issued_despite'), 0,
        if(v.voids != '', v.voids, formatDateTime(r.first_day, '%Y-%m')), 0, arrayStringConcat(v.overridden, '; '), v.reason
    FROM {{tables}}.run_details AS v FINAL JOIN {{tables}}.issued_runs AS r ON r.attempt = v.attempt WHERE v.reason != ''
) AS d
COMMENT 'What people decided about loads, rejected records, held calls and invoices';
