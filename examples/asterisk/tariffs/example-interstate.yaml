id: example-interstate
name: Example interstate tariff (made-up rates)
jurisdiction: interstate
rates:
  - {element: end_office_switching, rate: 0.0050, from: 2015-01-01, section: "2.4"}
