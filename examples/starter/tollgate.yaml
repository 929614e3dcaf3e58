# Your company, and the tariffs it bills under. README.md describes the other files.
# After each change, run: tollgate check --config THIS_FOLDER

company:
  name: Example Telephone Company  # as it should appear on invoices
  ocn: 000X                        # operating company number
  time_zone: America/New_York      # a billing month begins at midnight here

tariffs:
  # The id of a file in tariffs/. No interstate tariff is built in.
  interstate: my-interstate
  # One line for each state that you bill in. Built in: airus-wv, airus-id, airus-md, peerless-va
  # and neutral-tandem-wv. For any other, add a file to tariffs/.
  WV: airus-wv

# What the face of each invoice says, and the day of the month on which periods start.
# billing:
#   remit_to: Access Billing; 100 Example Street; Anytown, WV 00000
#   contact: billing@example.com
#   bill_day: 1

# A call that lasts this long is held as a hung trunk.
# calls:
#   hold_after: 12h

# The limits that the monitor watches. These are the defaults.
# alerts:
#   blocking_percent: 1  # an hour is excessive above this, if its minutes also exceed the group's bhmc
#   min_attempts: 20
#   silent_after: 30m    # how long a switch may send nothing

# Asterisk and FreeSWITCH files name no switch or time zone, so say which they come from.
# sources:
#   - {match: "Master*.csv", switch: TOWNWVAADS0, time_zone: UTC}
