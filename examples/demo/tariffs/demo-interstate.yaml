# These rates are made up. No carrier has filed them.
id: demo-interstate
name: Demo interstate tariff (made-up rates)
jurisdiction: interstate

rates:
  - {element: tandem_switching, rate: 0.001520, from: 2021-07-01, section: "2.1"}
  - {element: tandem_switching, direction: originating, toll_free: true, rate: 0.001000, from: 2021-07-01, section: "2.1"}
  - {element: affiliate_cap, rate: 0.000700, from: 2021-07-01, section: "2.2"}
  - {element: transport_termination, toll_free: false, rate: 0.000120, from: 2021-07-01, section: "2.3"}
  - {element: transport_facility, toll_free: false, rate: 0.000014, from: 2021-07-01, section: "2.3"}
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.002350, from: 2021-07-01, section: "2.4"}
  - {element: common_trunk_port, direction: originating, toll_free: false, rate: 0.001610, from: 2021-07-01, section: "2.4"}
  - {element: toll_free_query, rate: 0.000200, from: 2021-07-01, section: "2.5"}
  - {element: lnp_query, rate: 0.001800, from: 2021-07-01, section: "2.5"}

charges:
  - {item: entrance_facility_ds1, per: month, rate: 140.00, from: 2021-07-01, section: "3.1"}
  - {item: entrance_facility_ds1, per: once, rate: 400.00, from: 2021-07-01, section: "3.1"}
  - {item: direct_trunk_ds1, per: month, rate: 45.00, from: 2021-07-01, section: "3.2"}
  - {item: direct_trunk_ds1, per: mile, rate: 9.50, from: 2021-07-01, section: "3.2"}
