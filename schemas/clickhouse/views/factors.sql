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
