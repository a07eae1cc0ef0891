"""Store each title's answer, every identifier, each promise and review, and partners' holdings.

The tables that change are made anew, empty. `warehouse.deriving` then fills them all.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
VERSION_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TEXT, INTEGER, BIG = sa.Text(), sa.Integer(), sa.BigInteger()
BOOLEAN, DATE = sa.Boolean(), sa.Date()


def primary(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def optional(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind)


def upgrade() -> None:
    op.drop_table("out_title_gap")
    op.drop_column("out_lhr", "is_unplaced")
    for name in ("bib", "holdings", "commitment", "run", "gap"):
        op.drop_table(f"stage_{name}")
    op.create_table(
        "stage_bib",
        primary("version_id", VERSION_ID),
        optional("title", TEXT),
        optional("issn", TEXT),
        optional("oclc_number", TEXT),
        optional("publisher", TEXT),
        optional("lccn", TEXT),
        optional("publication_dates", TEXT),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("is_serial", BOOLEAN),
        required("is_print", BOOLEAN),
        optional("original_title", TEXT),
        required("is_suppressed", BOOLEAN),
    )
    op.create_table(
        "stage_holdings",
        primary("version_id", VERSION_ID),
        required("location_code", KEY),
        optional("call_number", TEXT),
        optional("title", TEXT),
        optional("issn", TEXT),
        optional("oclc_number", TEXT),
        required("is_serial", BOOLEAN),
        required("is_print", BOOLEAN),
        required("is_committed", BOOLEAN),
        optional("statement", TEXT),
        required("statement_status", TEXT),
        optional("normalized_statement", TEXT),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("is_open", BOOLEAN),
        optional("volume_count", BIG),
        required("gap_count", INTEGER),
        optional("receipt_status", TEXT),
        optional("general_retention", TEXT),
        optional("specific_retention", TEXT),
        optional("completeness", TEXT),
        optional("lending_policy", TEXT),
        optional("reproduction_policy", TEXT),
        optional("legacy_retention_code", TEXT),
        optional("is_permanent", BOOLEAN),
        required("is_in_doubt", BOOLEAN),
        required("is_suppressed", BOOLEAN),
        optional("owner_symbol", TEXT),
    )
    op.create_table(
        "stage_commitment",
        primary("version_id", VERSION_ID),
        optional("committed_statement", TEXT),
        required("is_partial", BOOLEAN),
        optional("programs", TEXT),
        optional("commitment_date", DATE),
        optional("retain_until", DATE),
        required("is_perpetual", BOOLEAN),
        optional("completeness_review", TEXT),
        optional("condition_review", TEXT),
    )
    op.create_table(
        "stage_run",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        required("is_committed", BOOLEAN),
        required("section", TEXT),
        required("series", TEXT),
        required("level", TEXT),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("text", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_gap",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        required("origin", TEXT),
        required("needs_review", BOOLEAN),
        required("series", TEXT),
        required("level", TEXT),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("text", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_promise",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        optional("materials", TEXT),
        optional("volumes", TEXT),
        optional("volume_count", BIG),
        optional("programs", TEXT),
        optional("commitment_date", DATE),
        optional("retain_until", DATE),
        required("is_perpetual", BOOLEAN),
        optional("level", TEXT),
        optional("doubt", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_promise_program",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        primary("program", KEY),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_review",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        required("kind", TEXT),
        optional("materials", TEXT),
        optional("review_date", DATE),
        optional("level", TEXT),
        optional("programs", TEXT),
        optional("conditions", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_review_condition",
        primary("version_id", VERSION_ID),
        primary("ordinal", INTEGER),
        primary("place", INTEGER),
        optional("term", TEXT),
        optional("note", TEXT),
        optional("volumes", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_identifier",
        primary("version_id", VERSION_ID),
        primary("value", KEY),
        required("scheme", TEXT),
        required("role", TEXT),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_binding",
        primary("version_id", VERSION_ID),
        primary("host_key", KEY),
        primary("guest_key", KEY),
        required("record_key", KEY),
        optional("holdings_key", KEY),
        sa.Index("ix_stage_binding_guest_key", "guest_key"),
        sa.Index("ix_stage_binding_host_key", "host_key"),
    )
    op.create_table(
        "live_identifier",
        primary("bib_key", KEY),
        primary("title_key", KEY),
        primary("value", KEY),
        required("scheme", TEXT),
        required("role", TEXT),
        required("is_partner", BOOLEAN),
        sa.Index("ix_live_identifier_title_key", "title_key"),
        sa.Index("ix_live_identifier_value", "value", "role"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "live_merge",
        primary("former_number", KEY),
        required("oclc_number", KEY),
    )
    op.create_table(
        "live_family",
        primary("title_key", KEY),
        required("family_key", KEY),
        sa.Index("ix_live_family_family_key", "family_key"),
    )
    op.create_table(
        "policy_partner",
        primary("source", KEY),
    )
    op.create_table(
        "live_partner_holdings",
        primary("bib_key", KEY),
        primary("holdings_key", KEY),
        required("ordinal", INTEGER),
        required("source", KEY),
        required("holdings_id", KEY),
        required("version_id", BIG),
        optional("bib_version_id", BIG),
        required("title_key", KEY),
        optional("issn", TEXT),
        optional("oclc_number", TEXT),
        required("symbol", KEY),
        sa.Index("ix_live_partner_holdings_title_key", "title_key"),
    )
    op.create_table(
        "answer_stretch",
        required("title_key", KEY),
        required("bib_key", KEY),
        optional("issn", KEY),
        optional("oclc_number", KEY),
        required("state", TEXT),
        optional("reason", TEXT),
        required("section", TEXT),
        required("series", TEXT),
        required("level", TEXT),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("text", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_stretch_title_key", "title_key"),
    )
    op.create_table(
        "answer_gap",
        required("title_key", KEY),
        required("bib_key", KEY),
        optional("issn", KEY),
        optional("oclc_number", KEY),
        required("symbol", KEY),
        required("origin", TEXT),
        required("needs_review", BOOLEAN),
        required("series", TEXT),
        required("level", TEXT),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("text", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_gap_title_key", "title_key"),
    )
    op.create_table(
        "answer_risk",
        required("title_key", KEY),
        required("holdings_key", KEY),
        required("reason", TEXT),
        required("detail", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_risk_holdings_key", "holdings_key"),
        sa.Index("ix_answer_risk_title_key", "title_key"),
    )
    op.create_table(
        "answer_commitment",
        required("title_key", KEY),
        required("holdings_key", KEY),
        optional("committed_statement", TEXT),
        required("is_partial", BOOLEAN),
        optional("programs", TEXT),
        optional("commitment_date", DATE),
        optional("retain_until", DATE),
        required("is_perpetual", BOOLEAN),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_commitment_title_key", "title_key"),
    )
    op.create_table(
        "answer_filler",
        required("title_key", KEY),
        required("bib_key", KEY),
        optional("issn", KEY),
        optional("oclc_number", KEY),
        required("symbol", KEY),
        required("gap", TEXT),
        required("origin", TEXT),
        required("fills", TEXT),
        required("is_whole_gap", BOOLEAN),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        required("copy_bib_key", KEY),
        required("holdings_key", KEY),
        required("matched_by", TEXT),
        required("matched_on", TEXT),
        optional("doubt", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_filler_title_key", "title_key"),
    )
    op.create_table(
        "answer_copy_count",
        required("title_key", KEY),
        optional("title", TEXT),
        optional("issn", KEY),
        optional("oclc_number", KEY),
        required("library_count", INTEGER),
        required("libraries", TEXT),
        required("is_ours", BOOLEAN),
        required("is_last_copy", BOOLEAN),
        required("wanted_count", INTEGER),
        required("section", TEXT),
        required("series", TEXT),
        required("level", TEXT),
        required("from_volume", BIG),
        optional("from_issue", BIG),
        optional("to_volume", BIG),
        optional("to_issue", BIG),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        required("text", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_copy_count_oclc_number", "oclc_number"),
        sa.Index("ix_answer_copy_count_title_key", "title_key"),
    )
    op.create_table(
        "answer_comparison",
        required("title_key", KEY),
        required("bib_key", KEY),
        optional("issn", KEY),
        optional("oclc_number", KEY),
        required("partners", TEXT),
        optional("last_copy", TEXT),
        optional("kept_elsewhere", TEXT),
        optional("fills_partner_gaps", TEXT),
        required("valid_from", DATE),
        required("valid_until", DATE),
        sa.Index("ix_answer_comparison_title_key", "title_key"),
    )
    op.create_table(
        "answer_change",
        primary("title_key", KEY),
        required("changes_on", DATE),
        sa.Index("ix_answer_change_changes_on", "changes_on"),
    )
    op.create_table(
        "answer_candidate",
        primary("title_key", KEY),
        required("bib_key", KEY),
        required("holdings_key", KEY),
        optional("issn", TEXT),
        required("copy_count", INTEGER),
        required("location_count", INTEGER),
        required("needs_review", BOOLEAN),
        required("is_open", BOOLEAN),
        optional("first_year", INTEGER),
        optional("last_year", INTEGER),
        optional("held", BIG),
        optional("missing", BIG),
        optional("shared", BIG),
        required("held_yearly", INTEGER),
        required("shared_yearly", INTEGER),
        required("counted_year", INTEGER),
    )
