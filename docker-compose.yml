# docs/operations.md says what goes into .env. Put a proxy that speaks HTTPS in front of port 8000.
x-fairfeed: &fairfeed
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  volumes:
    - data:/data
  extra_hosts: ["host.docker.internal:host-gateway"] # for a language model on the host
  stop_grace_period: 20s
  environment:
    DATABASE_URL: postgresql://fairfeed:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/fairfeed
    REDIS_URL: redis://redis:6379/0
    FAIRFEED_SECRET_KEY: ${FAIRFEED_SECRET_KEY:?Set FAIRFEED_SECRET_KEY in .env}
    FAIRFEED_HOSTS: ${FAIRFEED_HOSTS:?Set FAIRFEED_HOSTS in .env}
    FAIRFEED_HTTPS: ${FAIRFEED_HTTPS:-on}

services:
  web:
    <<: *fairfeed
    command: ["sh", "-c", "fairfeed migrate && exec fairfeed serve --host 0.0.0.0 --port 8000 --workers ${WEB_WORKERS:-2}"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 2m

  worker:
    <<: *fairfeed
    command: ["fairfeed", "worker", "--concurrency", "${JOB_WORKERS:-1}"]
    depends_on:
      web: { condition: service_healthy } # it has migrated
      redis: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "fairfeed", "check_worker"]
      interval: 1m
      timeout: 30s
      start_period: 1m

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    shm_size: 256m
    # A refused row's values would otherwise be logged.
    command: ["postgres", "-c", "log_error_verbosity=terse", "-c", "log_min_error_statement=panic"]
    environment:
      POSTGRES_USER: fairfeed
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fairfeed"]
      interval: 5s
      start_period: 1m

  redis: # carries only the ids of jobs, whose state is in PostgreSQL, so it keeps nothing on disk
    image: valkey/valkey:8-alpine # Redis's open-source successor
    restart: unless-stopped
    command: ["valkey-server", "--save", ""] # under any other name, the image stays root
    healthcheck:
      test: ["CMD", "valkey-cli", "ping"]
      interval: 10s

volumes:
  data:
  postgres:
