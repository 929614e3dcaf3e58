# A model's reading of the filing's scanned text, not checked against page images.
id: airus-wv
name: Airus, Inc., West Virginia intrastate switched access
jurisdiction: intrastate

rules:
  terminating_time_from: seizure  # 2.8.1: from the set-up message, so ringing counts
  voip_rates: interstate          # Ruling: 2.10(C) over 2.10(B)
  blocking_notice_days: 15        # 3.1.1.7
  reporting: {piu_deadline: 21, pvu_deadline: 16}  # 2.3.3(E), 2.10(E)
  mirrors:
    - {toll_free: true, from: 2021-07-01, section: "5.1.2 Note 2"}

rates:
  - {element: tandem_switching, direction: originating, toll_free: false, rate: 0.001098, from: 2021-07-01, section: "5.1.2"}
  - {element: tandem_switching, direction: terminating, rate: 0.001098, from: 2021-07-01, section: "5.1.2"}
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.003722, from: 2021-07-01, section: "5.1.2"}
  - {element: end_office_switching, direction: terminating, rate: 0.000000, from: 2021-07-01, section: "5.1.2"}
  - {element: affiliate_cap, rate: interstate, from: 2021-07-01, section: "5.1.2"}
  # Ruling: "Transport and Termination" is added to the tandem rate.
  - {element: transport, direction: originating, toll_free: false, rate: 0.000015, from: 2021-07-01, section: "5.1.3(H)"}
  - {element: transport, direction: terminating, rate: 0.000015, from: 2021-07-01, section: "5.1.3(H)"}
  - {element: blocked_call, rate: 0.01, from: 2021-07-01, section: "5.1.3(C)"}
  # Ruling: billed as filed, though above the federal cap.
  - {element: toll_free_query, rate: 0.004186, from: 2014-06-02, section: "5.1.5(A)"}
  - {element: lnp_query, rate: 0.002, from: 2014-06-02, section: "5.2.3"}
  # About five times the sister tariffs' rate: the scan may have lost a zero.
  - {element: transit, rate: 0.03500, from: 2014-06-02, section: "5.4"}
