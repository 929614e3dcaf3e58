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
  # Ruling: the sender pays for transit.
  - {element: transit, rate: 0.03500, from: 2014-06-02, section: "5.4",
     doubtful: "it is about five times the sister tariffs' rate, so the scan may have lost a zero"}

terms:
  due: {days: 20}  # 2.6.2(A), (B)
  # Ruling: charged for each month or part of one, and not on earlier late fees.
  late_fee: {percent: 1.5, per: month, section: "2.6.2(E)"}
  dispute_days: 95  # 2.6.2(G): 90 days, starting 5 days after the bill
  back_billing_months: 24  # 2.6.2(I). Ruling: counted from the bill, not from discovery
  refund_interest: {percent: 18, at_least_deposit_rate: true, compound: true, free_days: 30, section: "2.6.7"}
  deposit: {most_months: 1.5, return_after_months: 24, section: "2.5"}
  discontinuance:
    notice_days: 10
    also: Use PSC WV Form 14-T, sent first class with address correction requested, and try twice to give notice by telephone at least 24 hours before.
    present_value_percent: 6
    section: "2.6.3"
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
  - {item: returned_check, per: once, rate: 25.00, by_piu: false, from: 2014-06-02, section: "2.6.2(F)"}
  - {item: installation, per: once, rate: 250, from: 2021-07-01, section: "5.1.1(A)(1)"}
  - {item: access_order, per: once, rate: 100, from: 2021-07-01, section: "5.1.1(A)(2)"}
  - {item: service_date_change, per: once, rate: 100, from: 2021-07-01, section: "5.1.1(B)"}
  - {item: design_change, per: once, rate: 100, from: 2021-07-01, section: "5.1.1(C)"}
  - {item: entrance_facility_ds1, per: month, rate: 158.16, from: 2014-06-02, section: "5.1.3(A)(1)"}
  - {item: entrance_facility_ds3, per: month, rate: 700.00, from: 2014-06-02, section: "5.1.3(A)(2)"}
  - {item: entrance_facility_ds1, per: once, rate: 500.00, from: 2014-06-02, section: "5.1.3(A)(3)"}
  - {item: entrance_facility_ds3, per: once, rate: 775.00, from: 2014-06-02, section: "5.1.3(A)(3)"}
  - {item: direct_trunk_ds1, per: month, rate: 30.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: direct_trunk_ds1, per: mile, rate: 13.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: direct_trunk_ds1, per: once, rate: 300.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: month, rate: 350.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: mile, rate: 57.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: once, rate: 1200.00, from: 2014-06-02, section: "5.1.3(B)"}
  - {item: ss7_conversion, per: once, rate: 175, additional: 50, from: 2021-07-01, section: "5.1.3(D)(1)"}
  - {item: point_code_change, per: once, rate: 200, from: 2021-07-01, section: "5.1.3(D)(2)"}
  # Ruling: the next three are printed with no period, and are taken to be monthly.
  - {item: multiplexing_ds3, per: month, rate: 500, from: 2021-07-01, section: "5.1.3(E)"}
  - {item: dedicated_port_ds1, per: month, rate: 60, from: 2021-07-01, section: "5.1.3(F)"}
  - {item: cross_connect_ds1, per: month, rate: 15, from: 2021-07-01, section: "5.1.3(G)"}
  - {item: ani_feature, per: attempt, rate: 0.0025, from: 2014-06-02, section: "5.1.4(1)"}
  - {item: toll_free_reservation, per: once, rate: 1.00, by_piu: false, from: 2014-06-02, section: "5.1.5(B)"}
  - {item: pic_change_manual, per: once, rate: 1.25, by_piu: false, from: 2014-06-02, section: "5.2.1"}
  - {item: pic_change_automatic, per: once, rate: 0.00, by_piu: false, from: 2014-06-02, section: "5.2.1"}
  - {item: payphone_recovery, per: payphone_call, rate: 0.50, by_piu: false, from: 2014-06-02, section: "5.2.2"}
  - {item: recording, per: message, rate: 0.025, from: 2014-06-02, section: "5.3.1"}
  - {item: ani, per: attempt, rate: 0.020, unless: recording, from: 2014-06-02, section: "5.3.2"}
  - {item: bna_setup, per: once, rate: 125.00, from: 2014-06-02, section: "5.3.3"}
  - {item: bna_query, per: once, rate: 0.20, from: 2014-06-02, section: "5.3.3"}
  # Described, but the filing prints no price. A contract or a rate in charges.csv can give one.
  - {item: stp_port, per: month, rate: unknown, from: 2014-06-02, section: "3.1.2(B)(6)"}
  - {item: signalling_link, per: month, rate: unknown, from: 2014-06-02, section: "3.1.2(B)(6)"}

# The rows above that the first release read otherwise, for working out again the months that it issued.
first_edition:
  charges:
    - {item: bna_setup, per: once, rate: 125.00, by_piu: false, from: 2014-06-02, section: "5.3.3"}
    - {item: bna_query, per: once, rate: 0.20, by_piu: false, from: 2014-06-02, section: "5.3.3"}
