# A model's reading of the filing's scanned text, not checked against page images.
# Its latest page is from 2017, so it may have been superseded.
id: peerless-va
name: Peerless Network, Virginia intrastate switched access
jurisdiction: intrastate

rules:
  voip_rates: intrastate    # Ruling: the rates printed in 5.4 over the pointer in 2.10(B)
  blocking_notice_days: 15  # 3.1.1.7
  reporting: {piu_deadline: 21, pvu_deadline: 16}  # 2.3.3(E), 2.10

rates:
  # Ruling: toll-free minutes and queries are billed as filed, though above the federal caps.
  - {element: tandem_switching, direction: originating, rate: 0.001450, from: 2017-07-29, section: "5.1.2"}
  - {element: tandem_switching, direction: terminating, rate: 0.001450, from: 2017-07-29, section: "5.1.2"}
  - {element: end_office_switching, direction: originating, rate: 0.003852, from: 2017-07-29, section: "5.1.2"}
  - {element: end_office_switching, direction: terminating, rate: 0.000000, from: 2017-07-29, section: "5.1.2"}
  # Ruling: "Transport and Termination" is added to the tandem rate.
  - {element: transport, direction: originating, rate: 0.000020, from: 2017-07-29, section: "5.1.2"}
  - {element: transport, direction: terminating, rate: 0.000020, from: 2017-07-29, section: "5.1.2"}
  - {element: affiliate_cap, rate: 0.0007, from: 2017-07-29, section: "5.1.2"}
  - {element: blocked_call, rate: 0.01, from: 2012-07-01, section: "5.1.3(C)"}
  - {element: toll_free_query, rate: 0.0045, from: 2012-07-01, section: "5.1.5(A)"}
  - {element: transit, rate: 0.007, from: 2017-07-29, section: "5.3"}
  - {element: tandem_switching, voip: true, rate: 0.001574, from: 2017-07-29, section: "5.4"}
  - {element: end_office_switching, voip: true, direction: originating, rate: 0.003852, from: 2017-07-29, section: "5.4"}
  - {element: end_office_switching, voip: true, direction: terminating, rate: 0.000000, from: 2017-07-29, section: "5.4"}
