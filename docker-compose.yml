# An API, workers and PostgreSQL on one host. Put LPSD_API_KEY and POSTGRES_PASSWORD in a file .env, then:
#   docker compose up --build --scale worker=2
# docs/operations.md has the rest.

x-settings: &settings
  ConnectionStrings__Postgres: Host=postgres;Database=lpsd;Username=lpsd;Password=${POSTGRES_PASSWORD:?Set a password of letters and digits};GSS Encryption Mode=Disable
  Lpsd__ApiKeys__0: ${LPSD_API_KEY:?Set the key that clients must send}
  Lpsd__DataDirectory: /data
  Lpsd__ImportRoots__0: /import
  Lpsd__MemoryBudgetMiB: ${LPSD_MEMORY_MIB:-4096}
  Logging__Console__FormatterName: json

x-service: &service
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    postgres:
      condition: service_healthy
  volumes:
    - data:/data
    - ${LPSD_IMPORT_DIR:-./import}:/import:ro

services:
  api:
    <<: *service
    environment:
      <<: *settings
      Lpsd__Role: api
    ports:
      - ${LPSD_LISTEN:-127.0.0.1:5080}:8080

  worker:
    <<: *service
    environment:
      <<: *settings
      Lpsd__Role: worker

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: lpsd
      POSTGRES_USER: lpsd
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set a password of letters and digits}
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=lpsd"]
      interval: 5s
      retries: 20
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  data:
  database:
