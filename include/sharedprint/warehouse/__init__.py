"""Tables, migrations, staging and look-ups, alike on SQLite and PostgreSQL."""
