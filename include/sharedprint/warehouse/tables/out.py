"""What the current state gives for disclosure, refreshed for the titles that change."""

from sqlalchemy import Boolean, Index, LargeBinary, Table

from sharedprint.warehouse.tables.columns import (
    Key,
    metadata,
    optional,
    primary,
    required,
)

# A row per commitment and title, unless suppressed. With no symbol there is no record either.
lhr = Table(
    "out_lhr",
    metadata,
    primary("title_key"),
    primary("holdings_key"),
    required("bib_key", Key),
    required("symbol", Key),
    optional("oclc_number", Key),
    required("is_oclc_blocked", Boolean),
    required("is_papr_blocked", Boolean),
    required("marc", LargeBinary),
    Index("ix_out_lhr_holdings_key", "holdings_key"),
)

# A title's commitments at one symbol, taken together.
title = Table(
    "out_title",
    metadata,
    primary("title_key"),
    primary("symbol"),
    optional("issn", Key, index=True),
    optional("oclc_number", Key, index=True),
    required("is_jrnl_blocked", Boolean),
    required("summary"),  # JSON, see disclosure.summaries
)

# Findings that hold for as long as their cause does. Each step replaces those of its own scope.
finding = Table(
    "out_finding",
    metadata,
    required("scope", Key),  # lhr, or a receiver
    required("scope_key", Key),
    required("bib_key", Key, index=True),
    optional("holdings_key", Key),
    required("code", Key),
    required("message"),
    required("excerpt"),
    Index("ix_out_finding_scope", "scope", "scope_key"),
)
