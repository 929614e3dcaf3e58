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
  # The scan is doubtful here: 0.000018 could be 0.0000018.
  - {element: transport_facility, direction: originating, toll_free: false, ilec_area: frontier, rate: 0.000018, from: 2023-08-01, section: "4.2.9"}
  - {element: transport_facility, direction: terminating, ilec_area: frontier, rate: 0.000018, from: 2023-08-01, section: "4.2.9"}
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
