{{view "customers"}} (
    customer String COMMENT 'Its id',
    name String COMMENT 'Its name',
    kind String COMMENT 'ixc, lec, cmrs or voip'
) {{definer}} AS
SELECT r.1 AS customer, r.2 AS name, r.3 AS kind
FROM (SELECT arrayJoin(JSONExtract({{.Customers}}, 'Array(Tuple(String, String, String))')) AS r)
COMMENT 'The customers in the carrier folder';

{{view "trunk_groups"}} (
    switch String COMMENT 'CLLI of the switch',
    trunk_group String COMMENT 'The id of the group there',
    customer String COMMENT 'Its customer, if it has one',
    far_end String COMMENT 'The office at its far end, if it has one',
    trunks Nullable(Int64) COMMENT 'How many trunks it has; NULL if not given',
    bhmc Nullable(Int64) COMMENT 'Busy hour minutes of capacity; NULL if not given'
) {{definer}} AS
SELECT r.1 AS switch, r.2 AS trunk_group, r.3 AS customer, r.4 AS far_end, nullIf(r.5, 0) AS trunks, nullIf(r.6, 0) AS bhmc
FROM (SELECT arrayJoin(JSONExtract({{.TrunkGroups}}, 'Array(Tuple(String, String, String, String, Int64, Int64))')) AS r)
COMMENT 'The trunk groups in the carrier folder';
