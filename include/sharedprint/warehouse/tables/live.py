"""The current state, and the parts of the configuration that SQL needs."""

from sqlalchemy import BigInteger, Boolean, Date, Integer, Table

from sharedprint.warehouse.tables.columns import (
    Key,
    VersionId,
    metadata,
    optional,
    primary,
    required,
)

# The newest accepted version of each record. It is not live if deleted or left out of a full load.
record = Table(
    "live_record",
    metadata,
    primary("record_key"),
    required("version_id", BigInteger),  # the version that has its bytes and stage rows
    required("is_live", Boolean),
    optional("newest_id", BigInteger),  # the newest version itself, with its file and position
    sqlite_with_rowid=False,
)

# For a bib with holdings inside it, each load that gave its set, and until when that set stood.
holdings_set = Table(
    "live_set",
    metadata,
    primary("bib_key"),
    primary("load_id", Integer),
    optional("ended_on", Date),
    sqlite_with_rowid=False,
)

# Running totals, so that the gate need not count a whole source each week.
stock = Table(
    "live_stock",
    metadata,
    primary("source"),
    required("record_count", BigInteger),
    required("commitment_count", BigInteger),
)

# A live bib; or, with no version, a title known only from a holdings record's own 245.
title = Table(
    "live_title",
    metadata,
    primary("bib_key"),
    required("source", Key),
    required("org_code"),
    optional("bib_id", Key, index=True),
    optional("version_id", BigInteger),
    optional("title"),
    optional("issn", Key, index=True),
    optional("oclc_number", Key, index=True),
    required("is_suppressed", Boolean),
)

# A row per live holdings record and bib: a bound-with has several, from ordinal 0.
holdings = Table(
    "live_holdings",
    metadata,
    primary("bib_key"),
    primary("holdings_key"),
    required("ordinal", Integer),
    required("source", Key),
    optional("bib_id", Key, index=True),
    required("holdings_id", Key, index=True),
    required("version_id", BigInteger),
    optional("bib_version_id", BigInteger),
    # The OCLC number, under which two local bibs are one title; without one, the bib's key.
    required("title_key", Key, index=True),
    optional("issn", Key, index=True),
    optional("oclc_number", Key, index=True),
    required("location_code", Key),
    optional("symbol", Key),
    required("is_serial", Boolean),
    required("is_committed", Boolean),
    required("is_suppressed", Boolean),
)

item = Table(
    "live_item",
    metadata,
    primary("version_id", VersionId),
    required("source", Key),
    required("item_id", Key, index=True),
    required("holdings_id", Key, index=True),
)

# Computed from items. What a Primo extract says is in stage_availability.
availability = Table(
    "live_availability",
    metadata,
    primary("bib_key"),
    primary("location_code"),
    required("source", Key),
    optional("bib_id", Key),
    required("institution"),
    required("call_number"),
    required("status"),
    optional("item_count", Integer),
    optional("unavailable_count", Integer),
    optional("is_multi_volume", Boolean),
    optional("loan_count", BigInteger),
    optional("library"),
    optional("location_name"),
    optional("call_number_type"),
)

# Which titles each acceptance or withdrawal touched, kept until every receiver has seen it.
change = Table(
    "live_change",
    metadata,
    required("change_number", Integer, index=True),
    required("bib_key", Key),
    optional("title_key", Key),
)

bookmark = Table(
    "live_bookmark",
    metadata,
    primary("reader"),
    required("change_number", Integer),
    required("fingerprint"),
)

setting = Table("live_setting", metadata, primary("name"), required("value"))

location = Table(
    "policy_location",
    metadata,
    primary("source"),
    primary("location_code"),
    optional("symbol", Key),
    required("is_suppressed", Boolean),
)

suppression = Table(
    "policy_suppression", metadata, primary("source"), primary("kind"), primary("record_id")
)

rule = Table("policy_rule", metadata, primary("code"), required("severity"), required("summary"))
