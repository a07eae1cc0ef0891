"""A title's live holdings, with what is needed to make an LHR of each."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.disclosure.lhr import Placement, Title
from sharedprint.disclosure.moves import unreachable
from sharedprint.holdings.retention import translate
from sharedprint.marc import iso2709
from sharedprint.marc.packing import unpack
from sharedprint.marc.record import Record
from sharedprint.warehouse.bulk import page_rows
from sharedprint.warehouse.keys import source_of

_COPIES = """
SELECT due.key, h.holdings_key, h.bib_key, h.ordinal, h.source, h.holdings_id, h.bib_id,
  h.location_code, h.symbol, h.issn, h.oclc_number, h.is_committed, h.is_suppressed,
  own.marc, bib.marc
FROM due CROSS JOIN live_holdings AS h CROSS JOIN raw_record AS own
LEFT JOIN raw_record AS bib ON bib.version_id = h.bib_version_id
WHERE due.key BETWEEN :first AND :last AND h.{key} = due.key AND own.version_id = h.version_id
  AND {which}
ORDER BY due.key, h.holdings_key, h.ordinal
"""


class LiveCopy(NamedTuple):
    """One holdings record under one title."""

    holdings_key: str
    bib_key: str
    ordinal: int
    source: str
    holdings_id: str
    bib_id: str | None
    location_code: str
    symbol: str | None
    issn: str | None
    oclc_number: str | None
    is_committed: bool
    is_suppressed: bool
    marc: bytes
    bib_marc: bytes | None

    def record(self, config: Config) -> Record:
        """With any legacy retention code translated, as the LHR's 008 must have it."""
        return translate(unpack(self.marc), config.retention).record

    def title(self) -> Title:
        return Title(self.oclc_number, self.issn, unpack(self.bib_marc) if self.bib_marc else None)

    @property
    def id_suffix(self) -> str:
        """A bound-with is an LHR under each of its titles, and each needs its own 001."""
        return f"-{self.bib_id}" if self.ordinal else ""

    def placement(self, config: Config, symbol: str) -> Placement:
        rule = config.location(self.source, self.location_code)
        registered = rule.holding_location if rule and rule.symbol == symbol else ""
        source, is_shared_print = config.sources[self.source], config.symbols[symbol].shared_print
        return Placement(
            symbol, registered, source.campus_symbol, is_shared_print, source.semicolon_is_gap
        )

    def primary_symbol(self, config: Config) -> str:
        """Where the copy stands at OCLC in so far as it is not shared print. It may be empty."""
        if self.symbol and not config.symbols[self.symbol].shared_print:
            return self.symbol
        return config.campus_symbol(self.source)

    def is_under_shared_print_symbol(self, config: Config) -> bool:
        return bool(self.is_committed and self.symbol and config.symbols[self.symbol].shared_print)

    def has_left_campus_symbol(self, config: Config) -> bool:
        """Not while OCLC would be told of its leaving, but never of its arriving."""
        if not self.is_under_shared_print_symbol(config):
            return False
        return not unreachable(config, [self.primary_symbol(config)], self.symbol or "")


def copies_of(
    connection: Connection, page: Sequence[str], which: str, key: str = "title_key"
) -> Mapping[str, list[LiveCopy]]:
    """For a page of the scratch table `due`. A record bound with itself under one title is one."""
    rows_by_key = page_rows(connection, _COPIES.format(key=key, which=which), page)
    return {
        due_key: list({row[1]: LiveCopy(*row[1:]) for row in reversed(rows)}.values())[::-1]
        for due_key, rows in rows_by_key.items()
    }


class LhrWriter:
    """Frames the LHRs of one file. Two Voyager databases may well use the same 001."""

    def __init__(self) -> None:
        self._ids: set[bytes] = set()

    def write(self, lhr: Record, holdings_key: str) -> bytes:
        place = lhr.tags.index("001")
        own = lhr.values[place]
        attempt = 0
        while lhr.values[place] in self._ids:
            attempt += 1
            suffix = f"-{source_of(holdings_key)}{attempt if attempt > 1 else ''}"
            lhr.values[place] = own + suffix.encode()
        self._ids.add(lhr.values[place])
        return iso2709.write(lhr)
