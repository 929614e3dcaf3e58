# The demo carrier. Its companies, offices, exchanges and interstate rates are made up.
company:
  name: Laurel Ridge Tandem Company
  ocn: 000X
  time_zone: America/New_York

tariffs:
  interstate: demo-interstate
  WV: airus-wv
  MD: airus-md
