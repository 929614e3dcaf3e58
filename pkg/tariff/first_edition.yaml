# How Tollgate's first release read every tariff. It is laid over a tariff to work out again a month that
# the first release issued. A tariff's own first_edition has the rows that were read otherwise.
rules:
  bill_service_codes: true
  narrow_factors: false
  measured_piu_by_end_office: false
  cmrs_terminating_piu: false
  cmrs_takes_default_piu: false
  blocked_calls_by_jurisdiction: false
terms:
  developed_piu: false
  minimum_counts_days: false
  whole_monthly_units: false
