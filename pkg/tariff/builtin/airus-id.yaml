# A model's reading of the filing's scanned text, not checked against page images.
id: airus-id
name: Airus, Inc., Idaho intrastate switched access
jurisdiction: intrastate

rules:
  default_piu: 0            # 2.3.3(I)
  blocking_notice_days: 15  # 3.1.1.7
  reporting: {piu_deadline: 21, pvu_deadline: 16}  # 2.3.3(E); the PVU has no use here
  mirrors:
    - {direction: terminating, from: 2021-07-01, section: "5.1.2 Note 1"}
    - {toll_free: true, from: 2021-07-01, section: "5.1.2 Note 2"}

rates:
  - {element: tandem_switching, direction: originating, toll_free: false, rate: 0.001062, from: 2021-07-01, section: "5.1.2"}
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.001342, from: 2021-07-01, section: "5.1.2"}
  - {element: transport_termination, direction: originating, toll_free: false, rate: 0.000120, from: 2021-07-01, section: "5.1.2.1"}
  - {element: transport_facility, direction: originating, toll_free: false, rate: 0.000008, from: 2021-07-01, section: "5.1.2.1"}
  - {element: interconnection, rate: 0.00000, from: 2021-07-01, section: "5.1.2.1"}
  - {element: blocked_call, rate: 0.0037, from: 2015-11-03, section: "5.1.3(C)"}
  - {element: toll_free_query, rate: interstate, from: 2021-07-01, section: "5.1.5(A)"}
  - {element: transit, rate: 0.0065, from: 2015-11-03, section: "5.4"}
  - {element: lnp_query, rate: 0.002, from: 2015-11-03, section: "5.5"}
