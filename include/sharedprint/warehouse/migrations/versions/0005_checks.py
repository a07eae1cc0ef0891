"""Keep each check's severity, counts and sample, and the findings that cataloguers have checked."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

Key = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    with op.batch_alter_table("raw_load_check") as table:
        table.alter_column("is_passed", existing_type=sa.Boolean, nullable=True)
        # The defaults fill the rows of earlier loads, whose checks could all hold a load.
        table.add_column(sa.Column("severity", sa.Text, nullable=False, server_default="critical"))
        table.add_column(sa.Column("suite", sa.Text))
        table.add_column(sa.Column("unexpected_count", sa.BigInteger))
        table.add_column(sa.Column("judged_count", sa.BigInteger))
        table.add_column(sa.Column("advice", sa.Text))
        table.add_column(sa.Column("samples", sa.JSON, nullable=False, server_default="[]"))
    op.create_table(
        "raw_decision",
        sa.Column("record_key", Key, primary_key=True),
        sa.Column("ordinal", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("record_id", sa.Text, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("excerpt", sa.Text, nullable=False),
        sa.Column("text_digest", sa.Text, nullable=False),
        sa.Column("is_in_force", sa.Boolean, nullable=False),
        sa.Column("checked_date", sa.Date, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
    )
