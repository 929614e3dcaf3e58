# These rates are made up. Replace them with those of your own federal tariff before you bill anyone.
id: my-interstate
name: Starter interstate tariff (made-up rates)
jurisdiction: interstate

# A rate is in dollars: per minute, per minute and mile for transport_facility, or per query.
# It applies from its date, and its section is printed on the invoice.
# direction, toll_free, ilec_area and owner narrow a row; the narrowest row that fits a call wins.
# To change a rate, add a row with a later date, so that earlier months still bill as they did.
rates:
  - {element: tandem_switching, rate: 0.001500, from: 2021-07-01, section: "2.1"}
  - {element: tandem_switching, direction: originating, toll_free: true, rate: 0.001000, from: 2021-07-01, section: "2.1"}
  # The most that tandem switching and transport may cost together, on calls to your own end offices.
  - {element: affiliate_cap, rate: 0.000700, from: 2021-07-01, section: "2.2"}
  - {element: transport_termination, toll_free: false, rate: 0.000100, from: 2021-07-01, section: "2.3"}
  - {element: transport_facility, toll_free: false, rate: 0.000010, from: 2021-07-01, section: "2.3"}
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.002000, from: 2021-07-01, section: "2.4"}
  - {element: toll_free_query, rate: 0.000200, from: 2021-07-01, section: "2.5"}
  - {element: lnp_query, rate: 0.002000, from: 2021-07-01, section: "2.5"}
