# Put RA_SECRET_KEY and POSTGRES_PASSWORD in docker/.env first: see docs/operating.md.
# Any other RA_… setting goes there too.
name: doi-ra

x-ra: &ra
  build: { context: .., dockerfile: docker/Dockerfile }
  restart: unless-stopped
  init: true
  stop_grace_period: 30s
  env_file: .env
  environment:
    RA_DATABASE_URL: ${RA_DATABASE_URL:-postgresql://ra:${POSTGRES_PASSWORD}@postgres:5432/ra}
    RA_BROKER_URL: ${RA_BROKER_URL:-redis://broker:6379/0}
    RA_EMAIL_URL: ${RA_EMAIL_URL:-smtp://mail:1025}
    RA_SECRET_KEY: ${RA_SECRET_KEY:?set it in docker/.env}
    RA_BASE_URL: ${RA_BASE_URL:-http://localhost:8000}
  depends_on:
    postgres: { condition: service_healthy }
    broker: { condition: service_started }

services:
  web:
    <<: *ra
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
      start_period: 60s

  worker:
    <<: *ra
    command: [worker]

  scheduler:
    <<: *ra
    command: [scheduler]

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: ra
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ra]
      interval: 2s
      retries: 30

  broker:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --save, ""]

  # Catches all mail, and shows it at http://localhost:8025.
  mail:
    image: axllent/mailpit:v1
    restart: unless-stopped
    ports: ["127.0.0.1:8025:8025"]

volumes:
  postgres:
