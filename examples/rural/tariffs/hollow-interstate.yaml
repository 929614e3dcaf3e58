# Every rate here is made up.
id: hollow-interstate
name: Hollow Creek Telephone Company, interstate access
jurisdiction: interstate

elements:
  - {id: information_surcharge, name: Information Surcharge, like: end_office_switching, per: 100 minutes}
  - {id: call_setup, name: Call Setup, like: end_office_switching, per: attempt}
  - {id: tandem_termination, name: Tandem Switched Termination, like: transport_termination, per: termination}
  - {id: remote_termination, name: Host-Remote Termination, like: host_remote_termination, per: termination}

rates:
  - {element: end_office_switching, direction: originating, toll_free: false, rate: 0.02, usoc: LS2, from: 2021-07-01, section: "17.1"}
  - {element: call_setup, direction: originating, routing: tandem, rate: 0.01, from: 2021-07-01, section: "17.1"}
  - {element: call_setup, direction: originating, routing: direct, rate: 0.005, from: 2021-07-01, section: "17.1"}
  - {element: information_surcharge, direction: originating, rate: 0.0494, from: 2021-07-01, section: "17.2"}
  - {element: transport_facility, max_miles: 8, rate: 0.0001, from: 2021-07-01, section: "17.3"}
  - {element: transport_facility, min_miles: 9, max_miles: 25, rate: 0.0002, from: 2021-07-01, section: "17.3"}
  - {element: transport_facility, min_miles: 26, rate: 0.0003, from: 2021-07-01, section: "17.3"}
  - {element: tandem_termination, rate: 0.001, from: 2021-07-01, section: "17.3"}
  - {element: host_remote_facility, max_miles: 8, rate: 0.0004, from: 2021-07-01, section: "17.4"}
  - {element: host_remote_facility, min_miles: 9, rate: 0.0005, from: 2021-07-01, section: "17.4"}
  - {element: remote_termination, rate: 0.001, from: 2021-07-01, section: "17.4"}
  # Nothing was charged for this before July, so March is not left unpriced.
  - {element: common_trunk_port, direction: originating, toll_free: false, rate: 0.0008, from: 2024-07-01, new: true, section: "17.5"}

terms:
  late_fee: {percent: 1, per: month, section: "2.4"}
changes:
  - {from: 2024-07-01, terms: {late_fee: {percent: 1.5, per: month, section: "2.4"}}}
