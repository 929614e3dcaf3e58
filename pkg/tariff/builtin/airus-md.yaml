# A model's reading of the filing's scanned text, not checked against page images.
id: airus-md
name: Airus, Inc., Maryland intrastate access
jurisdiction: intrastate

rules:
  default_piu: 0            # 2.2.8(I)
  blocking_notice_days: 15  # 3.2.1.7
  reporting: {piu_deadline: 21, pvu_deadline: 16}  # 2.2.8(E); the PVU has no use here

rates:
  - {element: tandem_switching, direction: originating, toll_free: false, rate: 0.000974, from: 2023-08-02, section: "4.1.2(A)"}
  - {element: tandem_switching, direction: originating, toll_free: true, rate: 0.000974, from: 2023-08-02, section: "4.1.2(A)"}
  - {element: tandem_switching, direction: terminating, rate: 0.001062, from: 2023-08-02, section: "4.1.2(A)"}
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.001342, from: 2023-08-02, section: "4.1.2(B)"}
  - {element: end_office_switching, direction: originating, toll_free: true, rate: 0.00000, from: 2023-08-02, section: "4.1.2(B)"}
  - {element: end_office_switching, direction: terminating, rate: 0.000000, from: 2023-08-02, section: "4.1.2(B)"}
  - {element: transport_termination, toll_free: false, rate: 0.000000, from: 2023-08-02, section: "4.1.2(C)"}
  - {element: transport_termination, direction: originating, toll_free: true, rate: 0.000000, from: 2023-08-02, section: "4.1.2(C)"}
  - {element: transport_facility, toll_free: false, rate: 0.000002, from: 2023-08-02, section: "4.1.2(C)"}
  - {element: transport_facility, direction: originating, toll_free: true, rate: 0.000000, from: 2023-08-02, section: "4.1.2(C)"}
  - {element: affiliate_cap, rate: interstate, from: 2023-08-02, section: "4.1.2"}
  - {element: blocked_call, rate: 0.0037, from: 2014-05-28, section: "4.1.3(C)"}
  - {element: toll_free_query, rate: 0.0002, from: 2023-08-02, section: "4.1.5(A)"}
  - {element: transit, rate: 0.0065, from: 2014-05-28, section: "4.5"}
  - {element: lnp_query, rate: 0.000926, from: 2014-05-28, section: "4.6"}
