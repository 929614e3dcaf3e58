# A model's reading of the filing's scanned text, not checked against page images.
# Its latest page is from 2017, so it may have been superseded.
id: peerless-va
name: Peerless Network, Virginia intrastate switched access
jurisdiction: intrastate

rules:
  voip_rates: intrastate    # Ruling: the rates printed in 5.4 over the pointer in 2.10(B)
  blocking_notice_days: 15  # 3.1.1.7
  incumbent_intralata_is_local: true  # 3.1.4(B)(5)(a)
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

terms:
  due: {days: 30}  # Ruling: 2.6.2 leaves it to the invoice
  # Ruling: charged for each month or part of one, and not on earlier late fees.
  late_fee: {percent: 1.5, per: month, section: "2.6.2(E)"}
  dispute_days: 95  # 2.6.2(G): 90 days, starting 5 days after the bill
  back_billing_months: 36  # 2.6.2(I); 60 under a written contract. Ruling: counted from the bill
  refund_interest: {at_least_deposit_rate: true, compound: true, free_days: 30, section: "2.6.7"}
  deposit: {most_months: 2, free_days: 90, return_after_months: 24, section: "2.5.2"}
  discontinuance: {notice_days: 10, present_value_percent: 6, section: "2.6.3"}
  advance_payment: {section: "3.1.1.1(C)(1)"}
  developed_piu: true  # 2.3.3(F)
  # 2.3.3(H)
  reported_piu_items: [entrance_facility_ds1, entrance_facility_ds3, direct_trunk_ds1, direct_trunk_ds3]
  minimum_period: {months: 1, section: "3.1.1.5"}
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
  - {item: returned_check, per: once, rate: 30.00, by_piu: false, from: 2012-07-01, section: "2.6.2(F)"}
  - {item: installation, per: once, rate: 250, from: 2017-07-29, section: "5.1.1(A)(1)"}
  - {item: access_order, per: once, rate: 100, from: 2017-07-29, section: "5.1.1(A)(2)"}
  - {item: service_date_change, per: once, rate: 50, from: 2017-07-29, section: "5.1.1(B)"}
  - {item: design_change, per: once, rate: 100, from: 2017-07-29, section: "5.1.1(C)"}
  - {item: entrance_facility_ds1, per: month, rate: 150.00, from: 2012-07-01, section: "5.1.3(A)(1)"}
  - {item: entrance_facility_ds3, per: month, rate: 750.00, from: 2012-07-01, section: "5.1.3(A)(2)"}
  - {item: entrance_facility_ds1, per: once, rate: 500.00, from: 2012-07-01, section: "5.1.3(A)(3)"}
  - {item: entrance_facility_ds3, per: once, rate: 775.00, from: 2012-07-01, section: "5.1.3(A)(3)"}
  # Ruling: the fixed rate is charged once, not at each end, and also at zero miles.
  - {item: direct_trunk_ds1, per: month, rate: 60.00, from: 2012-07-01, section: "5.1.3(B)"}
  - {item: direct_trunk_ds1, per: mile, rate: 20.00, from: 2012-07-01, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: month, rate: 100.00, from: 2012-07-01, section: "5.1.3(B)"}
  - {item: direct_trunk_ds3, per: mile, rate: 20.00, from: 2012-07-01, section: "5.1.3(B)"}
  - {item: ss7_conversion, per: once, rate: 175, additional: 40, from: 2012-07-01, section: "5.1.3(D)(1)"}
  - {item: point_code_change, per: once, rate: 200, from: 2012-07-01, section: "5.1.3(D)(2)"}
  # Ruling: the next three are printed with no period, and are taken to be monthly.
  - {item: multiplexing_ds3, per: month, rate: 400, from: 2012-07-01, section: "5.1.3(E)"}
  - {item: dedicated_port_ds1, per: month, rate: 60, from: 2012-07-01, section: "5.1.3(F)"}
  - {item: cross_connect_ds1, per: month, rate: 15, from: 2012-07-01, section: "5.1.3(G)"}
  - {item: ani_feature, per: attempt, rate: 0.0025, from: 2012-07-01, section: "5.1.4(1)"}
  - {item: toll_free_reservation, per: once, rate: 1.00, by_piu: false, from: 2012-07-01, section: "5.1.5(B)"}
  - {item: recording, per: message, rate: 0.025, from: 2017-07-29, section: "5.2.1"}
  - {item: ani, per: attempt, rate: 0.020, unless: recording, from: 2017-07-29, section: "5.2.2"}
  - {item: bna_setup, per: once, rate: 125.00, from: 2017-07-29, section: "5.2.3"}
  - {item: bna_query, per: once, rate: 0.20, from: 2017-07-29, section: "5.2.3"}
  # Described, but the filing prints no price. A contract or a rate in charges.csv can give one.
  - {item: stp_port, per: month, rate: unknown, from: 2012-07-01, section: "3.1.3"}
  - {item: payphone_recovery, per: payphone_call, rate: unknown, by_piu: false, from: 2012-07-01, section: "3.1.4(A)"}

# The rows above that the first release read otherwise, for working out again the months that it issued.
first_edition:
  charges:
    - {item: bna_setup, per: once, rate: 125.00, by_piu: false, from: 2017-07-29, section: "5.2.3"}
    - {item: bna_query, per: once, rate: 0.20, by_piu: false, from: 2017-07-29, section: "5.2.3"}
