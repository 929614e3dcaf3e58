# Tollgate on one machine, with Apache Kafka, ClickHouse and Prometheus. See docs/deploy.md.
# It needs SEND_TOKEN, READ_TOKEN and CLICKHOUSE_PASSWORD in the environment or in .env.
name: tollgate

services:
  tollgate:
    build: {context: ../.., dockerfile: deploy/Dockerfile}
    image: tollgate
    command: [serve]
    environment:
      TOLLGATE_KAFKA: kafka:9092
      TOLLGATE_CLICKHOUSE: clickhouse://tollgate@clickhouse:9000/tollgate
      TOLLGATE_CLICKHOUSE_PASSWORD_FILE: /run/secrets/clickhouse-password
      TOLLGATE_SEND_TOKEN_FILE: /run/secrets/send-token
      TOLLGATE_READ_TOKEN_FILE: /run/secrets/read-token
    secrets: [send-token, read-token, clickhouse-password]
    volumes: ["${CARRIER:-../../examples/demo}:/carrier:ro"]
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      kafka: {condition: service_healthy}
      clickhouse: {condition: service_healthy}
    stop_grace_period: 30s
    restart: unless-stopped

  # It has no credentials, so its port is not published.
  kafka:
    image: apache/kafka:4.2.1
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # With no replica, only a sync makes an acknowledged record outlast a power cut.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 15s
      timeout: 15s
      retries: 10
    restart: unless-stopped

  clickhouse:
    image: clickhouse/clickhouse-server:26.7
    environment:
      CLICKHOUSE_DB: tollgate
      CLICKHOUSE_USER: tollgate
      # So that this account can make the analyst's.
      CLICKHOUSE_DEFAULT_ACCESS_MANAGEMENT: 1
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?set it in .env}
    volumes: ["clickhouse:/var/lib/clickhouse"]
    ulimits: {nofile: 262144}
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:8123/ping"]
      interval: 5s
      retries: 30
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    secrets: [read-token]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/rules.yml:/etc/prometheus/rules.yml:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [grafana]
    configs:
      - {source: grafana-source, target: /etc/grafana/provisioning/datasources/tollgate.yaml}
      - {source: grafana-dashboards, target: /etc/grafana/provisioning/dashboards/tollgate.yaml}
    volumes: ["../grafana:/dashboards:ro", "grafana:/var/lib/grafana"]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

configs:
  grafana-source:
    content: |
      apiVersion: 1
      datasources: [{name: Prometheus, type: prometheus, access: proxy, url: "http://prometheus:9090", isDefault: true}]
  grafana-dashboards:
    content: |
      apiVersion: 1
      providers: [{name: Tollgate, type: file, options: {path: /dashboards}}]

secrets:
  send-token: {environment: SEND_TOKEN}
  read-token: {environment: READ_TOKEN}
  clickhouse-password: {environment: CLICKHOUSE_PASSWORD}

volumes:
  kafka:
  clickhouse:
  prometheus:
  grafana:
