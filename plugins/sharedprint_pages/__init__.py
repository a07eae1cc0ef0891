"""Read-only pages on the warehouse, served inside Airflow's UI."""
