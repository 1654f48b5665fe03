# A cluster on one machine. Put files into ./inbox, then:
#   export POSTGRES_PASSWORD=...
#   docker compose up --build --detach
#   docker compose exec indexer spillway submit /inbox/feed.xml
#   docker compose logs console    # has the link to the pages
name: spillway

x-spillway: &spillway
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 30s
  mem_limit: 1g
  volumes: ["./inbox:/inbox:ro", "blobs:/blobs"]

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=256MB, -c, max_wal_size=4GB]
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql"]
    environment:
      POSTGRES_USER: spillway
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}

  # Workers and indexers wait for the services, so they need no order of starting.
  worker:
    <<: *spillway
    command: [worker]
    deploy: {replicas: 2}
    environment:
      SPILLWAY_KAFKA_BOOTSTRAP_SERVERS: kafka:19092

  indexer:
    <<: *spillway
    command: [indexer]
    environment: &with-database
      SPILLWAY_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
      SPILLWAY_DATABASE_URL: jdbc:postgresql://postgres:5432/spillway?user=spillway
      SPILLWAY_DATABASE_PASSWORD: ${POSTGRES_PASSWORD}

  console:
    <<: *spillway
    command: [console]
    ports: ["127.0.0.1:8420:8420"]
    environment: *with-database

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/spillway.json:ro
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"

volumes: {kafka: {}, postgres: {}, blobs: {}}
