# The one image behind every Airflow service and the SFTP server in docker-compose.yaml.
FROM python:3.11-slim-bookworm

WORKDIR /opt/sharedprint
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --create-home --uid 50000 airflow \
    && install --directory --owner airflow /data /srv/sftp /var/lib/airflow

USER airflow
ENV AIRFLOW_HOME=/var/lib/airflow
