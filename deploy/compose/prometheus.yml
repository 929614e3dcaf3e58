global:
  scrape_interval: 5s
  evaluation_interval: 30s

rule_files: [rules.yml]

scrape_configs:
  - job_name: tollgate
    authorization:
      credentials_file: /run/secrets/read-token
    static_configs:
      - targets: ["tollgate:8080"]
