company:
  name: Example Tandem Co
  ocn: 000X
  time_zone: America/New_York
tariffs:
  interstate: example-interstate
  WV: airus-wv
sources:
  - {match: "x.txt", switch: TOWNWVAADS0, mapping: {cause_format: hex, fields: {call_id: 1, seized_at: 2, answered_at: 3, released_at: 4, cause: 5, calling: 6, called: 7, egress: "=10"}}}
