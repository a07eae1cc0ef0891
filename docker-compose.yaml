# Airflow on Celery with two workers, PostgreSQL, Redis, and an SFTP server with the sample weeks.
#
#   python3 compose/make_env.py     once: writes the secrets to .env and says how to log in
#   docker compose up --build
#
# docs/airflow.md says what each service does, and how much of this has been tried.

x-environment: &environment
  AIRFLOW__CORE__EXECUTOR: CeleryExecutor
  AIRFLOW__CORE__LOAD_EXAMPLES: "false"
  AIRFLOW__CORE__DAGS_FOLDER: /opt/sharedprint/dags
  AIRFLOW__CORE__PLUGINS_FOLDER: /opt/sharedprint/plugins
  AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: "false"
  AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
  AIRFLOW__CORE__FERNET_KEY: ${FERNET_KEY:?run python3 compose/make_env.py first}
  AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS: admin:admin
  AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE: /data/passwords.json
  AIRFLOW__API__BASE_URL: http://127.0.0.1:${AIRFLOW_PORT:-8080}
  AIRFLOW__API__SECRET_KEY: ${API_SECRET_KEY:?run python3 compose/make_env.py first}
  AIRFLOW__API_AUTH__JWT_SECRET: ${JWT_SECRET:?run python3 compose/make_env.py first}
  AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg://airflow:${AIRFLOW_DB_PASSWORD}@postgres:5432/airflow
  AIRFLOW__CELERY__RESULT_BACKEND: db+postgresql+psycopg://airflow:${AIRFLOW_DB_PASSWORD}@postgres:5432/airflow
  AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD}@redis:6379/0
  AIRFLOW__CELERY__WORKER_CONCURRENCY: "2"
  AIRFLOW__LOGGING__BASE_LOG_FOLDER: /data/logs
  SHAREDPRINT_HOME: /data/home
  SHAREDPRINT_WAREHOUSE_URL: postgresql://sharedprint:${WAREHOUSE_PASSWORD}@postgres:5432/warehouse
  SHAREDPRINT_ANALYST_ROLE: analyst

# `prepare` builds it, and the other services wait for `prepare`.
x-image: &image
  image: sharedprint:local
  pull_policy: never
  init: true

x-airflow: &airflow
  <<: *image
  environment: *environment
  restart: unless-stopped
  volumes:
    - data:/data
  depends_on:
    prepare:
      condition: service_completed_successfully
    redis:
      condition: service_healthy
    sftp:
      condition: service_started

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run python3 compose/make_env.py first}
      AIRFLOW_DB_PASSWORD: ${AIRFLOW_DB_PASSWORD:?run python3 compose/make_env.py first}
      WAREHOUSE_PASSWORD: ${WAREHOUSE_PASSWORD:?run python3 compose/make_env.py first}
      ANALYST_PASSWORD: ${ANALYST_PASSWORD:?run python3 compose/make_env.py first}
    ports:
      - 127.0.0.1:${WAREHOUSE_PORT:-5433}:5432
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./compose/databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    healthcheck:
      # Over TCP, which the server opens only after databases.sql has run.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 5s
      retries: 30

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?run python3 compose/make_env.py first}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 30

  prepare:
    <<: *image
    build: .
    pull_policy: build
    command: [python, /opt/sharedprint/compose/prepare.py, /srv/sftp]
    environment:
      <<: *environment
      ADMIN_PASSWORD: ${ADMIN_PASSWORD:?run python3 compose/make_env.py first}
      # Stored in Airflow's database. As AIRFLOW_CONN_* it would hide what is entered in the UI.
      SAMPLE_CONNECTION: >-
        {"conn_type": "sftp", "host": "sftp", "port": 2222, "login": "sharedprint",
        "password": "${SFTP_PASSWORD}", "extra": {"host_key": "${SFTP_HOST_KEY}", "look_for_keys": "false"}}
    volumes:
      - data:/data
      - sftp:/srv/sftp
    depends_on:
      postgres:
        condition: service_healthy

  sftp:
    <<: *image
    restart: unless-stopped
    command: [python, /opt/sharedprint/compose/serve_samples.py, /srv/sftp, "0.0.0.0:2222"]
    environment:
      SFTP_PASSWORD: ${SFTP_PASSWORD:?run python3 compose/make_env.py first}
      SFTP_PRIVATE_KEY: ${SFTP_PRIVATE_KEY:?run python3 compose/make_env.py first}
    ports:
      - 127.0.0.1:${SFTP_PORT:-2222}:2222
    volumes:
      - sftp:/srv/sftp
    depends_on:
      prepare:
        condition: service_completed_successfully

  api-server:
    <<: *airflow
    command: [airflow, api-server]
    ports:
      - 127.0.0.1:${AIRFLOW_PORT:-8080}:8080
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/api/v2/version')"]
      interval: 5s
      retries: 60

  scheduler:
    <<: *airflow
    command: [airflow, scheduler, --skip-serve-logs]
    # A task that is queued while the API server is starting would fail.
    depends_on:
      api-server:
        condition: service_healthy

  dag-processor:
    <<: *airflow
    command: [airflow, dag-processor]

  # No task here needs one, but without it the UI's home page shows a fault.
  triggerer:
    <<: *airflow
    command: [airflow, triggerer, --skip-serve-logs]

  # Task logs are on the shared volume, so workers need not serve them.
  worker:
    <<: *airflow
    command: [airflow, celery, worker, --skip-serve-logs]
    deploy:
      replicas: 2
    # A container that was killed would otherwise find its old pid file.
    tmpfs:
      - /var/lib/airflow:mode=1777

volumes:
  data:
  postgres:
  sftp:
