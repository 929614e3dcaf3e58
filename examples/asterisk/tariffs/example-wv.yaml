# The built-in tariffs' rates are not known as far back as 2015, so this folder has its own.
id: example-wv
name: Example West Virginia tariff (made-up rates)
jurisdiction: intrastate
rates:
  - {element: end_office_switching, rate: 0.0210, from: 2015-01-01, section: "5.1"}
  - {element: carrier_common_line, direction: originating, rate: 0.0150, from: 2015-01-01, section: "5.2"}
