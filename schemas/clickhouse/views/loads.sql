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
