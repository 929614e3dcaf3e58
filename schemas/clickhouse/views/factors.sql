{{view "factors"}} (
    customer String COMMENT 'Who reported it; empty for a row that serves every customer',
    state String COMMENT 'The state that it is for',
    factor String COMMENT 'piu, piu_terminating, piu_toll_free, plu, inter_mta, pvu or npa_nxx_surrogate',
    percent Decimal(18, 6) COMMENT 'Its value',
    effective Date32 COMMENT 'A period uses the row with the latest such date on or before its first day',
    end_office String COMMENT 'The one end office that it is for, or empty',
    switch String COMMENT 'The switch of the one trunk group that it is for, or empty',
    trunk_group String COMMENT 'That trunk group, or empty'
) {{definer}} AS
SELECT r.1 AS customer, r.2 AS state, r.3 AS factor, toDecimal64(r.4, 6) AS percent, toDate32(r.5) AS effective,
    r.6 AS end_office, r.7 AS switch, r.8 AS trunk_group
FROM (SELECT arrayJoin(JSONExtract({{.Factors}}, 'Array(Tuple(String, String, String, String, String, String, String, String))')) AS r)
COMMENT 'The factors in the carrier folder';
