"""The ledger's unit: what one receiver has for one title under one symbol."""

import hashlib
from collections.abc import Mapping
from typing import Literal, NamedTuple

Action = Literal["added", "changed", "withdrawn"]


class Member(NamedTuple):
    """A commitment that a receiver is told of."""

    holdings_key: str
    title_key: str


class Entry(NamedTuple):
    digest: str
    members: frozenset[Member] = frozenset()
    content: bytes | None = None
    is_withdrawn: bool = False


class Change(NamedTuple):
    entry_key: str
    action: Action
    entry: Entry
    replaces_entry: bool


WITHDRAWN = Entry("withdrawn", is_withdrawn=True)

# A page of entries, by entry key and then by symbol.
Entries = Mapping[str, dict[str, Entry]]


def digest_of(*parts: bytes) -> str:
    return hashlib.blake2b(b"\x1d".join(parts), digest_size=16).hexdigest()


def pack_lhrs(lhrs: Mapping[str, bytes]) -> bytes:
    """An entry's content, from its packed LHRs by holdings key. This form is stored."""
    return b"\x1d".join(key.encode() + b"\x1d" + marc for key, marc in sorted(lhrs.items()))


def lhrs_in(entry: Entry | None) -> dict[str, bytes]:
    """The packed LHRs that were last sent, by holdings key."""
    parts = entry.content.split(b"\x1d") if entry and entry.content else []
    return {key.decode(): marc for key, marc in zip(parts[::2], parts[1::2], strict=True)}
