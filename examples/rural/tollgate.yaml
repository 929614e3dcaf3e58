company: {name: Hollow Creek Telephone Company, ocn: 000X, time_zone: America/New_York}
tariffs: {interstate: hollow-interstate, WV: hollow-wv}
billing:
  remit_to: Hollow Creek Telephone Company; 1 Mill Road; Hollow Creek, WV 00000
