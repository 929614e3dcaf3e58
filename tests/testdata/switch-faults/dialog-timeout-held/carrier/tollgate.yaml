company:
  name: Example Tandem Co
  ocn: 000X
  time_zone: America/New_York
tariffs:
  interstate: example-interstate
  WV: airus-wv
sources:
  - {match: "acc_cdrs*", switch: TOWNWVAADS0, mapping: {fields: {answered_at: 1, released_at: 2, calling: 4, called: 5, call_id: 6, egress: "=10"}}}
calls: {hold_after: 3h}
