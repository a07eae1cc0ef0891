"""What arrived. Nothing else is needed to rebuild the stage and live layers."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Date,
    DateTime,
    Integer,
    LargeBinary,
    Table,
)

from sharedprint.warehouse.tables.columns import (
    Key,
    VersionId,
    metadata,
    optional,
    primary,
    required,
)

file = Table(
    "raw_file",
    metadata,
    primary("file_id", Integer),
    required("source", Key),
    required("name", Key),
    required("file_date", Date),
    required("role"),  # changes, full, deletes or items
    required("is_dated", Boolean),
    required("sha256"),
    required("size", BigInteger),
    required("path"),  # below the home folder
    required("archived_at", DateTime),
)

# A remote file's name, size and time, by which it is not fetched again.
sighting = Table("raw_sighting", metadata, primary("source"), primary("remote_stamp"))

load = Table(
    "raw_load",
    metadata,
    primary("load_id", Integer),
    required("source", Key),
    required("file_date", Date),
    required("is_full", Boolean),
    required("status"),  # staging, staged, accepted, held, withdrawn or replaced
    required("note"),
    required("staged_at", DateTime),
    optional("decided_at", DateTime),
    optional("change_number", Integer),  # under which it was accepted or withdrawn
    optional("is_cut_short", Boolean),  # a full load that therefore deletes nothing by absence
    optional("read_under"),  # a digest of the settings with which its files were read
)

# A part of a load that one worker stages: the versions of one kind between two ids.
piece = Table(
    "raw_piece",
    metadata,
    primary("load_id", Integer),
    primary("number", Integer),
    required("kind"),  # bibs, holdings or items; or records, for all three
    required("first_version_id", BigInteger),
    required("last_version_id", BigInteger),
    required("record_count", Integer),
    required("is_staged", Boolean),
)

load_file = Table(
    "raw_load_file",
    metadata,
    primary("load_id", Integer),
    primary("file_id", Integer),
    required("read_count", Integer),
    required("bib_count", Integer),
    required("holdings_count", Integer),
    required("delete_count", Integer),
    required("item_count", Integer),
    required("reject_count", Integer),
    required("unreadable_count", Integer),
    required("is_truncated", Boolean),
)

record = Table(
    "raw_record",
    metadata,
    primary("version_id", VersionId),  # see warehouse.keys
    required("record_key", Key, index=True),
    required("load_id", Integer),
    required("file_id", Integer),
    required("position", Integer),
    required("source", Key),
    required("org_code"),
    required("kind"),  # bib or holdings
    required("record_id", Key),
    required("effective_date", Date),
    required("changed", Key),  # the digits of 005
    required("is_deleted", Boolean),
    required("is_cumulative", Boolean),  # from a file of deletes, which repeats itself
    optional("week_date", Date),  # the file date, if such a delete beats an export of that date
    required("marc", LargeBinary),  # see marc.packing; empty with same_as
    # For a record that came unchanged, the earlier version whose bytes and stage rows it shares.
    optional("same_as", BigInteger),
)

# The holdings records and items that came inside a bib.
set_member = Table(
    "raw_set_member",
    metadata,
    primary("version_id", VersionId),
    required("bib_key", Key, index=True),
)

# Findings on how a record came, such as a repair, which the stored record no longer shows.
finding = Table(
    "raw_finding",
    metadata,
    primary("version_id", VersionId),
    primary("ordinal", Integer),
    required("code", Key),
    required("message"),
    required("excerpt"),
    sqlite_with_rowid=False,
)

reject = Table(
    "raw_reject",
    metadata,
    primary("version_id", VersionId),
    required("load_id", Integer),
    required("file_id", Integer),
    required("position", Integer),
    required("record_id", Key, index=True),
    optional("kind"),  # if it could be read
    required("reason"),
    optional("marc", LargeBinary),  # packed, if it could be read
    required("raw", LargeBinary),
)
