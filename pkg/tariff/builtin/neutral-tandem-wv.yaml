# A model's reading of the filing's scanned text, not checked against page images.
id: neutral-tandem-wv
name: Neutral Tandem-West Virginia, LLC, P.S.C. No. 2
jurisdiction: intrastate

rules:
  # Ruling: the tariff has no rule for timing or round-up, and follows the others.
  default_piu: 50                  # 2.3.9(B)(1)
  measured_piu: false              # 2.3.10(B)
  unknown_floor: 10                # 2.3.9(B)(1)
  default_plu: 0                   # the tariff has no PLU
  default_inter_mta: 50            # 2.3.21
  default_cmrs_piu: 50             # 2.3.21
  tandem_at_own_end_office: false  # 3.1.7
  end_office_for_non_carriers: true  # 3.1.7
  bill_service_codes: false        # 3.2.1, 3.3.1
  npa_nxx_surrogate: true          # 2.3.9(B)(2)
  blocking_needs_notice: false     # 4.1.3, 4.2.16
  reporting: {business_days: 15}   # 2.3.9(B)(1)
  # 2.4.1(C)
  holidays: [new_year, martin_luther_king, washington, memorial, independence, labor, columbus, veterans, thanksgiving, christmas]

# Each end office needs an ilec_area: frontier (the former Verizon) or other.
# Ruling: an affiliate is taken to be a price-cap carrier (3.3.8).
rates:
  - {element: transit, rate: 0.001642, from: 2010-03-17, section: "4.1.1"}
  - {element: lnp_query, service: transit, rate: 0.002002, from: 2010-03-17, section: "4.1.2"}
  - {element: blocked_call, service: transit, rate: 0.001880, from: 2010-03-17, section: "4.1.3"}
  # The filing counts local traffic as transit (3.2.1).
  - {element: lnp_query, service: local, rate: 0.002002, from: 2010-03-17, section: "4.1.2"}
  - {element: blocked_call, service: local, rate: 0.001880, from: 2010-03-17, section: "4.1.3"}
  - {element: tandem_switching, direction: originating, toll_free: true, ilec_area: frontier, rate: 0.0010000, from: 2021-07-31, section: "4.2.7"}
  - {element: tandem_switching, direction: originating, toll_free: false, ilec_area: frontier, rate: 0.0015156, from: 2021-07-31, section: "4.2.7"}
  - {element: tandem_switching, direction: terminating, ilec_area: frontier, rate: 0.0015156, from: 2021-07-31, section: "4.2.7"}
  - {element: tandem_switching, direction: terminating, ilec_area: frontier, owner: affiliate, rate: 0.0000000, from: 2021-07-31, section: "4.2.7"}
  - {element: tandem_switching, direction: originating, ilec_area: other, rate: 0.000000, from: 2021-07-31, section: "4.2.7"}
  - {element: tandem_switching, direction: terminating, ilec_area: other, rate: 0.000000, from: 2021-07-31, section: "4.2.7"}
  - {element: transport_termination, direction: originating, ilec_area: frontier, rate: 0.000000, from: 2023-08-01, section: "4.2.8"}
  - {element: transport_termination, direction: terminating, ilec_area: frontier, rate: 0.000000, from: 2023-08-01, section: "4.2.8"}
  - {element: transport_termination, direction: originating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.8"}
  - {element: transport_termination, direction: terminating, ilec_area: other, rate: 0.000000, from: 2023-08-01, section: "4.2.8"}
  - {element: transport_facility, direction: originating, toll_free: true, ilec_area: frontier, rate: 0.0000000, from: 2023-08-01, section: "4.2.9"}
  - {element: transport_facility, direction: originating, toll_free: false, ilec_area: frontier, rate: 0.000018, from: 2023-08-01, section: "4.2.9",
     doubtful: "the scan is unclear, and it could be 0.0000018"}
  - {element: transport_facility, direction: terminating, ilec_area: frontier, rate: 0.000018, from: 2023-08-01, section: "4.2.9",
     doubtful: "the scan is unclear, and it could be 0.0000018"}
  - {element: transport_facility, direction: terminating, ilec_area: frontier, owner: affiliate, rate: 0.000000, from: 2023-08-01, section: "4.2.9"}
  - {element: transport_facility, direction: originating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.9"}
  - {element: transport_facility, direction: terminating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.9"}
  - {element: common_multiplexing, direction: originating, ilec_area: frontier, rate: 0.0000000, from: 2023-08-01, section: "4.2.10"}
  - {element: common_multiplexing, direction: terminating, ilec_area: frontier, rate: 0.000000, from: 2023-08-01, section: "4.2.10"}
  - {element: common_multiplexing, direction: originating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.10"}
  - {element: common_multiplexing, direction: terminating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.10"}
  - {element: common_trunk_port, direction: originating, toll_free: true, ilec_area: frontier, rate: 0.0000000, from: 2023-08-01, section: "4.2.11"}
  - {element: common_trunk_port, direction: originating, toll_free: false, ilec_area: frontier, rate: 0.0015810, from: 2023-08-01, section: "4.2.11"}
  - {element: common_trunk_port, direction: terminating, ilec_area: frontier, rate: 0.000000, from: 2023-08-01, section: "4.2.11"}
  - {element: common_trunk_port, direction: originating, toll_free: true, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.11"}
  - {element: common_trunk_port, direction: originating, toll_free: false, ilec_area: other, rate: 0.0010969, from: 2023-08-01, section: "4.2.11"}
  - {element: common_trunk_port, direction: terminating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.11"}
  - {element: end_office_switching, direction: originating, toll_free: true, ilec_area: frontier, rate: 0.0000000, from: 2023-08-01, section: "4.2.12"}
  - {element: end_office_switching, direction: originating, toll_free: false, ilec_area: frontier, rate: 0.0022730, from: 2023-08-01, section: "4.2.12"}
  - {element: end_office_switching, direction: terminating, ilec_area: frontier, rate: 0.000000, from: 2023-08-01, section: "4.2.12"}
  - {element: end_office_switching, direction: originating, toll_free: true, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.12"}
  - {element: end_office_switching, direction: originating, toll_free: false, ilec_area: other, rate: 0.0036469, from: 2023-08-01, section: "4.2.12"}
  - {element: end_office_switching, direction: terminating, ilec_area: other, rate: 0.0000000, from: 2023-08-01, section: "4.2.12"}
  - {element: carrier_common_line, direction: originating, rate: 0.0000000, from: 2023-08-01, section: "4.2.13"}
  - {element: carrier_common_line, direction: terminating, rate: 0.0000000, from: 2023-08-01, section: "4.2.13"}
  - {element: interconnection, direction: originating, rate: 0.000000, from: 2021-07-01, section: "4.2.14"}
  - {element: interconnection, direction: terminating, rate: 0.0000000, from: 2021-07-01, section: "4.2.14"}
  - {element: lnp_query, rate: 0.0020020, from: 2021-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: frontier, rate: 0.0027801, from: 2021-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: frontier, rate: 0.0014901, from: 2022-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: frontier, rate: 0.000200, from: 2023-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: other, rate: 0.0042480, from: 2021-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: other, rate: 0.002224, from: 2022-07-01, section: "4.2.15"}
  - {element: toll_free_query, ilec_area: other, rate: 0.000200, from: 2023-07-01, section: "4.2.15"}
  - {element: blocked_call, rate: 0.001880, from: 2021-07-01, section: "4.2.16"}
  # Ruling: the "highest tariff rate" for stripped signalling is the dearest minute without mileage:
  # local switching and common trunk port, originating, in the other ILEC areas.
  - {element: highest_rate, rate: 0.0047438, from: 2023-08-01, section: "2.3.8(A)"}

terms:
  due: {days: 30, by_next_bill: true, business_day: true}  # 2.4.1(C)
  late_fee: {percent: 1.5, per: once, dispute_grace_days: 10, section: "2.4.1(C)"}
  # Ruling: the 8% is yearly, and is also the interest on deposits, whose pointer leads to the late fee.
  refund_interest: {percent: 8, claim_months: 6, section: "2.4.1(D)"}
  deposit: {most_months: 1.5, interest_percent: 8, return_after_months: 12, section: "2.4.1(A)"}
  discontinuance: {notice_days: 5, also: "A collocation arrangement needs 30 days' notice.", section: "2.1.6(A)"}
  minimum_period: {months: 1, section: "2.4.2"}
  rerouted_transit: {section: "3.2.5"}
  outages:
    section: "2.4.4"
    least_credit: 1.00
    most_days: 30
    request_days: 90
    bands:
      - {from: 30m, months: 1/1440, each: 30m, count: major_part}
    surrender_bands:
      - {over: 0m, months: 1/1440, each: 30m, count: any_part}
    # Ruling: these are the services that are not dedicated, and each whole day earns the 1/30.
    other_items: [transit_billing_records, transit_trunk_group]
    other_bands:
      - {from: 24h, months: 1/30, each: 24h, count: whole}

charges:
  - {item: transit_facility_ds1, per: month, rate: 210.00, by_piu: false, from: 2010-03-17, section: "4.1.4"}
  - {item: transit_facility_ds1, per: mile, rate: 15.00, free_miles: 5, by_piu: false, from: 2010-03-17, section: "4.1.4"}
  - {item: transit_trunk_group, per: month, rate: 0.00, additional: 50.00, by_piu: false, from: 2010-03-17, section: "4.1.5"}
  - {item: transit_billing_records, per: month, rate: 250.00, unit: market, by_piu: false, from: 2010-03-17, section: "4.1.6"}
  - {item: transit_billing_records, per: once, rate: 500.00, unit: market, by_piu: false, from: 2010-03-17, section: "4.1.7"}
  - {item: transit_order, per: once, rate: 50.00, by_piu: false, from: 2010-03-17, section: "4.1.7"}
  - {item: transit_reconfiguration, per: once, rate: 150.00, by_piu: false, from: 2010-03-17, section: "4.1.7"}
  - {item: transit_facility_ds1, per: once, rate: 885.00, by_piu: false, from: 2010-03-17, section: "4.1.7"}
  - {item: entrance_facility_ds3, per: once, rate: 1.00, from: 2013-08-22, section: "4.2.1"}
  - {item: entrance_facility_ds3, per: month, rate: 2310.00, from: 2013-08-22, section: "4.2.1"}
  - {item: entrance_facility_ds1, per: once, rate: 355.00, additional: 220.00, from: 2013-08-22, section: "4.2.1"}
  - {item: entrance_facility_ds1, per: month, rate: 190.00, from: 2013-08-22, section: "4.2.1"}
  - {item: direct_trunk_ds3, per: month, rate: 825.00, from: 2013-08-22, section: "4.2.2"}
  - {item: direct_trunk_ds1, per: month, rate: 80.00, from: 2013-08-22, section: "4.2.2"}
  - {item: direct_trunk_ds3, per: mile, rate: 161.25, from: 2021-07-31, section: "4.2.3"}
  - {item: direct_trunk_ds1, per: mile, rate: 22.00, from: 2021-07-31, section: "4.2.3"}
  - {item: multiplexing_ds3, per: once, rate: 1.00, from: 2021-07-31, section: "4.2.4"}
  - {item: multiplexing_ds3, per: month, rate: 775.00, from: 2021-07-31, section: "4.2.4"}
  - {item: dedicated_port_ds1_originating, per: month, ilec_area: frontier, rate: 300.00, from: 2021-07-31, section: "4.2.5"}
  - {item: dedicated_port_ds1_terminating, per: month, rate: 0.00, from: 2021-07-31, section: "4.2.5"}
  - {item: dedicated_port_ds1_originating, per: month, ilec_area: other, rate: 150.00, from: 2021-07-31, section: "4.2.5"}
  - {item: tandem_port_ds1_originating, per: month, ilec_area: frontier, rate: 270.00, from: 2021-07-31, section: "4.2.6"}
  - {item: tandem_port_ds1_terminating, per: month, ilec_area: frontier, rate: 270.00, from: 2021-07-31, section: "4.2.6"}
  - {item: tandem_port_ds1_originating, per: month, ilec_area: other, rate: 300.00, from: 2021-07-31, section: "4.2.6"}
  - {item: tandem_port_ds1_terminating, per: month, ilec_area: other, rate: 300.00, from: 2021-07-31, section: "4.2.6"}
  - {item: access_order, per: once, rate: 50.00, from: 2021-07-01, section: "4.2.17"}
  - {item: reconfiguration, per: once, rate: 150.00, from: 2021-07-01, section: "4.2.17"}
  - {item: installation, per: once, rate: 885.00, from: 2021-07-01, section: "4.2.17"}
  - {item: collocation_application_initial, per: once, rate: 5000.00, by_piu: false, from: 2010-03-17, section: "4.3.1"}
  - {item: collocation_application_subsequent, per: once, rate: 5000.00, by_piu: false, from: 2010-03-17, section: "4.3.1"}
  - {item: collocation_application_augment, per: once, rate: 2500.00, by_piu: false, from: 2010-03-17, section: "4.3.1"}
  - {item: collocation_engineering_initial, per: once, rate: 3436.00, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_subsequent, per: once, rate: 1898.00, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_cage_expansion, per: once, rate: 3542.00, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_cabling, per: once, rate: 1334.00, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_power, per: once, rate: 1334.00, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_cageless_equipment, per: once, rate: 9505.79, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_engineering_cageless_cabling, per: once, rate: 7320.29, by_piu: false, from: 2010-03-17, section: "4.3.2"}
  - {item: collocation_site_survey, per: once, rate: 1557.45, by_piu: false, from: 2010-03-17, section: "4.3.3"}
  - {item: collocation_termination_28_ds1, per: once, rate: 2103.03, by_piu: false, from: 2010-03-17, section: "4.3.4"}
  - {item: collocation_termination_28_ds1, per: month, rate: 400.47, by_piu: false, from: 2010-03-17, section: "4.3.4"}
  - {item: collocation_termination_ds3, per: once, rate: 521.29, by_piu: false, from: 2010-03-17, section: "4.3.4"}
  - {item: collocation_termination_ds3, per: month, rate: 20.24, by_piu: false, from: 2010-03-17, section: "4.3.4"}
  - {item: collocation_space_25_sq_ft, per: month, rate: 465.40, by_piu: false, from: 2010-03-17, section: "4.3.5"}
  - {item: collocation_space_100_sq_ft, per: month, rate: 984.50, by_piu: false, from: 2010-03-17, section: "4.3.5"}
  - {item: collocation_space_300_sq_ft, per: month, rate: 2416.50, by_piu: false, from: 2010-03-17, section: "4.3.5"}
  - {item: collocation_space_additional_20_sq_ft, per: month, rate: 143.20, by_piu: false, from: 2010-03-17, section: "4.3.5"}
  - {item: collocation_hvac, per: month, rate: 7.03, unit: 10 load amps, by_piu: false, from: 2010-03-17, section: "4.3.6"}
  - {item: collocation_escort, per: once, rate: 15.09, unit: quarter hour, least_units: 1, by_piu: false, from: 2010-03-17, section: "4.3.7"}
  - {item: collocation_power_feed, per: once, rate: 960.00, by_piu: false, from: 2010-03-17, section: "4.3.8"}
  - {item: collocation_power, per: month, rate: 19.64, unit: load amp, by_piu: false, from: 2010-03-17, section: "4.3.9"}
  - {item: collocation_power_augment_amps, per: once, rate: 200.00, by_piu: false, from: 2010-03-17, section: "4.3.10"}
  - {item: collocation_power_augment_protector, per: once, rate: 425.00, by_piu: false, from: 2010-03-17, section: "4.3.10"}
  - {item: collocation_shelf, per: once, rate: 1287.36, by_piu: false, from: 2010-03-17, section: "4.3.11"}
  - {item: collocation_quarter_bay, per: month, rate: 12.44, least_units: 1, by_piu: false, from: 2010-03-17, section: "4.3.11"}
  - {item: labor_day, per: once, rate: 100, unit: hour, least_units: 1, by_piu: false, from: 2010-03-17, section: "4.3.12"}
  - {item: labor_night, per: once, rate: 200, unit: hour, least_units: 1, by_piu: false, from: 2010-03-17, section: "4.3.12"}
  - {item: labor_weekend, per: once, rate: 250, unit: hour, least_units: 2, by_piu: false, from: 2010-03-17, section: "4.3.12"}
  # Ruling: a two-way port pays the originating rate once; 150.00 is taken to be the footnote's half already.
  - {item: dedicated_port_ds1, per: month, ilec_area: frontier, rate: 300.00, from: 2021-07-31, section: "4.2.5"}
  - {item: dedicated_port_ds1, per: month, ilec_area: other, rate: 150.00, from: 2021-07-31, section: "4.2.5"}
  - {item: tandem_port_ds1, per: month, ilec_area: frontier, rate: 270.00, from: 2021-07-31, section: "4.2.6"}
  - {item: tandem_port_ds1, per: month, ilec_area: other, rate: 300.00, from: 2021-07-31, section: "4.2.6"}

# The row above that the first release read otherwise, for working out again the months that it issued.
first_edition:
  charges:
    - {item: collocation_quarter_bay, per: month, rate: 12.44, by_piu: false, from: 2010-03-17, section: "4.3.11"}
