"""Tables of what the gate found in each load, and of findings that a cataloguer has checked."""

from sqlalchemy import JSON, BigInteger, Boolean, Date, Integer, Table

from sharedprint.warehouse.tables.columns import metadata, optional, primary, required

# `warehouse.checks.Check` explains the columns.
check = Table(
    "raw_load_check",
    metadata,
    primary("load_id", Integer),
    primary("ordinal", Integer),
    required("code"),
    required("description"),
    required("observed"),
    optional("is_passed", Boolean),
    required("severity"),
    optional("suite"),
    optional("unexpected_count", BigInteger),
    optional("judged_count", BigInteger),
    optional("advice"),
    required("samples", JSON),
)

# A cataloguer's decision that a finding needs no change. It cannot be rebuilt from the records.
decision = Table(
    "raw_decision",
    metadata,
    primary("record_key"),
    primary("ordinal", Integer),
    required("source"),
    required("record_id"),
    required("code"),
    required("message"),
    required("excerpt"),
    required("text_digest"),  # of the record that the cataloguer saw
    required("is_in_force", Boolean),  # while the current record has that text
    required("checked_date", Date),
    required("note"),
)
