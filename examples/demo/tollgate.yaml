# The demo carrier. Its companies, offices, exchanges and interstate rates are made up.
company:
  name: Laurel Ridge Tandem Company
  ocn: 000X
  time_zone: America/New_York

tariffs:
  interstate: demo-interstate
  WV: airus-wv
  MD: airus-md

billing:
  remit_to: Access Billing; 100 Example Street; Laurel Ridge, WV 00000
  contact: billing@laurel-ridge.example; 304-555-0100
