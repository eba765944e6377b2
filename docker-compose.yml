# Copy .env.example to .env and fill it in. docs/deploying.md explains the rest.
x-riskapp: &riskapp
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  volumes: ["./certificates:/certificates:ro"]  # For RISKAPP_CA_FILE.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgres://riskapp:${POSTGRES_PASSWORD:?Set it in .env}@db:5432/riskapp
    RISKAPP_SECRET_KEY: ${RISKAPP_SECRET_KEY:?Set it in .env}
    RISKAPP_URL: ${RISKAPP_URL:-}
    RISKAPP_ALLOWED_HOSTS: ${RISKAPP_ALLOWED_HOSTS:-}
    RISKAPP_HSTS_SECONDS: ${RISKAPP_HSTS_SECONDS:-}
    RISKAPP_PROXIES: ${RISKAPP_PROXIES:-}
    RISKAPP_LINK_REQUESTS_A_MINUTE: ${RISKAPP_LINK_REQUESTS_A_MINUTE:-}
    RISKAPP_TIME_ZONE: ${RISKAPP_TIME_ZONE:-UTC}
    RISKAPP_CA_FILE: ${RISKAPP_CA_FILE:-}
    EMAIL_URL: ${EMAIL_URL:-}
    RISKAPP_MAIL_FROM: ${RISKAPP_MAIL_FROM:-}
    RISKAPP_MAILS_A_MINUTE: ${RISKAPP_MAILS_A_MINUTE:-}
    RISKAPP_MAIL_HOSTNAME: ${RISKAPP_MAIL_HOSTNAME:-}
    RISKAPP_MAIL_TOKEN_URL: ${RISKAPP_MAIL_TOKEN_URL:-}
    RISKAPP_MAIL_CLIENT_ID: ${RISKAPP_MAIL_CLIENT_ID:-}
    RISKAPP_SSO_URL: ${RISKAPP_SSO_URL:-}
    RISKAPP_SSO_CLIENT_ID: ${RISKAPP_SSO_CLIENT_ID:-}
    RISKAPP_SSO_CLIENT_SECRET: ${RISKAPP_SSO_CLIENT_SECRET:-}
    RISKAPP_SSO_NAME: ${RISKAPP_SSO_NAME:-}
    RISKAPP_PASSWORDS: ${RISKAPP_PASSWORDS:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}

services:
  db:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: riskapp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because during its first start PostgreSQL answers on its socket too early.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=riskapp]
      interval: 5s
      retries: 12

  prepare:
    <<: *riskapp
    command: [riskapp, prepare]
    # For backup and restore, which docs/deploying.md runs here as root, whoever owns the folder.
    volumes: ["./certificates:/certificates:ro", "./backups:/backups"]
    cap_add: [DAC_OVERRIDE]
    depends_on:
      db: {condition: service_healthy}

  web:
    <<: *riskapp
    command: [gunicorn, riskapp.wsgi, --threads=8, --no-control-socket]
    restart: unless-stopped
    ports:
      - "${RISKAPP_LISTEN:-127.0.0.1:8000}:8000"
    depends_on:
      prepare: {condition: service_completed_successfully}
    healthcheck:
      # http.client, because urllib would ask HTTP_PROXY for this container's own address.
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client, sys; web = http.client.HTTPConnection('127.0.0.1:8000');
          web.request('GET', '/healthz'); sys.exit(web.getresponse().status != 200)
      interval: 15s
      timeout: 15s
      start_period: 30s

  worker:
    <<: *riskapp
    command: [riskapp, worker, --heartbeat, /tmp/heartbeat]
    restart: unless-stopped
    depends_on:
      prepare: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, sh, -c, "find /tmp/heartbeat -mmin -1 | grep -q ."]
      interval: 15s
      start_period: 30s

volumes:
  database:
