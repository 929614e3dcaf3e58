# An example for one machine. List every tollgate serve under targets.
global:
  scrape_interval: 5s
  evaluation_interval: 30s

rule_files: [rules.yml]

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["127.0.0.1:9093"]

scrape_configs:
  - job_name: tollgate
    static_configs:
      - targets: ["127.0.0.1:8080"]
