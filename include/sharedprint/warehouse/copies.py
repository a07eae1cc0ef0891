"""Fetch titles with their copies, and the other titles that may be the same, for `collection`."""

from collections import defaultdict
from collections.abc import Collection as Keys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.collection import Collection, Copy, Item, Shelf, read_shelf
from sharedprint.collection.identity import Identity, Match, find_matches, supersedes
from sharedprint.collection.items import is_on_shelf
from sharedprint.collection.wrong_title import link_to_other_title
from sharedprint.config import Config
from sharedprint.marc.packing import unpack
from sharedprint.marc.record import Record
from sharedprint.primo.statuses import read_statuses
from sharedprint.warehouse.bulk import rows_for
from sharedprint.warehouse.identities import identities_of, titles_by_number

_PARTNER_PREFIX = "partner:"

_COPIES = """
SELECT h.title_key, h.bib_key, h.holdings_key, h.ordinal, h.source, h.holdings_id, s.location_code,
  h.symbol, h.issn, h.oclc_number, s.is_committed, {is_suppressed}, own.marc, bib.marc,
  COALESCE(b.title, s.title), s.is_print AND b.is_print IS NOT FALSE
FROM {table} AS h CROSS JOIN stage_holdings AS s CROSS JOIN raw_record AS own
LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
LEFT JOIN raw_record AS bib ON bib.version_id = h.bib_version_id
WHERE h.title_key IN :keys AND s.version_id = h.version_id AND own.version_id = h.version_id
ORDER BY h.title_key, s.is_committed DESC, h.holdings_key, h.ordinal
"""
_OUR_COPIES = _COPIES.format(table="live_holdings", is_suppressed="h.is_suppressed")
_PARTNERS_COPIES = _COPIES.format(table="live_partner_holdings", is_suppressed="FALSE")

_ITEMS = """
SELECT DISTINCT live.source, live.holdings_id, i.item_id, COALESCE(i.loss, ''), i.enumeration,
  COALESCE(NULLIF(i.year, ''), i.chronology), i.status, i.is_suppressed
FROM live_item AS live CROSS JOIN stage_item AS i
WHERE live.holdings_id IN :keys AND i.version_id = live.version_id
  AND (i.enumeration <> '' OR i.status <> 'Not Charged' OR i.is_suppressed)
ORDER BY 3, 4, 5, 6, 7, 8
"""

_TITLES_BY_BIB = "SELECT DISTINCT bib_key, title_key FROM live_holdings WHERE bib_key IN :keys"


class StoredCopy(NamedTuple):
    """One holdings record under one title, light enough to pass to a worker process."""

    title_key: str
    bib_key: str
    holdings_key: str
    ordinal: int
    source: str
    holdings_id: str
    location_code: str
    symbol: str | None
    issn: str | None
    oclc_number: str | None
    is_committed: bool
    is_suppressed: bool
    marc: bytes
    bib_marc: bytes | None
    title: str | None = None
    is_print: bool = True
    items: tuple[Item, ...] = ()

    @property
    def is_partners(self) -> bool:
        return self.title_key.startswith(_PARTNER_PREFIX)

    def shelf(self, config: Config, day: date, doubt: str = "", bib: Record | None = None) -> Shelf:
        """`doubt` says why the copy may be of another title. `bib` saves unpacking it again."""
        source = config.sources.get(self.source)
        copy = Copy(
            key=self.holdings_key,
            name=f"{self.source} holdings {self.holdings_id}"
            f" at {self.location_code or 'no location'}",
            record=unpack(self.marc),
            bib=bib or (unpack(self.bib_marc) if self.bib_marc else None),
            location_code=self.location_code,
            symbol=self.symbol,
            is_suppressed=bool(self.is_suppressed),
            is_bound_with=self.ordinal > 0,
            identity_doubt=doubt,
            items=self.items,
            semicolon_is_gap=bool(source and source.semicolon_is_gap),
        )
        return read_shelf(copy, config, day)


class StoredTitle(NamedTuple):
    key: str
    identity: Identity
    copies: list[StoredCopy]

    @property
    def is_partners(self) -> bool:
        return self.key.startswith(_PARTNER_PREFIX)

    @property
    def is_committed(self) -> bool:
        return any(copy.is_committed for copy in self.copies)


Matches = list[tuple[StoredTitle, Match]]


@dataclass
class MatchedCopy:
    """A copy on one day. `match` is None if it is filed under the title itself."""

    stored: StoredCopy
    bib: Record | None
    match: Match | None
    config: Config
    day: date

    @property
    def is_sure(self) -> bool:
        return not (self.match and self.match.doubt)

    @cached_property
    def shelf(self) -> Shelf:
        """Read only when asked for, as most uncommitted copies never are."""
        doubt = self.match.doubt if self.match else ""
        return self.stored.shelf(self.config, self.day, doubt, self.bib)

    def advance(self, day: date) -> None:
        """Move on to a later day."""
        self.day, shelf = day, self.shelf
        if shelf.changes_on and shelf.changes_on <= day:
            self.shelf = shelf.on(day)


def matched_copies(
    title: StoredTitle | None, matches: Matches, config: Config, day: date
) -> list[MatchedCopy]:
    """A title's own copies, and then those of the titles that match it."""
    titles = [(title, None), *matches] if title else matches
    copies = [(copy, match) for each, match in titles for copy in each.copies]
    bibs = {marc: unpack(marc) if marc else None for marc in {copy.bib_marc for copy, _ in copies}}
    return [MatchedCopy(copy, bibs[copy.bib_marc], match, config, day) for copy, match in copies]


def by_library(copies: Iterable[MatchedCopy]) -> tuple[dict[str, Collection], set[str]]:
    """The committed copies under each symbol, ours first; and which of the symbols are ours."""
    committed = [copy for copy in copies if copy.stored.is_committed]
    ours = {copy.stored.symbol or "" for copy in committed if not copy.stored.is_partners}
    shelves = defaultdict(list)
    for copy in sorted(committed, key=lambda copy: copy.stored.is_partners):
        # A copy with no symbol counts under one of ours, not as another library.
        shelves[copy.stored.symbol or max(ours) or copy.stored.source].append(copy.shelf)
    partners = {copy.stored.symbol for copy in committed if copy.stored.is_partners}
    return {name: Collection(own) for name, own in shelves.items()}, shelves.keys() - partners


class Catalogue:
    """The titles fetched so far, with their neighbours: titles that share a number or a bib."""

    def __init__(self, connection: Connection, config: Config) -> None:
        self._connection = connection
        self._config = config
        self.titles: dict[str, StoredTitle] = {}
        self._keys_by_link: dict[str, set[str]] = defaultdict(set)

    def fetch(self, title_keys: Keys[str]) -> None:
        """These titles and their neighbours."""
        self._fetch_titles(title_keys)
        identities = [self.titles[key].identity for key in title_keys]
        bib_keys = {key for identity in identities for key in identity.bib_keys}
        for bib_key, title_key in rows_for(self._connection, _TITLES_BY_BIB, bib_keys):
            self._keys_by_link[bib_key].add(title_key)
        self._fetch_titles(self._look_up(identities))

    def fetch_by_number(self, identities: Keys[Identity]) -> None:
        """The titles that have these numbers, and their neighbours."""
        self.fetch(self._look_up(identities))

    def matches(self, wanted: Identity, but: str = "") -> Matches:
        """The fetched titles, with print copies, that are or may be the wanted one."""
        titles = [self.titles[key] for key in sorted(self._linked([wanted]) - {but})]
        if not titles:
            return []
        in_print = [title for title in titles if any(copy.is_print for copy in title.copies)]
        # Apart, so that no partner's record can change an answer about our own copies.
        sides = [
            {title.key: title.identity for title in in_print if title.is_partners == is_partners}
            for is_partners in (False, True)
        ]
        found = [find_matches(wanted, side) for side in sides if side]
        return [
            (self.titles[key], match if match.doubt else _checked(match, self.titles[key], titles))
            for side in found
            for key, match in side.items()
        ]

    def _look_up(self, identities: Keys[Identity]) -> set[str]:
        numbers = {number for identity in identities for number in identity.own_numbers}
        new = [number for number in numbers if number not in self._keys_by_link]
        self._keys_by_link.update(titles_by_number(self._connection, new))
        return self._linked(identities)

    def _linked(self, identities: Iterable[Identity]) -> set[str]:
        links = {link for each in identities for link in each.own_numbers | each.bib_keys}
        return {key for link in links for key in self._keys_by_link.get(link, ())}

    def _fetch_titles(self, title_keys: Keys[str]) -> None:
        keys = [key for key in title_keys if key not in self.titles]
        copies = copies_by_title(self._connection, keys)
        # A program's list of its members' holdings includes ours, which must not count twice.
        ours = {symbol.upper() for symbol in self._config.own_symbols}
        for key, identity in identities_of(self._connection, keys).items():
            own = copies.get(key, [])
            if key.startswith(_PARTNER_PREFIX):
                own = [copy for copy in own if copy.symbol not in ours]
            bib_keys = frozenset(copy.bib_key for copy in own)
            self.titles[key] = StoredTitle(key, identity._replace(bib_keys=bib_keys), own)


def _checked(match: Match, title: StoredTitle, others: Iterable[StoredTitle]) -> Match:
    """Doubt a match if the records give its number to another title.

    A match on the bib or on the current OCLC number stands.
    """
    number = match.basis.rpartition(" ")[2]
    if match.matched_by == "bib" or number in title.identity.numbers("oclc", "current"):
        return match
    doubt = f"only the {match.basis} matches, and "
    for marc in dict.fromkeys(copy.bib_marc for copy in title.copies):
        if marc and (tag := link_to_other_title(unpack(marc), number)):
            return match._replace(doubt=f"{doubt}its bib's {tag} gives that to another title")
    for other in others:
        is_owner = not other.is_partners and number in other.identity.numbers("oclc", "current")
        if is_owner and not supersedes(title.identity, other.identity):
            return match._replace(doubt=f"{doubt}another of our titles has that number")
    return match


def copies_by_title(
    connection: Connection, title_keys: Keys[str]
) -> Mapping[str, list[StoredCopy]]:
    """Committed copies first. A record that is bound with itself under one title is one copy."""
    partners = {key for key in title_keys if key.startswith(_PARTNER_PREFIX)}
    rows = rows_for(connection, _OUR_COPIES, set(title_keys) - partners)
    rows += rows_for(connection, _PARTNERS_COPIES, partners)
    items = items_by_holdings(connection, {row.holdings_id for row in rows})
    found: defaultdict[str, dict[str, StoredCopy]] = defaultdict(dict)
    for row in rows:
        copy = StoredCopy._make((*row, items.get((row.source, row.holdings_id), ())))
        found[copy.title_key].setdefault(copy.holdings_key, copy)
    return {key: list(copies.values()) for key, copies in found.items()}


def items_by_holdings(
    connection: Connection, holdings_ids: Keys[str]
) -> Mapping[tuple[str, str], tuple[Item, ...]]:
    """By source and holdings id."""
    found = defaultdict(list)
    rows = rows_for(connection, _ITEMS, holdings_ids)
    for source, holdings_id, *item, cell, is_suppressed in rows:
        status = _unsettled(cell) or ("suppressed" if is_suppressed else "")
        found[source, holdings_id].append(Item._make((*item, status)))
    return {key: tuple(items) for key, items in found.items()}


def _unsettled(cell: str) -> str:
    """The status in the cell, if any, that leaves it unclear whether the item is still held."""
    known, unknown = read_statuses(cell)
    claims = [status.name for status in known if "claim" in status.name.lower()]
    return next((text for text in (*claims, *unknown) if not is_on_shelf(text)), "")
