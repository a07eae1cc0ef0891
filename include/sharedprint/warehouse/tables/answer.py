"""Which title each record belongs to, and what `collection` answers for each title.

A promise can end with no change to any record. So an answer is stored for each period in which
it holds, from `valid_from` to the day before `valid_until`, and the views select today's.
"""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Date, Index, Integer, Table

from sharedprint.warehouse.tables.columns import (
    Key,
    gap_columns,
    metadata,
    optional,
    primary,
    required,
    span_columns,
)

# Every number of a title: those of its bib, else those of its holdings records.
identifier = Table(
    "live_identifier",
    metadata,
    primary("bib_key"),
    primary("title_key"),
    primary("value"),
    required("scheme"),
    required("role"),
    required("is_partner", Boolean),
    Index("ix_live_identifier_value", "value", "role"),
    Index("ix_live_identifier_title_key", "title_key"),
    sqlite_with_rowid=False,
)

# A number that one of our records has as current, and another lists as merged into its own.
merge = Table("live_merge", metadata, primary("former_number"), required("oclc_number", Key))

# Only titles that have a relative in the warehouse.
family = Table(
    "live_family", metadata, primary("title_key"), required("family_key", Key, index=True)
)

partner = Table("policy_partner", metadata, primary("source"))

# Other libraries' commitments. They stay out of live_holdings, which the receivers read.
partner_holdings = Table(
    "live_partner_holdings",
    metadata,
    primary("bib_key"),
    primary("holdings_key"),
    required("ordinal", Integer),
    required("source", Key),
    required("holdings_id", Key),
    required("version_id", BigInteger),
    optional("bib_version_id", BigInteger),
    required("title_key", Key, index=True),  # never that of one of our titles
    optional("issn"),
    optional("oclc_number"),
    required("symbol", Key),
)


def _dated(name: str, *columns: Column[Any]) -> Table:
    period = (required("valid_from", Date), required("valid_until", Date))
    return Table(name, metadata, required("title_key", Key, index=True), *columns, *period)


def _title_columns() -> list[Column[Any]]:
    return [required("bib_key", Key), optional("issn", Key), optional("oclc_number", Key)]


stretch = _dated(
    "answer_stretch",
    *_title_columns(),
    required("state"),
    optional("reason"),
    required("section"),
    *span_columns(),
)

gap = _dated("answer_gap", *_title_columns(), required("symbol", Key), *gap_columns())

risk = _dated(
    "answer_risk", required("holdings_key", Key, index=True), required("reason"), required("detail")
)

# Only of a record with several promises, which may end on different days.
commitment = _dated(
    "answer_commitment",
    required("holdings_key", Key),
    optional("committed_statement"),
    required("is_partial", Boolean),
    optional("programs"),
    optional("commitment_date", Date),
    optional("retain_until", Date),
    required("is_perpetual", Boolean),
)

filler = _dated(
    "answer_filler",
    *_title_columns(),
    required("symbol", Key),
    required("gap"),
    required("origin"),
    required("fills"),
    required("is_whole_gap", Boolean),
    required("from_volume", BigInteger),
    optional("from_issue", BigInteger),
    optional("to_volume", BigInteger),
    optional("to_issue", BigInteger),
    required("copy_bib_key", Key),
    required("holdings_key", Key),
    required("matched_by"),
    required("matched_on"),
    optional("doubt"),
)

copy_count = _dated(
    "answer_copy_count",
    optional("title"),
    optional("issn", Key),
    optional("oclc_number", Key, index=True),
    required("library_count", Integer),
    required("libraries"),
    required("is_ours", Boolean),
    required("is_last_copy", Boolean),
    required("wanted_count", Integer),
    required("section"),
    *span_columns(),
)

comparison = _dated(
    "answer_comparison",
    *_title_columns(),
    required("partners"),
    optional("last_copy"),
    optional("kept_elsewhere"),
    optional("fills_partner_gaps"),
)

DATED = (stretch, gap, risk, commitment, filler, copy_count, comparison)

# The first day on which a title's answer changes. The receivers must then look at it again.
change = Table(
    "answer_change", metadata, primary("title_key"), required("changes_on", Date, index=True)
)

candidate = Table(
    "answer_candidate",
    metadata,
    primary("title_key"),
    required("bib_key", Key),
    required("holdings_key", Key),
    optional("issn"),
    required("copy_count", Integer),
    required("location_count", Integer),
    required("needs_review", Boolean),
    required("is_open", Boolean),
    optional("first_year", Integer),
    optional("last_year", Integer),
    optional("held", BigInteger),
    optional("missing", BigInteger),
    optional("shared", BigInteger),
    # What open runs add to `held` and `shared` in each year after the one counted.
    required("held_yearly", Integer),
    required("shared_yearly", Integer),
    required("counted_year", Integer),
)
