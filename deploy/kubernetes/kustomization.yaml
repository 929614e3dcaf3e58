# Tollgate against a Kafka and a ClickHouse that you already run. See docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [tollgate.yaml]

images:
  - {name: tollgate, newName: tollgate, newTag: dev}

# A change here restarts the pods.
configMapGenerator:
  - name: tollgate
    literals:
      - TOLLGATE_KAFKA=kafka:9092
      - TOLLGATE_KAFKA_PARTITIONS=12
      - TOLLGATE_CLICKHOUSE=clickhouse://tollgate@clickhouse:9000/tollgate
      - TOLLGATE_CLICKHOUSE_PASSWORD_FILE=/secrets/clickhouse-password
      - TOLLGATE_SEND_TOKEN_FILE=/secrets/send-token
      - TOLLGATE_READ_TOKEN_FILE=/secrets/read-token
      - TOLLGATE_LOG_JSON=true
