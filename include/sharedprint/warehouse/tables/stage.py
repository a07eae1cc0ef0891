"""What each version of a record says."""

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
)

commitment = Table(
    "stage_commitment",
    metadata,
    primary("version_id", VersionId),
    optional("committed_statement"),
    required("is_partial", Boolean),
    optional("programs"),
    optional("commitment_date", Date),
    optional("retain_until", Date, index=True),
    optional("renewal_date", Date),  # a year before it expires
    required("is_perpetual", Boolean),
    optional("completeness_review"),
    optional("condition_review"),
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

# Of a holdings record; or of an item with a loss, if its label says which volumes it is.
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
