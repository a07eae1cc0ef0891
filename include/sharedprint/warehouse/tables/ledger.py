"""What each receiver has been sent."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Date,
    DateTime,
    Index,
    Integer,
    LargeBinary,
    Table,
    UniqueConstraint,
)

from sharedprint.warehouse.tables.columns import Key, metadata, optional, primary, required

batch = Table(
    "ledger_batch",
    metadata,
    primary("batch_id", Integer),
    required("receiver", Key),
    required("symbol", Key),  # for Melvyl the source; empty for JRNL
    required("sequence", Integer),
    required("label"),
    required("batch_date", Date),
    required("status"),  # see disclosure.ledger
    required("note"),
    optional("failure"),
    required("title_count", Integer),
    required("withdrawal_count", Integer),
    required("counts", JSON),
    required("digest"),  # a held batch's token; else of content that has no entries
    required("change_number", Integer),
    required("built_at", DateTime),
    optional("delivered_at", DateTime),
    required("is_resend", Boolean),
    required("follows", JSON),  # the symbols whose batches must go first
    optional("decision"),  # on a held batch
    UniqueConstraint("receiver", "symbol", "sequence", name="uq_ledger_batch_sequence"),
)

file = Table(
    "ledger_file",
    metadata,
    primary("batch_id", Integer),
    primary("path"),  # below the home folder
    required("record_count", Integer),
    required("size", BigInteger),
    required("sha256"),
    required("is_uploadable", Boolean),
    required("attempt_count", Integer),
    optional("remote_name"),
    optional("sent_at", DateTime),
)

# What a receiver has for one title, once every built batch has reached it.
entry = Table(
    "ledger_entry",
    metadata,
    # A bib key for Melvyl, JRNL's own key, else a title key. It comes first, or SQLite would take
    # the receiver for a narrow condition and read all that it has.
    primary("entry_key"),
    primary("receiver"),
    primary("symbol"),
    required("digest"),
    required("is_withdrawn", Boolean),
    optional("content", LargeBinary),  # what a later delete or change must quote
)

# The commitments in an entry.
member = Table(
    "ledger_member",
    metadata,
    primary("entry_key"),
    primary("receiver"),
    primary("symbol"),
    primary("holdings_key"),
    required("title_key", Key, index=True),
    required("batch_id", Integer),
    Index("ix_ledger_member_holdings_key", "holdings_key"),
)

# The commitments that a held batch would withdraw.
withdrawal = Table(
    "ledger_withdrawal",
    metadata,
    required("batch_id", Integer, index=True),
    required("holdings_key", Key),
    required("title_key", Key),
)

# Entries that are waiting for something. Every build looks at them, changed or not.
recheck = Table("ledger_recheck", metadata, primary("receiver"), primary("entry_key"))

event = Table(
    "ledger_event",
    metadata,
    required("batch_id", Integer),
    required("entry_key", Key, index=True),
    required("action"),  # added, changed or withdrawn
)

# What the last reconciliation of each symbol found.
difference = Table(
    "ledger_difference",
    metadata,
    required("receiver", Key),
    required("symbol", Key),
    optional("title_key", Key, index=True),
    optional("oclc_number", Key),
    optional("issn", Key),
    required("difference"),  # missing, extra or different
    required("detail"),
    required("checked_at", DateTime),
    required("last_batch_id", Integer),  # the last that had been built by then
)
