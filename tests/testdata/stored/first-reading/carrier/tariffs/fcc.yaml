id: fcc
jurisdiction: interstate
rates:
  - {element: tandem_switching, rate: 0.01, from: 2020-01-01}
  - {element: blocked_call, rate: 0.50, from: 2020-01-01}
charges:
  - {item: dedicated_port_ds1, per: month, rate: 10, from: 2020-01-01}
  - {item: bna_setup, per: once, rate: 0, from: 2020-01-01}
  - {item: bna_query, per: once, rate: 0, from: 2020-01-01}
