"""Stage in pieces, share the bytes of unchanged records, and keep the sets inside bibs.

What is derived from these tables is filled in afterwards, by `warehouse.deriving`.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
VERSION_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("raw_load", sa.Column("is_cut_short", sa.Boolean()))
    op.add_column("raw_load", sa.Column("read_under", sa.Text()))
    op.add_column("raw_record", sa.Column("same_as", sa.BigInteger()))
    op.add_column("live_record", sa.Column("newest_id", sa.BigInteger()))
    for name in ("library", "location_name", "call_number_type"):
        op.add_column("live_availability", sa.Column(name, sa.Text()))
    op.create_table(
        "raw_piece",
        sa.Column("load_id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("first_version_id", sa.BigInteger(), nullable=False),
        sa.Column("last_version_id", sa.BigInteger(), nullable=False),
        sa.Column("record_count", sa.Integer(), nullable=False),
        sa.Column("is_staged", sa.Boolean(), nullable=False),
    )
    op.create_table(
        "raw_set_member",
        sa.Column("version_id", VERSION_ID, primary_key=True, autoincrement=False),
        sa.Column("bib_key", KEY, nullable=False, index=True),
    )
    op.create_table(
        "raw_finding",
        sa.Column("version_id", VERSION_ID, primary_key=True, autoincrement=False),
        sa.Column("ordinal", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("code", KEY, nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("excerpt", sa.Text(), nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "live_set",
        sa.Column("bib_key", KEY, primary_key=True),
        sa.Column("load_id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("ended_on", sa.Date()),
        sqlite_with_rowid=False,
    )
    op.execute("""
        INSERT INTO raw_finding
        SELECT version_id, ordinal, code, message, excerpt FROM stage_finding
        WHERE code LIKE 'marc-%'
          OR code IN ('delete-undated', 'record-repeated', 'record-conflict')""")
    op.execute("""
        UPDATE raw_load SET is_cut_short = is_full AND load_id IN (
          SELECT n.load_id FROM raw_load_file AS n JOIN raw_file AS f USING (file_id)
          WHERE f.role <> 'deletes' AND (
            n.is_truncated OR (n.read_count > 0 AND n.unreadable_count = n.read_count)))""")
    op.execute("UPDATE live_record SET newest_id = version_id")
