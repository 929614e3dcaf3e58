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

terms:
  due: {days: 30}  # 2.6.2(A), (B)
  # Ruling: charged for each month or part of one, and not on earlier late fees.
  late_fee: {percent: 1.5, per: month, section: "2.6.2(E)"}
  dispute_days: 95  # 2.6.2(G): 90 days, starting 5 days after the bill
  refund_interest: {percent: 18, at_least_deposit_rate: true, compound: true, free_days: 30, section: "2.6.7"}
  deposit: {most_months: 2, section: "2.5.2"}
  discontinuance: {notice_days: 1, present_value_percent: 6, section: "2.6.3"}  # 24 hours
  advance_payment: {section: "3.1.1.1(C)(1)"}
  developed_piu: true  # 2.3.3(F)
  # 2.3.3(H)
  reported_piu_items: [entrance_facility_ds1, entrance_facility_ds3, direct_trunk_ds1, direct_trunk_ds3]
  minimum_period: {months: 1, section: "3.1.1.5"}
  expedite: {most_percent: 50, intervals: [{trunks: 4, days: 28}, {trunks: 24, days: 30}], section: "3.1.1.2(D)"}
  move: {percent: 50, section: "3.1.1.6"}
  outages:
    section: "2.7.1"
    merge: {least: 15m, within: 24h}  # Ruling: the lengths of merged outages are added
    most_days: 30
    bands:
      - {from: 30m, days: 1/10}
      - {from: 3h, days: 1/5}
      - {from: 6h, days: 2/5}
      - {from: 9h, days: 3/5}
      - {from: 12h, days: 4/5}
      - {from: 15h, days: 1}
      # Ruling: exactly 24 or 72 hours is in the lower band, and each band counts from the first hour.
      - {over: 24h, days: 1/5, each: 3h, count: any_part, most_per_day: 1}
      - {over: 72h, days: 2, each: 24h, count: whole}

charges:
  - {item: returned_check, per: once, rate: 25.00, by_piu: false, from: 2015-11-03, section: "2.6.2(F)"}
  - {item: installation, per: once, rate: 15.00, from: 2021-07-01, section: "5.1.1(A)(1)"}
  - {item: access_order, per: once, rate: 125.00, from: 2021-07-01, section: "5.1.1(A)(2)"}
  - {item: service_date_change, per: once, rate: 25.00, from: 2021-07-01, section: "5.1.1(B)"}
  - {item: design_change, per: once, rate: 25.00, from: 2021-07-01, section: "5.1.1(C)"}
  - {item: ds0_expedite, per: once, rate: 25.00, from: 2021-07-01, section: "5.1.1(D)"}
  - {item: entrance_facility_ds1, per: month, rate: 200.00, from: 2015-11-03, section: "5.1.3(A)(1)"}
  - {item: entrance_facility_ds1, per: once, rate: 500.00, from: 2015-11-03, section: "5.1.3(A)(1)"}
  - {item: entrance_facility_ds3, per: month, rate: 2200.00, from: 2015-11-03, section: "5.1.3(A)(2)"}
  - {item: entrance_facility_ds3, per: once, rate: 700.00, from: 2015-11-03, section: "5.1.3(A)(2)"}
  - {item: direct_trunk_ds1, per: month, rate: 70.00, from: 2015-11-03, section: "5.1.3(B)"}
  - {item: direct_trunk_ds1, per: mile, rate: 20.000, from: 2015-11-03, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: month, rate: 650.00, from: 2015-11-03, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: mile, rate: 115.00, from: 2015-11-03, section: "5.1.3(B)"}
  - {item: point_code_change, per: once, rate: 170.00, additional: 34.00, from: 2015-11-03, section: "5.1.3(D)(2)"}
  - {item: ani_feature, per: attempt, rate: 0.00050, from: 2015-11-03, section: "5.1.4"}
  - {item: multiplexing_ds3, per: month, rate: 131.25, from: 2015-11-03, section: "5.1.4"}
  - {item: dedicated_port_ds1, per: month, rate: 54.00, from: 2015-11-03, section: "5.1.4"}
  - {item: cross_connect_ds1, per: month, rate: 25.00, from: 2015-11-03, section: "5.1.4"}
  - {item: toll_free_reservation, per: once, rate: 1.00, by_piu: false, from: 2021-07-01, section: "5.1.5(B)"}
  - {item: pic_change_automatic, per: once, rate: 1.25, by_piu: false, from: 2021-07-01, section: "5.2.1"}
  - {item: pic_change_manual, per: once, rate: 5.00, by_piu: false, from: 2021-07-01, section: "5.2.1"}
  - {item: recording, per: message, rate: 0.010, from: 2015-11-03, section: "5.3.1"}
  - {item: ani, per: attempt, rate: 0.0120, unless: recording, from: 2015-11-03, section: "5.3.2"}
  - {item: bna_setup, per: once, rate: 1600.00, from: 2015-11-03, section: "5.3.3"}
  - {item: bna_query, per: once, rate: 0.02, from: 2015-11-03, section: "5.3.3"}
  - {item: payphone_recovery, per: payphone_call, rate: 0.65, by_piu: false, from: 2015-11-03, section: "5.6"}
  # Described, but the filing prints no price. A contract or a rate in charges.csv can give one.
  - {item: stp_port, per: month, rate: unknown, from: 2015-11-03, section: "3.1.2(C)(7)"}
  - {item: signalling_link, per: month, rate: unknown, from: 2015-11-03, section: "3.1.2(C)(7)"}
  - {item: ss7_conversion, per: once, rate: unknown, from: 2015-11-03, section: "5.1.3(D)(1)"}

# The rows above that the first release read otherwise, for working out again the months that it issued.
first_edition:
  charges:
    - {item: bna_setup, per: once, rate: 1600.00, by_piu: false, from: 2015-11-03, section: "5.3.3"}
    - {item: bna_query, per: once, rate: 0.02, by_piu: false, from: 2015-11-03, section: "5.3.3"}
