# The state tariff concurs in the interstate one, with these exceptions. Every rate here is made up.
id: hollow-wv
name: Hollow Creek Telephone Company, West Virginia intrastate access
jurisdiction: intrastate
concurs_in: hollow-interstate

elements:
  - {id: equal_access_recovery, name: Equal Access Recovery Charge, like: end_office_switching, per: minute}

rates:
  - {element: end_office_switching, direction: originating, toll_free: false, zone: 1, rate: 0.03, from: 2021-07-01, section: "3.1"}
  - {element: end_office_switching, direction: originating, toll_free: false, zone: 2, rate: 0.04, from: 2021-07-01, section: "3.1"}
  - {element: equal_access_recovery, direction: originating, rate: 0.003, from: 2021-07-01, through: 2024-03-15, section: "3.2"}
