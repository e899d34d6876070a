# Ambit in distributed mode, with SpiceDB and PostgreSQL. There are no built-in secrets; make them once:
#
#   for name in POSTGRES_PASSWORD AMBIT_SPICEDB_TOKEN AMBIT_SERVICE_KEY AMBIT_SECRET_KEY; do echo "$name=$(openssl rand -hex 24)"; done >.env
#   docker compose up --build --wait
#
# POSTGRES_PASSWORD goes into URLs, so keep it to letters and digits.
name: ambit

x-spicedb-environment: &spicedb-environment
  SPICEDB_DATASTORE_ENGINE: postgres
  SPICEDB_DATASTORE_CONN_URI: postgres://postgres:${POSTGRES_PASSWORD:?see the top of docker-compose.yml}@postgres:5432/spicedb?sslmode=disable
  SPICEDB_SKIP_RELEASE_CHECK: "true"

services:
  postgres:
    image: postgres:17.6-bookworm
    command: [postgres, -c, track_commit_timestamp=on, -c, max_connections=200]
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see the top of docker-compose.yml}
    configs:
      - source: databases
        target: /docker-entrypoint-initdb.d/databases.sql
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that runs databases.sql already answers on the Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      timeout: 3s
      retries: 30
    restart: unless-stopped

  spicedb-migrate:
    image: authzed/spicedb:v1.56.2
    command: [datastore, migrate, head]
    environment: *spicedb-environment
    depends_on:
      postgres: {condition: service_healthy}
    restart: "no"

  spicedb-indexes:
    image: postgres:17.6-bookworm
    command: [psql, --set=ON_ERROR_STOP=1, --file=/spicedb-indexes.sql, "postgres://postgres@postgres:5432/spicedb"]
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?see the top of docker-compose.yml}
    configs:
      - source: spicedb-indexes
        target: /spicedb-indexes.sql
    depends_on:
      spicedb-migrate: {condition: service_completed_successfully}
    restart: "no"

  spicedb:
    image: authzed/spicedb:v1.56.2
    command: [serve, "--grpc-addr=0.0.0.0:50051", --datastore-gc-window=1h, --telemetry-endpoint=, --metrics-enabled=false]
    environment:
      <<: *spicedb-environment
      SPICEDB_GRPC_PRESHARED_KEY: ${AMBIT_SPICEDB_TOKEN:?see the top of docker-compose.yml}
      SPICEDB_LOG_LEVEL: warn
    ports:
      - 127.0.0.1:50051:50051 # for zed and make migrate
    depends_on:
      spicedb-indexes: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, grpc_health_probe, "-addr=127.0.0.1:50051"]
      interval: 2s
      timeout: 3s
      retries: 30
    restart: unless-stopped

  ambit:
    build: .
    command: [serve]
    environment:
      AMBIT_LISTEN: 0.0.0.0:8080
      AMBIT_MODEL: ${AMBIT_MODEL:-default}
      AMBIT_DATABASE_URL: postgres://postgres:${POSTGRES_PASSWORD:?see the top of docker-compose.yml}@postgres:5432/ambit?sslmode=disable
      AMBIT_SPICEDB_ENDPOINT: spicedb:50051
      AMBIT_SPICEDB_TOKEN: ${AMBIT_SPICEDB_TOKEN:?see the top of docker-compose.yml}
      AMBIT_SPICEDB_INSECURE: "true" # this traffic stays on the project's own network
      AMBIT_SECRET_KEY: ${AMBIT_SECRET_KEY:-} # without it, stored secrets are not encrypted
      AMBIT_SERVICE_KEY: ${AMBIT_SERVICE_KEY:?see the top of docker-compose.yml}
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      postgres: {condition: service_healthy}
      spicedb: {condition: service_healthy}
    healthcheck:
      test: [CMD, ambit, ready]
      interval: 2s
      timeout: 5s
      retries: 30
    stop_grace_period: 30s
    restart: unless-stopped

configs:
  databases:
    content: |
      CREATE DATABASE ambit;
      CREATE DATABASE spicedb;
  spicedb-indexes:
    file: examples/postgres/spicedb-indexes.sql

volumes:
  postgres:
