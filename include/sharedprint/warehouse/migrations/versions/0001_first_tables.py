"""The first tables. A released revision is never edited: change a table in a new one."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
VERSION_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _create_raw()
    _create_stage()
    _create_live()
    _create_policy()
    _create_out()
    _create_ledger()


def _primary(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def _create_raw() -> None:
    op.create_table(
        "raw_file",
        _primary("file_id", sa.Integer),
        _required("source", KEY),
        _required("name", KEY),
        _required("file_date", sa.Date),
        _required("role", sa.Text),
        _required("is_dated", sa.Boolean),
        _required("sha256", sa.Text),
        _required("size", sa.BigInteger),
        _required("path", sa.Text),
        _required("archived_at", sa.DateTime),
    )
    op.create_table(
        "raw_sighting",
        _primary("source", KEY),
        _primary("remote_stamp", KEY),
    )
    op.create_table(
        "raw_load",
        _primary("load_id", sa.Integer),
        _required("source", KEY),
        _required("file_date", sa.Date),
        _required("is_full", sa.Boolean),
        _required("status", sa.Text),
        _required("note", sa.Text),
        _required("staged_at", sa.DateTime),
        sa.Column("decided_at", sa.DateTime),
        sa.Column("change_number", sa.Integer),
    )
    op.create_table(
        "raw_load_file",
        _primary("load_id", sa.Integer),
        _primary("file_id", sa.Integer),
        _required("read_count", sa.Integer),
        _required("bib_count", sa.Integer),
        _required("holdings_count", sa.Integer),
        _required("delete_count", sa.Integer),
        _required("item_count", sa.Integer),
        _required("reject_count", sa.Integer),
        _required("unreadable_count", sa.Integer),
        _required("is_truncated", sa.Boolean),
    )
    op.create_table(
        "raw_record",
        _primary("version_id", VERSION_ID),
        _required("record_key", KEY),
        _required("load_id", sa.Integer),
        _required("file_id", sa.Integer),
        _required("position", sa.Integer),
        _required("source", KEY),
        _required("org_code", sa.Text),
        _required("kind", sa.Text),
        _required("record_id", KEY),
        _required("effective_date", sa.Date),
        _required("changed", KEY),
        _required("is_deleted", sa.Boolean),
        _required("is_cumulative", sa.Boolean),
        sa.Column("week_date", sa.Date),
        _required("marc", sa.LargeBinary),
    )
    op.create_index("ix_raw_record_record_key", "raw_record", ["record_key"])
    op.create_table(
        "raw_reject",
        _primary("version_id", VERSION_ID),
        _required("load_id", sa.Integer),
        _required("file_id", sa.Integer),
        _required("position", sa.Integer),
        _required("record_id", KEY),
        sa.Column("kind", sa.Text),
        _required("reason", sa.Text),
        sa.Column("marc", sa.LargeBinary),
        _required("raw", sa.LargeBinary),
    )
    op.create_index("ix_raw_reject_record_id", "raw_reject", ["record_id"])
    op.create_table(
        "raw_load_check",
        _primary("load_id", sa.Integer),
        _primary("ordinal", sa.Integer),
        _required("code", sa.Text),
        _required("description", sa.Text),
        _required("observed", sa.Text),
        _required("is_passed", sa.Boolean),
    )


def _create_stage() -> None:
    op.create_table(
        "stage_bib",
        _primary("version_id", VERSION_ID),
        sa.Column("title", sa.Text),
        sa.Column("issn", sa.Text),
        sa.Column("oclc_number", sa.Text),
        sa.Column("publisher", sa.Text),
        sa.Column("lccn", sa.Text),
        sa.Column("publication_dates", sa.Text),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        _required("is_serial", sa.Boolean),
        _required("is_print", sa.Boolean),
    )
    op.create_table(
        "stage_holdings",
        _primary("version_id", VERSION_ID),
        _required("location_code", KEY),
        sa.Column("call_number", sa.Text),
        sa.Column("title", sa.Text),
        sa.Column("issn", sa.Text),
        sa.Column("oclc_number", sa.Text),
        _required("is_serial", sa.Boolean),
        _required("is_print", sa.Boolean),
        _required("is_committed", sa.Boolean),
        sa.Column("statement", sa.Text),
        _required("statement_status", sa.Text),
        sa.Column("normalized_statement", sa.Text),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        _required("is_open", sa.Boolean),
        sa.Column("volume_count", sa.BigInteger),
        _required("gap_count", sa.Integer),
        sa.Column("receipt_status", sa.Text),
        sa.Column("general_retention", sa.Text),
        sa.Column("specific_retention", sa.Text),
        sa.Column("completeness", sa.Text),
        sa.Column("lending_policy", sa.Text),
        sa.Column("reproduction_policy", sa.Text),
        sa.Column("legacy_retention_code", sa.Text),
        sa.Column("is_permanent", sa.Boolean),
    )
    op.create_table(
        "stage_commitment",
        _primary("version_id", VERSION_ID),
        sa.Column("committed_statement", sa.Text),
        _required("is_partial", sa.Boolean),
        sa.Column("programs", sa.Text),
        sa.Column("commitment_date", sa.Date),
        sa.Column("retain_until", sa.Date),
        sa.Column("renewal_date", sa.Date),
        _required("is_perpetual", sa.Boolean),
        sa.Column("completeness_review", sa.Text),
        sa.Column("condition_review", sa.Text),
    )
    op.create_index("ix_stage_commitment_retain_until", "stage_commitment", ["retain_until"])
    op.create_table(
        "stage_link",
        _primary("version_id", VERSION_ID),
        _primary("ordinal", sa.Integer),
        _required("bib_key", KEY),
        sa.Column("bib_id", KEY),
        _required("holdings_key", KEY),
        _required("holdings_id", KEY),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_stage_link_bib_key", "stage_link", ["bib_key"])
    op.create_table(
        "stage_run",
        _primary("version_id", VERSION_ID),
        _primary("ordinal", sa.Integer),
        _required("is_committed", sa.Boolean),
        _required("section", sa.Text),
        _required("series", sa.Text),
        _required("level", sa.Text),
        _required("from_volume", sa.BigInteger),
        sa.Column("from_issue", sa.BigInteger),
        sa.Column("to_volume", sa.BigInteger),
        sa.Column("to_issue", sa.BigInteger),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        _required("text", sa.Text),
        _required("start_key", KEY),
        _required("stop_key", KEY),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_gap",
        _primary("version_id", VERSION_ID),
        _primary("ordinal", sa.Integer),
        _required("origin", sa.Text),
        _required("needs_review", sa.Boolean),
        _required("run_level", sa.Text),
        _required("caption", sa.Text),
        _required("series", sa.Text),
        _required("level", sa.Text),
        _required("from_volume", sa.BigInteger),
        sa.Column("from_issue", sa.BigInteger),
        sa.Column("to_volume", sa.BigInteger),
        sa.Column("to_issue", sa.BigInteger),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        _required("text", sa.Text),
        _required("start_key", KEY),
        _required("stop_key", KEY),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_finding",
        _primary("version_id", VERSION_ID),
        _primary("ordinal", sa.Integer),
        _required("code", KEY),
        _required("message", sa.Text),
        _required("excerpt", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_availability",
        _primary("version_id", VERSION_ID),
        _primary("ordinal", sa.Integer),
        _required("institution", sa.Text),
        _required("library", sa.Text),
        _required("location_name", sa.Text),
        _required("call_number", sa.Text),
        _required("status", sa.Text),
        sa.Column("item_count", sa.Integer),
        sa.Column("unavailable_count", sa.Integer),
        sa.Column("is_multi_volume", sa.Boolean),
        sa.Column("loan_count", sa.Integer),
        _required("location_code", KEY),
        sa.Column("priority", sa.Integer),
        _required("call_number_type", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stage_item",
        _primary("version_id", VERSION_ID),
        _required("load_id", sa.Integer),
        _required("file_id", sa.Integer),
        _required("source", KEY),
        _required("item_id", KEY),
        _required("holdings_id", KEY),
        _required("status", sa.Text),
        sa.Column("loss", sa.Text),
        _required("enumeration", sa.Text),
        _required("chronology", sa.Text),
        _required("year", sa.Text),
        _required("loan_count", sa.Integer),
        _required("is_suppressed", sa.Boolean),
        _required("operator", sa.Text),
        _required("happening_location", sa.Text),
        _required("holdings_operator", sa.Text),
        _required("holdings_happening_location", sa.Text),
        _required("bib_operator", sa.Text),
        _required("bib_happening_location", sa.Text),
    )
    op.create_index("ix_stage_item_item_id", "stage_item", ["item_id", "source"])


def _create_live() -> None:
    op.create_table(
        "live_record",
        _primary("record_key", KEY),
        _required("version_id", sa.BigInteger),
        _required("is_live", sa.Boolean),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "live_stock",
        _primary("source", KEY),
        _required("record_count", sa.BigInteger),
        _required("commitment_count", sa.BigInteger),
    )
    op.create_table(
        "live_title",
        _primary("bib_key", KEY),
        _required("source", KEY),
        _required("org_code", sa.Text),
        sa.Column("bib_id", KEY),
        sa.Column("version_id", sa.BigInteger),
        sa.Column("title", sa.Text),
        sa.Column("issn", KEY),
        sa.Column("oclc_number", KEY),
        _required("is_suppressed", sa.Boolean),
    )
    op.create_index("ix_live_title_bib_id", "live_title", ["bib_id"])
    op.create_index("ix_live_title_issn", "live_title", ["issn"])
    op.create_index("ix_live_title_oclc_number", "live_title", ["oclc_number"])
    op.create_table(
        "live_holdings",
        _primary("bib_key", KEY),
        _primary("holdings_key", KEY),
        _required("ordinal", sa.Integer),
        _required("source", KEY),
        sa.Column("bib_id", KEY),
        _required("holdings_id", KEY),
        _required("version_id", sa.BigInteger),
        sa.Column("bib_version_id", sa.BigInteger),
        _required("title_key", KEY),
        sa.Column("issn", KEY),
        sa.Column("oclc_number", KEY),
        _required("location_code", KEY),
        sa.Column("symbol", KEY),
        _required("is_serial", sa.Boolean),
        _required("is_committed", sa.Boolean),
        _required("is_suppressed", sa.Boolean),
    )
    op.create_index("ix_live_holdings_bib_id", "live_holdings", ["bib_id"])
    op.create_index("ix_live_holdings_holdings_id", "live_holdings", ["holdings_id"])
    op.create_index("ix_live_holdings_issn", "live_holdings", ["issn"])
    op.create_index("ix_live_holdings_oclc_number", "live_holdings", ["oclc_number"])
    op.create_index("ix_live_holdings_title_key", "live_holdings", ["title_key"])
    op.create_table(
        "live_item",
        _primary("version_id", VERSION_ID),
        _required("source", KEY),
        _required("item_id", KEY),
        _required("holdings_id", KEY),
    )
    op.create_index("ix_live_item_holdings_id", "live_item", ["holdings_id"])
    op.create_index("ix_live_item_item_id", "live_item", ["item_id"])
    op.create_table(
        "live_availability",
        _primary("bib_key", KEY),
        _primary("location_code", KEY),
        _required("source", KEY),
        sa.Column("bib_id", KEY),
        _required("institution", sa.Text),
        _required("call_number", sa.Text),
        _required("status", sa.Text),
        sa.Column("item_count", sa.Integer),
        sa.Column("unavailable_count", sa.Integer),
        sa.Column("is_multi_volume", sa.Boolean),
        sa.Column("loan_count", sa.BigInteger),
    )
    op.create_table(
        "live_change",
        _required("change_number", sa.Integer),
        _required("bib_key", KEY),
        sa.Column("title_key", KEY),
    )
    op.create_index("ix_live_change_change_number", "live_change", ["change_number"])
    op.create_table(
        "live_bookmark",
        _primary("reader", KEY),
        _required("change_number", sa.Integer),
        _required("fingerprint", sa.Text),
    )
    op.create_table(
        "live_setting",
        _primary("name", KEY),
        _required("value", sa.Text),
    )


def _create_policy() -> None:
    op.create_table(
        "policy_location",
        _primary("source", KEY),
        _primary("location_code", KEY),
        sa.Column("symbol", KEY),
        _required("is_suppressed", sa.Boolean),
    )
    op.create_table(
        "policy_suppression",
        _primary("source", KEY),
        _primary("kind", KEY),
        _primary("record_id", KEY),
    )
    op.create_table(
        "policy_rule",
        _primary("code", KEY),
        _required("severity", sa.Text),
        _required("summary", sa.Text),
    )


def _create_out() -> None:
    op.create_table(
        "out_lhr",
        _primary("title_key", KEY),
        _primary("holdings_key", KEY),
        _required("bib_key", KEY),
        _required("symbol", KEY),
        sa.Column("oclc_number", KEY),
        _required("is_oclc_blocked", sa.Boolean),
        _required("is_papr_blocked", sa.Boolean),
        _required("is_unplaced", sa.Boolean),
        _required("marc", sa.LargeBinary),
    )
    op.create_index("ix_out_lhr_holdings_key", "out_lhr", ["holdings_key"])
    op.create_table(
        "out_title",
        _primary("title_key", KEY),
        _primary("symbol", KEY),
        sa.Column("issn", KEY),
        sa.Column("oclc_number", KEY),
        _required("is_jrnl_blocked", sa.Boolean),
        _required("summary", sa.Text),
    )
    op.create_index("ix_out_title_issn", "out_title", ["issn"])
    op.create_index("ix_out_title_oclc_number", "out_title", ["oclc_number"])
    op.create_table(
        "out_title_gap",
        _required("title_key", KEY),
        _required("symbol", KEY),
        _required("origin", sa.Text),
        _required("needs_review", sa.Boolean),
        _required("run_level", sa.Text),
        _required("caption", sa.Text),
        _required("series", sa.Text),
        _required("level", sa.Text),
        _required("from_volume", sa.BigInteger),
        sa.Column("from_issue", sa.BigInteger),
        sa.Column("to_volume", sa.BigInteger),
        sa.Column("to_issue", sa.BigInteger),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        _required("text", sa.Text),
        _required("start_key", KEY),
        _required("stop_key", KEY),
    )
    op.create_index("ix_out_title_gap_title_key", "out_title_gap", ["title_key"])
    op.create_table(
        "out_finding",
        _required("scope", KEY),
        _required("scope_key", KEY),
        _required("bib_key", KEY),
        sa.Column("holdings_key", KEY),
        _required("code", KEY),
        _required("message", sa.Text),
        _required("excerpt", sa.Text),
    )
    op.create_index("ix_out_finding_bib_key", "out_finding", ["bib_key"])
    op.create_index("ix_out_finding_scope", "out_finding", ["scope", "scope_key"])


def _create_ledger() -> None:
    op.create_table(
        "ledger_batch",
        _primary("batch_id", sa.Integer),
        _required("receiver", KEY),
        _required("symbol", KEY),
        _required("sequence", sa.Integer),
        _required("label", sa.Text),
        _required("batch_date", sa.Date),
        _required("status", sa.Text),
        _required("note", sa.Text),
        sa.Column("failure", sa.Text),
        _required("title_count", sa.Integer),
        _required("withdrawal_count", sa.Integer),
        _required("counts", sa.JSON),
        _required("digest", sa.Text),
        _required("change_number", sa.Integer),
        _required("built_at", sa.DateTime),
        sa.Column("delivered_at", sa.DateTime),
        sa.UniqueConstraint("receiver", "symbol", "sequence", name="uq_ledger_batch_sequence"),
    )
    op.create_table(
        "ledger_file",
        _primary("batch_id", sa.Integer),
        _primary("path", KEY),
        _required("record_count", sa.Integer),
        _required("size", sa.BigInteger),
        _required("sha256", sa.Text),
        _required("is_uploadable", sa.Boolean),
        _required("attempt_count", sa.Integer),
        sa.Column("remote_name", sa.Text),
        sa.Column("sent_at", sa.DateTime),
    )
    op.create_table(
        "ledger_entry",
        _primary("entry_key", KEY),
        _primary("receiver", KEY),
        _primary("symbol", KEY),
        _required("digest", sa.Text),
        _required("is_withdrawn", sa.Boolean),
        sa.Column("content", sa.LargeBinary),
    )
    op.create_table(
        "ledger_member",
        _primary("entry_key", KEY),
        _primary("receiver", KEY),
        _primary("symbol", KEY),
        _primary("holdings_key", KEY),
        _required("title_key", KEY),
        _required("batch_id", sa.Integer),
    )
    op.create_index("ix_ledger_member_title_key", "ledger_member", ["title_key"])
    op.create_table(
        "ledger_event",
        _required("batch_id", sa.Integer),
        _required("entry_key", KEY),
        _required("action", sa.Text),
    )
    op.create_index("ix_ledger_event_entry_key", "ledger_event", ["entry_key"])
