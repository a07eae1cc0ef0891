# The one image behind every Airflow service and the SFTP server in docker-compose.yaml.
FROM python:3.11-slim-bookworm

WORKDIR /opt/sharedprint
COPY . .
# As constraints, the pins fix the versions and bring in none of the development tools.
RUN pip install --no-cache-dir --constraint requirements.txt ".[airflow,celery]" \
    && useradd --create-home --uid 50000 airflow \
    && install --directory --owner airflow /data /srv/sftp /var/lib/airflow

USER airflow
ENV AIRFLOW_HOME=/var/lib/airflow
