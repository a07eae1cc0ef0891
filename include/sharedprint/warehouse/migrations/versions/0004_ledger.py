"""Decisions on held batches, the order of batches, entries that wait, and reconciliations."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    for column in (
        sa.Column("is_resend", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("follows", sa.JSON, nullable=False, server_default="[]"),
        sa.Column("decision", sa.Text),
    ):
        op.add_column("ledger_batch", column)
    op.execute("UPDATE ledger_batch SET decision = 'asked' WHERE status = 'held'")
    op.create_index("ix_ledger_member_holdings_key", "ledger_member", ["holdings_key"])
    op.create_table(
        "ledger_withdrawal",
        sa.Column("batch_id", sa.Integer, nullable=False, index=True),
        sa.Column("holdings_key", KEY, nullable=False),
        sa.Column("title_key", KEY, nullable=False),
    )
    op.create_table(
        "ledger_recheck",
        sa.Column("receiver", KEY, primary_key=True),
        sa.Column("entry_key", KEY, primary_key=True),
    )
    op.create_table(
        "ledger_difference",
        sa.Column("receiver", KEY, nullable=False),
        sa.Column("symbol", KEY, nullable=False),
        sa.Column("title_key", KEY, index=True),
        sa.Column("oclc_number", KEY),
        sa.Column("issn", KEY),
        sa.Column("difference", sa.Text, nullable=False),
        sa.Column("detail", sa.Text, nullable=False),
        sa.Column("checked_at", sa.DateTime, nullable=False),
        sa.Column("last_batch_id", sa.Integer, nullable=False),
    )
