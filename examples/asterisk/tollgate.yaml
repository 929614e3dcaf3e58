# An Asterisk server billed as an end office. Its Master.csv has no CLLI, time zone or trunk group:
# sources gives the first two, and peers.csv the third. The carriers and rates are made up.
company:
  name: Example Voice Co
  ocn: 000X
  time_zone: America/New_York
tariffs:
  interstate: example-interstate
  WV: example-wv
sources:
  - {match: "*Master.csv", switch: PBXAWVAADS0, time_zone: UTC}
