"""Set volumes that someone is about to discard against what we hold and have promised to keep.

This finds which titles a row may mean. `collection` then answers for the volumes.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.collection import Collection, Comparison
from sharedprint.collection.comparison import read_offer
from sharedprint.collection.counts import Elsewhere, compare_elsewhere
from sharedprint.collection.identity import Identity, offered_identity
from sharedprint.collection.numbering import tells_of_new_series
from sharedprint.config import Config
from sharedprint.warehouse.bulk import rows_for
from sharedprint.warehouse.copies import Catalogue, MatchedCopy, Matches, by_library, matched_copies
from sharedprint.warehouse.staged_runs import OfferPlace, RunsByCopy, uncommitted_runs

_ROWS_PER_PAGE = 500
# So many answers are kept in memory, to be put back in the sheet's order.
_ROWS_SORTED = 20_000

_RELATIVES = """
SELECT DISTINCT i.value, i.role, t.title
FROM live_identifier AS i JOIN live_title AS t ON t.bib_key = i.bib_key
WHERE i.value IN :keys AND i.role IN ('earlier title', 'later title') AND t.title IS NOT NULL
  AND EXISTS (SELECT 1 FROM live_holdings AS h WHERE h.bib_key = i.bib_key)
ORDER BY 1, 2, 3
"""


class Offer(NamedTuple):
    """A row of the spreadsheet. A fault is why it cannot be answered with certainty."""

    line: int
    title: str = ""
    issn: str | None = None
    oclc_number: str | None = None
    statement: str = ""
    faults: tuple[str, ...] = ()
    sheet: str = ""


class Answer(NamedTuple):
    offer: Offer
    comparison: Comparison
    our_title: str
    matched_on: str
    notes: list[str]
    elsewhere: Elsewhere | None

    @property
    def verdict(self) -> str:
        return self.comparison.verdict


class _Copies:
    """The copies of the titles that a row may mean. Each is read when it is first needed."""

    def __init__(self, copies: Sequence[MatchedCopy], runs: RunsByCopy) -> None:
        self.ours = [copy for copy in copies if not copy.stored.is_partners]
        self.sure = [copy for copy in copies if copy.is_sure]
        self.our_title = next((copy.stored.title for copy in self.ours if copy.stored.title), "")
        bibs = {copy.bib for copy in self.ours if copy.bib}
        # If the numbering began again, a copy with other numbers may still be a match.
        self._runs = {} if any(map(tells_of_new_series, bibs)) else runs

    def bearing_on(self, statement: str) -> Collection:
        """Our copies, less uncommitted ones that surely have none of the offered volumes."""
        if self.ours and (place := OfferPlace.of(read_offer(statement).coverage)):
            near = [
                copy
                for copy in self.ours
                if not place.is_apart_from(self._runs.get(copy.stored.holdings_key, ()))
            ]
            found = Collection([copy.shelf for copy in near or self.ours[:1]])
            # One print copy shows that the title is held. A second series puts all in doubt.
            if any(shelf.is_print for shelf in found.shelves) and not found.has_several_series:
                return found
        return Collection([copy.shelf for copy in self.ours])


def check_offers(
    connection: Connection, config: Config, offers: Iterable[Offer], today: date
) -> Iterator[Answer]:
    """In the order given. A title's rows are answered together, so that it is read only once."""
    offers = iter(offers)
    while rows := list(islice(offers, _ROWS_SORTED)):
        numbers = [(offer.issn or "", offer.oclc_number or "") for offer in rows]
        places = sorted(range(len(rows)), key=numbers.__getitem__)
        answers: dict[int, Answer] = {}
        for start in range(0, len(rows), _ROWS_PER_PAGE):
            page = places[start : start + _ROWS_PER_PAGE]
            found = _check_page(connection, config, [rows[at] for at in page], today)
            answers.update(zip(page, found, strict=True))
        yield from (answers.pop(at) for at in range(len(rows)))


def _check_page(
    connection: Connection, config: Config, page: Sequence[Offer], today: date
) -> Iterator[Answer]:
    identities = [offered_identity(offer.issn, offer.oclc_number) for offer in page]
    catalogue = Catalogue(connection, config)
    catalogue.fetch_by_number(identities)
    relatives = _notes_on_relatives(connection, identities)
    runs = uncommitted_runs(connection, catalogue.titles)
    # A sheet often has a row for each volume of a title.
    for identity, rows in groupby(zip(identities, page, strict=True), itemgetter(0)):
        matches = _matches(catalogue, identity)
        copies = _Copies(matched_copies(None, matches, config, today), runs)
        notes = {note for number in identity.own_numbers for note in relatives.get(number, ())}
        yield from (_answer(offer, copies, sorted(notes), config) for _, offer in rows)


def _matches(catalogue: Catalogue, offered: Identity) -> Matches:
    """The titles that a row may mean, sure ones first, and those that match a sure one."""
    direct = catalogue.matches(offered)
    found = {title.key: (title, match) for title, match in direct}
    for title, match in direct:
        if not (match.doubt or title.is_partners):
            for other, further in catalogue.matches(title.identity, but=title.key):
                found.setdefault(other.key, (other, further))
    return sorted(found.values(), key=lambda pair: bool(pair[1].doubt))


def _notes_on_relatives(
    connection: Connection, identities: Iterable[Identity]
) -> dict[str, list[str]]:
    """By number. Volumes are often listed under the wrong one of a journal's names."""
    numbers = {number for identity in identities for number in identity.own_numbers}
    notes: dict[str, list[str]] = {}
    for number, role, title in rows_for(connection, _RELATIVES, numbers):
        notes.setdefault(number, []).append(f'This is the {role} of "{title}", which we hold.')
    return notes


def _answer(offer: Offer, copies: _Copies, notes: list[str], config: Config) -> Answer:
    best = copies.ours[0].match if copies.ours else None
    faults = [*offer.faults]
    if best and best.doubt:
        faults.append(f"This may be another title than ours: {best.doubt}.")
    comparison = copies.bearing_on(offer.statement).compare(offer.statement, faults)
    elsewhere = None
    if copies.sure and not offer.faults and any(each.partner for each in config.sources.values()):
        wanted = config.collection.wanted_copies
        elsewhere = compare_elsewhere(offer.statement, *by_library(copies.sure), wanted)
    return Answer(
        offer,
        comparison,
        our_title=copies.our_title,
        matched_on=best.basis if best else "",
        notes=comparison.notes + (notes if comparison.verdict != "already kept" else []),
        elsewhere=elsewhere,
    )
