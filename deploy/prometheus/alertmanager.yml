# An example: the network's alerts go to its operators at once, and the rest to billing in batches.
# Put in your own receivers.
route:
  receiver: operators
  group_by: [alertname, switch]
  group_wait: 5s
  group_interval: 1m
  repeat_interval: 4h
  routes:
    - matchers: [severity = info]
      receiver: billing
      group_by: [alertname]
      group_wait: 5m
      group_interval: 1h
      repeat_interval: 3d

receivers:
  - name: operators
    webhook_configs:
      - {url: "http://127.0.0.1:5001/operators", send_resolved: true}
  - name: billing
    webhook_configs:
      - {url: "http://127.0.0.1:5001/billing", send_resolved: true}
