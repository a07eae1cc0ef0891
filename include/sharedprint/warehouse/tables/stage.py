"""Tables of parsed bibs, holdings, ranges and gaps: one set of rows for each record version."""

from sqlalchemy import BigInteger, Boolean, Date, Index, Integer, Table

from sharedprint.warehouse.tables.columns import (
    Key,
    VersionId,
    gap_columns,
    metadata,
    optional,
    primary,
    required,
    span_columns,
)

bib = Table(
    "stage_bib",
    metadata,
    primary("version_id", VersionId),
    optional("title"),
    optional("issn"),
    optional("oclc_number"),
    optional("publisher"),
    optional("lccn"),
    optional("publication_dates"),
    optional("first_year", Integer),
    optional("last_year", Integer),
    required("is_serial", Boolean),
    required("is_print", Boolean),
    optional("original_title"),  # in its own script
    required("is_suppressed", Boolean),  # by a mark in the record
)

holdings = Table(
    "stage_holdings",
    metadata,
    primary("version_id", VersionId),
    required("location_code", Key),
    optional("call_number"),
    optional("title"),
    optional("issn"),
    optional("oclc_number"),
    required("is_serial", Boolean),
    required("is_print", Boolean),
    required("is_committed", Boolean),
    optional("statement"),
    required("statement_status"),  # clean, warned, refused or absent
    optional("normalized_statement"),
    optional("first_year", Integer),
    optional("last_year", Integer),
    required("is_open", Boolean),
    optional("volume_count", BigInteger),
    required("gap_count", Integer),
    optional("receipt_status"),
    optional("general_retention"),
    optional("specific_retention"),
    optional("completeness"),
    optional("lending_policy"),
    optional("reproduction_policy"),
    optional("legacy_retention_code"),
    optional("is_permanent", Boolean),
    required("is_in_doubt", Boolean),  # whether the record gives any reason to doubt the copy
    required("is_suppressed", Boolean),  # by a mark in the record
    optional("owner_symbol"),  # 852 $a, read for partners only
)

commitment = Table(
    "stage_commitment",
    metadata,
    primary("version_id", VersionId),
    optional("committed_statement"),
    required("is_partial", Boolean),
    optional("programs"),
    optional("commitment_date", Date),
    optional("retain_until", Date),
    required("is_perpetual", Boolean),
    optional("completeness_review"),
    optional("condition_review"),
)

promise = Table(
    "stage_promise",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    optional("materials"),
    optional("volumes"),
    optional("volume_count", BigInteger),
    optional("programs"),
    optional("commitment_date", Date),
    optional("retain_until", Date),
    required("is_perpetual", Boolean),
    optional("level"),
    optional("doubt"),
    sqlite_with_rowid=False,
)

promise_program = Table(
    "stage_promise_program",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    primary("program"),
    sqlite_with_rowid=False,
)

review = Table(
    "stage_review",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("kind"),  # completeness or condition
    optional("materials"),
    optional("review_date", Date),
    optional("level"),
    optional("programs"),
    optional("conditions"),
    sqlite_with_rowid=False,
)

review_condition = Table(
    "stage_review_condition",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    primary("place", Integer),
    optional("term"),
    optional("note"),
    optional("volumes"),
    sqlite_with_rowid=False,
)

# See marc.identifiers. An ISSN has a hyphen, so a value alone is never ambiguous.
identifier = Table(
    "stage_identifier",
    metadata,
    primary("version_id", VersionId),
    primary("value"),
    required("scheme"),
    required("role"),
    sqlite_with_rowid=False,
)

# A record's word, in 773, 774 or 014, that the guest bib is bound in the host bib's volumes.
binding = Table(
    "stage_binding",
    metadata,
    primary("version_id", VersionId),
    primary("host_key"),
    primary("guest_key"),
    required("record_key", Key),
    optional("holdings_key", Key),  # if only this one of the host's holdings is meant
    Index("ix_stage_binding_host_key", "host_key"),
    Index("ix_stage_binding_guest_key", "guest_key"),
)

# A holdings record with no 004 is linked to its own key, so that it too belongs to a title.
link = Table(
    "stage_link",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("bib_key", Key, index=True),
    optional("bib_id", Key),
    required("holdings_key", Key),
    required("holdings_id", Key),
    sqlite_with_rowid=False,
)

run = Table(
    "stage_run",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("is_committed", Boolean),
    required("section"),  # main, supplement or index
    *span_columns(),
    sqlite_with_rowid=False,
)

gap = Table(
    "stage_gap",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    *gap_columns(),
    sqlite_with_rowid=False,
)

finding = Table(
    "stage_finding",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("code", Key),
    required("message"),
    required("excerpt"),
    sqlite_with_rowid=False,
)

availability = Table(
    "stage_availability",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("institution"),
    required("library"),
    required("location_name"),
    required("call_number"),
    required("status"),
    optional("item_count", Integer),
    optional("unavailable_count", Integer),
    optional("is_multi_volume", Boolean),
    optional("loan_count", Integer),
    required("location_code", Key),
    optional("priority", Integer),
    required("call_number_type"),
    sqlite_with_rowid=False,
)

item = Table(
    "stage_item",
    metadata,
    primary("version_id", VersionId),
    required("load_id", Integer),
    required("file_id", Integer),
    required("source", Key),
    required("item_id", Key),
    required("holdings_id", Key),
    required("status"),
    optional("loss"),  # missing, lost, damaged or withdrawn
    required("enumeration"),
    required("chronology"),
    required("year"),
    required("loan_count", Integer),
    required("is_suppressed", Boolean),
    required("operator"),
    required("happening_location"),
    required("holdings_operator"),
    required("holdings_happening_location"),
    required("bib_operator"),
    required("bib_happening_location"),
    Index("ix_stage_item_item_id", "item_id", "source"),
)
