{{view "company"}} (
    name String COMMENT 'The name of the company',
    time_zone String COMMENT 'The zone of every time, day and period in these views',
    edition String COMMENT 'It changes whenever the views are made again with other content'
) {{definer}} AS
SELECT {{.Name}} AS name, {{.Zone}} AS time_zone, '{{.Edition}}' AS edition
COMMENT 'The company, in one row';
