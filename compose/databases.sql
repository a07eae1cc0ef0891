-- Run by psql when PostgreSQL's volume is new.
\getenv airflow_password AIRFLOW_DB_PASSWORD
\getenv warehouse_password WAREHOUSE_PASSWORD
\getenv analyst_password ANALYST_PASSWORD

CREATE ROLE airflow LOGIN PASSWORD :'airflow_password';
CREATE ROLE sharedprint LOGIN PASSWORD :'warehouse_password';
CREATE DATABASE airflow OWNER airflow;
CREATE DATABASE warehouse OWNER sharedprint;
REVOKE ALL ON DATABASE airflow, warehouse FROM PUBLIC;

-- prepare.py grants it the views, once they exist.
CREATE ROLE analyst LOGIN PASSWORD :'analyst_password';
GRANT CONNECT ON DATABASE warehouse TO analyst;
ALTER ROLE analyst SET default_transaction_read_only = on;
