"""Run by Alembic, inside the transaction that `warehouse.schema` has opened."""

from alembic import context

from sharedprint.warehouse.tables import metadata

context.configure(target_metadata=metadata, render_as_batch=True, **context.config.attributes)
context.run_migrations()
