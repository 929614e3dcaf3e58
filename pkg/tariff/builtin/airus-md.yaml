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
  # Ruling: the sender pays for transit.
  - {element: transit, rate: 0.0065, from: 2014-05-28, section: "4.5"}
  - {element: lnp_query, rate: 0.000926, from: 2014-05-28, section: "4.6"}

terms:
  due: {days: 30}  # Ruling: 2.5.1 leaves it to the bill
  # The tariff has no late fee, dispute window, refund interest or deposit.
  discontinuance: {also: Follow COMAR 20.45.04.05 through 20.45.04.07., section: "2.5.1"}  # the filing prints no days
  advance_payment: {section: "3.2.1.1(C)(1)"}
  developed_piu: true  # 2.2.8(F)
  # 2.2.8(H)
  reported_piu_items: [entrance_facility_ds1, entrance_facility_ds1_rearrangement, entrance_facility_ds3, entrance_facility_ds3_optical,
    direct_trunk_ds1, direct_trunk_ds3, direct_trunk_multiplexing_ds3]
  minimum_period: {months: 1, section: "3.2.1.5"}
  expedite: {most_percent: 50, intervals: [{trunks: 4, days: 28}, {trunks: 24, days: 30}], section: "3.2.1.2(D)"}
  move: {percent: 50, section: "3.2.1.6"}
  outages:
    section: "2.6.2"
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
  - {item: ds0_expedite, per: once, rate: 25, from: 2014-05-28, section: "3.2.1.2(C)"}
  - {item: installation, per: once, rate: 20.00, from: 2023-08-02, section: "4.1.1(A)(1)"}
  - {item: access_order, per: once, rate: 105.00, from: 2023-08-02, section: "4.1.1(A)(2)"}
  - {item: entrance_facility_ds1, per: month, rate: 225.00, from: 2014-05-28, section: "4.1.3(A)(1)"}
  - {item: entrance_facility_ds1, per: once, rate: 830.00, additional: 240.00, from: 2014-05-28, section: "4.1.3(A)(1)"}
  - {item: entrance_facility_ds1_rearrangement, per: once, rate: 210.00, additional: 105.00, from: 2014-05-28, section: "4.1.3(A)(1)"}
  - {item: entrance_facility_ds3, per: once, rate: 1800.00, from: 2014-05-28, section: "4.1.3(A)(2)(a)"}
  - {item: entrance_facility_ds3, per: month, rate: 3435.00, from: 2014-05-28, section: "4.1.3(A)(2)(a)"}
  - {item: entrance_facility_ds3_optical, per: once, rate: 1800.00, from: 2014-05-28, section: "4.1.3(A)(2)(b)"}
  - {item: entrance_facility_ds3_optical, per: month, rate: 3400.00, from: 2014-05-28, section: "4.1.3(A)(2)(b)"}
  - {item: multiplexing_ds3, per: once, rate: 555.00, from: 2014-05-28, section: "4.1.3(A)(3)"}
  - {item: multiplexing_ds3, per: month, rate: 131.25, from: 2014-05-28, section: "4.1.3(A)(3)"}
  - {item: direct_trunk_ds1, per: month, rate: 50.00, from: 2014-05-28, section: "4.1.3(B)(1)"}
  - {item: direct_trunk_ds1, per: mile, rate: 30.00, from: 2014-05-28, section: "4.1.3(B)(1)"}
  - {item: direct_trunk_ds3, per: month, rate: 920.00, from: 2014-05-28, section: "4.1.3(B)(2)"}
  - {item: direct_trunk_ds3, per: mile, rate: 220.00, from: 2014-05-28, section: "4.1.3(B)(2)"}
  - {item: alternate_wire_center_ds1, per: month, rate: 25.00, from: 2014-05-28, section: "4.1.3(E)(1)"}
  - {item: alternate_wire_center_ds3, per: month, rate: 250.00, from: 2014-05-28, section: "4.1.3(E)(1)"}
  - {item: signalling_link, per: mile, rate: 2.38, from: 2014-05-28, section: "4.1.3(G)"}
  - {item: stp_port, per: month, rate: 932.58, from: 2014-05-28, section: "4.1.3(G)"}
  - {item: ani_feature, per: attempt, rate: 0.0004, from: 2014-05-28, section: "4.1.4(A)(2)"}
  - {item: hunting_arrangement, per: month, rate: 0.11, from: 2014-05-28, section: "4.1.4(A)(2)"}
  - {item: toll_free_reservation, per: once, rate: 1.00, by_piu: false, from: 2023-08-02, section: "4.1.5(B)"}
  - {item: pic_change_automatic, per: once, rate: 1.25, by_piu: false, from: 2014-05-28, section: "4.3.1"}
  - {item: pic_change_manual, per: once, rate: 5.50, by_piu: false, from: 2014-05-28, section: "4.3.1"}
  - {item: recording, per: message, rate: 0.021, from: 2014-05-28, section: "4.4.1"}
  - {item: ani, per: attempt, rate: 0.0004, unless: recording, from: 2014-05-28, section: "4.4.2"}
  - {item: bna_setup, per: once, rate: 1600.00, from: 2014-05-28, section: "4.4.3"}
  - {item: bna_query, per: once, rate: 0.035869, from: 2014-05-28, section: "4.4.3"}
  - {item: payphone_recovery, per: payphone_call, rate: 0.65, by_piu: false, from: 2014-05-28, section: "4.7"}
  # Described, but the filing prints no price. A contract or a rate in charges.csv can give one.
  - {item: service_date_change, per: once, rate: unknown, from: 2014-05-28, section: "3.2.1.2(A)"}
  - {item: design_change, per: once, rate: unknown, from: 2014-05-28, section: "3.2.1.2(C)"}
  - {item: direct_trunk_multiplexing_ds3, per: month, rate: unknown, from: 2014-05-28, section: "4.1.3(B)(3)"}
  - {item: direct_trunk_multiplexing_ds3, per: once, rate: unknown, from: 2014-05-28, section: "4.1.3(B)(3)"}

# The rows above that the first release read otherwise, for working out again the months that it issued.
first_edition:
  charges:
    - {item: bna_setup, per: once, rate: 1600.00, by_piu: false, from: 2014-05-28, section: "4.4.3"}
    - {item: bna_query, per: once, rate: 0.035869, by_piu: false, from: 2014-05-28, section: "4.4.3"}
