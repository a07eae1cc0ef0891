"""Arrive before leaving: a live commitment leaves one place only once it can be sent to the next.

A place is an entry at a receiver: a title under a symbol. A commitment moves when its OCLC number,
ISSN, bib, symbol or source changes. Each receiver says where its commitments belong now and what
stands in the way; this module alone decides which of them stay where they were.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sharedprint.config import Config
from sharedprint.disclosure import successors
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import Entries, Member
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.disclosure.successors import Commitment
from sharedprint.findings import Rule
from sharedprint.warehouse.bulk import Rows, key_pages, key_table, rows_for, run
from sharedprint.warehouse.keys import record_id_of

BLOCKED = "it has a blocking finding"

_SENT = """
SELECT m.holdings_key, m.title_key, m.entry_key, m.symbol, b.status = 'delivered'
FROM ledger_member AS m CROSS JOIN ledger_batch AS b
WHERE m.holdings_key IN :keys AND m.receiver = '{receiver}' AND b.batch_id = m.batch_id
"""
_MERGED = """
SELECT 1 FROM live_identifier AS i CROSS JOIN out_lhr AS l
WHERE i.value = :entry_key AND i.role = 'former' AND i.scheme = 'oclc' AND NOT i.is_partner
  AND i.title_key <> i.value AND l.title_key = i.title_key AND (l.symbol = :symbol OR :is_primary)
"""


class Place(NamedTuple):
    entry_key: str
    symbol: str


class Destination(NamedTuple):
    """Where a commitment belongs now, and why it cannot be sent there, if it cannot."""

    member: Member
    place: Place
    obstacle: str = ""
    # The receiver has no place for this title, so nothing is gained by waiting for one.
    is_hopeless: bool = False


class Departure(NamedTuple):
    """A commitment that the ledger has in a place where it no longer belongs."""

    member: Member
    place: Place


class Stay(NamedTuple):
    """`member` stays where it is, because `awaited` cannot be sent."""

    member: Member
    awaited: Commitment
    obstacle: str


# Gives the destinations for a page of the scratch table `due`, whose entries it is handed.
Survey = Callable[[Sequence[str], Entries], Iterable[Destination]]


@dataclass
class Moves:
    comparison: Comparison
    stays: defaultdict[Place, list[Stay]] = field(default_factory=lambda: defaultdict(list))
    # For each symbol, the others to which its commitments are moving. Their batches go first.
    follows: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    def keep(self, place: Place, rule: Rule, findings: Rows) -> set[Member]:
        """The commitments that stay in this place. Each gets a finding that says why."""
        receiver, stays = self.comparison.receiver, self.stays.get(place, ())
        where = " under ".join(filter(None, place))
        for awaited, obstacle in dict.fromkeys(stay[1:] for stay in stays):
            message = (
                f"{receiver.upper()} keeps what it had for {where} until holdings record"
                f" {record_id_of(awaited.holdings_key)} can be sent: {obstacle}."
            )
            keys = (place.entry_key, awaited.bib_key, awaited.holdings_key)
            add_findings(findings, receiver, *keys, [rule.finding(message, place.entry_key)])
            self.comparison.rechecks.add(place.entry_key)
        return {stay.member for stay in stays}

    def is_merged(self, place: Place) -> bool:
        """Whether its number is a former one of a title that the same symbol still has.

        Then nothing has left: in WorldCat both numbers are one record.
        """
        settings = self.comparison.config.symbols.get(place.symbol)
        keys = place._asdict() | {"is_primary": bool(settings and not settings.shared_print)}
        return run(self.comparison.connection, _MERGED, **keys).first() is not None

    def order_batches(self) -> None:
        for symbol, draft in self.comparison.drafts.items():
            draft.follows |= self.follows[symbol] - {symbol}


def unreachable(config: Config, origins: Iterable[str], symbol: str) -> str:
    """Why OCLC would hear of a commitment leaving these symbols, but never of it arriving."""
    heard = {name for name, settings in config.symbols.items() if settings.collection_id}
    is_reached = symbol in heard or heard.isdisjoint(origins)
    return "" if is_reached else f"{symbol} has no collection_id"


def sent_places(
    comparison: Comparison, receiver: str, holdings_keys: Collection[str]
) -> Mapping[Member, dict[Place, bool]]:
    """Where a receiver's ledger has these records, and whether that batch has been delivered."""
    places: defaultdict[Member, dict[Place, bool]] = defaultdict(dict)
    rows = rows_for(comparison.connection, _SENT.format(receiver=receiver), holdings_keys)
    for holdings_key, title_key, entry_key, symbol, is_delivered in rows:
        places[Member(holdings_key, title_key)][Place(entry_key, symbol)] = bool(is_delivered)
    return places


def plan_moves(
    comparison: Comparison, due: Sequence[str], survey: Survey, *, is_divisible: bool = True
) -> Moves:
    """Decide the moves among the entries that the queries in `due` name.

    A receiver with a record for each commitment sends those that stay along with the rest. With
    `is_divisible` false it has one summary for them all, so an entry where one stays is frozen.
    """
    departures, news = _survey(comparison, due, survey)
    planner = _Planner(comparison, departures, news)
    moves = planner.plan(closed=set())
    closed: set[Place] = set()
    while not is_divisible and closed != moves.stays.keys():
        closed = set(moves.stays)
        moves = planner.plan(closed)
    return moves


def _survey(
    comparison: Comparison, due: Sequence[str], survey: Survey
) -> tuple[list[Departure], dict[Member, Destination]]:
    """The departures, and the destinations of all but the commitments that are safely in place."""
    departures: list[Departure] = []
    news: dict[Member, Destination] = {}
    if comparison.is_first:
        return departures, news
    with key_table(comparison.connection, "due", due, receiver=comparison.receiver):
        for page in key_pages(comparison.connection, "due"):
            entries = comparison.entries(page)
            sent = {
                Departure(member, Place(key, symbol))
                for key, by_symbol in entries.items()
                for symbol, entry in by_symbol.items()
                for member in entry.members
            }
            for destination in survey(page, entries):
                in_place = Departure(destination.member, destination.place)
                if in_place in sent and not destination.obstacle:
                    sent.remove(in_place)
                else:
                    news[destination.member] = destination
            departures += sorted(sent)
    return departures, news


class _Planner:
    def __init__(
        self, comparison: Comparison, departures: list[Departure], news: dict[Member, Destination]
    ) -> None:
        self._comparison = comparison
        self._departures = dict.fromkeys(departures)
        self._news = news
        self._heirs = successors.heirs_of(comparison.connection, {d.member for d in departures})
        holdings_keys = {heir.holdings_key for heirs in self._heirs.values() for heir in heirs}
        self._sent = sent_places(comparison, comparison.receiver, holdings_keys)
        # A bound-with can leave several titles at once.
        self._leaving = Counter(d.member.holdings_key for d in departures if self._is_moving(d))

    def plan(self, closed: set[Place]) -> Moves:
        moves = Moves(self._comparison)
        for departure in self._departures:
            if stays := self._stays(departure, closed):
                moves.stays[departure.place] += stays
            else:
                moves.follows[departure.place.symbol] |= self._awaited_symbols(departure)
        return moves

    def _is_moving(self, departure: Departure) -> bool:
        """Else it is broken where it stands."""
        destination = self._news.get(departure.member)
        return destination is None or destination.place != departure.place

    def _stays(self, departure: Departure, closed: set[Place]) -> list[Stay]:
        member = departure.member
        heirs = self._heirs[member]
        if not self._is_moving(departure):
            fault = self._news[member].obstacle
            return [Stay(member, heir, fault) for heir in heirs if heir.member == member]
        stays, arrivals = [], 0
        for heir in heirs:
            obstacle = self._obstacle(departure, heir, closed)
            is_same_record = heir.holdings_key == member.holdings_key
            if not obstacle:
                arrivals += is_same_record and obstacle is not None
            elif is_same_record or successors.succeeds(self._comparison.connection, heir, member):
                stays.append(Stay(member, heir, obstacle))
        return stays if arrivals < self._leaving[member.holdings_key] else []

    def _obstacle(self, departure: Departure, heir: Commitment, closed: set[Place]) -> str | None:
        """Empty if the heir arrives with this build; None if there is no arrival to wait for."""
        comparison, destination = self._comparison, self._news.get(heir.member)
        is_elsewhere = heir.oclc_number and heir.title_key != departure.member.title_key
        if destination and destination.is_hopeless and is_elsewhere:
            return None
        origin = [departure.place.symbol] if comparison.receiver == "oclc" else []
        if heir.symbol and (obstacle := unreachable(comparison.config, origin, heir.symbol)):
            return obstacle
        if self._settled_places(heir):
            return None
        if destination is None:
            return _why_unplaced(heir, comparison.receiver)
        if destination.place in closed and destination.place != departure.place:
            return "its new title is held back too"
        return destination.obstacle

    def _settled_places(self, heir: Commitment) -> dict[Place, bool]:
        """Where the ledger has the heir already, and rightly."""
        return {
            place: is_delivered
            for place, is_delivered in self._sent.get(heir.member, {}).items()
            if (leaving := Departure(heir.member, place)) not in self._departures
            or not self._is_moving(leaving)
        }

    def _awaited_symbols(self, departure: Departure) -> set[str]:
        """Those under which an heir is arriving, or is in a batch that is not yet uploaded."""
        symbols = set()
        for heir in self._heirs[departure.member]:
            if settled := self._settled_places(heir):
                symbols |= {place.symbol for place, has_gone in settled.items() if not has_gone}
            elif (destination := self._news.get(heir.member)) and not destination.obstacle:
                symbols.add(destination.place.symbol)
        return symbols


def _why_unplaced(heir: Commitment, receiver: str) -> str:
    lacks_number = heir.symbol and not heir.oclc_number and receiver != "papr"
    return "it has no OCLC number" if lacks_number else BLOCKED
