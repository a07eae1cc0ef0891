"""Compare a registry's own copy with the ledger, title by title under each symbol."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sqlalchemy import Connection, delete, func, insert, select

from sharedprint.config import Config
from sharedprint.disclosure.downloads import Download, Holding, Listed
from sharedprint.disclosure.entries import Entry, lhrs_in
from sharedprint.disclosure.meaning import Meaning, contrasts, is_outside, meaning_of
from sharedprint.disclosure.moves import Place
from sharedprint.warehouse.bulk import key_pages, key_table, page_rows, run
from sharedprint.warehouse.database import now
from sharedprint.warehouse.tables import ledger

_KEYS = "SELECT entry_key FROM ledger_entry WHERE receiver = :receiver"
_ENTRIES = """
SELECT e.entry_key, e.symbol, e.content FROM due CROSS JOIN ledger_entry AS e
WHERE due.key BETWEEN :first AND :last AND e.entry_key = due.key AND e.receiver = :receiver
  AND NOT e.is_withdrawn
"""
_UNSENT = """
SELECT v.entry_key, b.symbol FROM ledger_batch AS b JOIN ledger_event AS v USING (batch_id)
WHERE b.receiver = :receiver AND (b.status IN ('built', 'waiting', 'failed') OR b.batch_id > :after)
"""
_IS_OURS = """
SELECT 1 FROM ledger_entry
WHERE entry_key = :entry_key AND receiver = :receiver AND symbol = :symbol AND NOT is_withdrawn
UNION ALL SELECT 1 FROM out_lhr WHERE title_key = :entry_key AND symbol = :symbol
"""
_TITLES_WITH = """
SELECT title_key FROM live_identifier
WHERE value = :value AND role IN ('current', 'additional', 'former') AND NOT is_partner ORDER BY 1
"""
_BLOCKED_LHRS = "SELECT marc FROM out_lhr WHERE title_key = :entry_key AND symbol = :symbol"
_ISSN = "SELECT MIN(issn) FROM live_holdings WHERE title_key = :entry_key"

Kind = Literal["missing", "extra", "different"]


class Difference(NamedTuple):
    symbol: str
    oclc_number: str | None
    difference: Kind
    detail: str
    issn: str | None
    # None for a title that we do not have.
    title_key: str | None


@dataclass
class Reconciliation:
    receiver: str
    symbols: Collection[str]
    differences: list[Difference] = field(default_factory=list)
    agreeing_count: int = 0
    # Titles that the registry has, and that a batch not yet sent would replace or delete.
    replaced_count: int = 0
    passed_over: Counter[str] = field(default_factory=Counter)
    absent_symbols: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        counts = Counter(row.difference for row in self.differences)
        kinds = ", ".join(f"{kind} {counts[kind]:,}" for kind in ("missing", "different", "extra"))
        compared = ", ".join(sorted(self.symbols)) or "none of our symbols"
        text = f"{self.receiver.upper()}, {compared}: agreeing {self.agreeing_count:,}, {kinds}."
        if self.replaced_count:
            text += f" Titles whose LHRs the next batch replaces: {self.replaced_count:,}."
        for reason, count in sorted(self.passed_over.items()):
            text += f" Passed over {count:,} {reason}."
        if self.absent_symbols:
            names = ", ".join(sorted(self.absent_symbols))
            text += f" Not compared: {names}. To compare a symbol, name it with --symbol."
        return text


def last_batch_id(connection: Connection) -> int:
    query = select(func.max(ledger.batch.c.batch_id)).where(ledger.batch.c.status != "held")
    return connection.scalar(query) or 0


class Reconciler:
    """The ledger must hold what the next batch would send, in the batches that follow `after`."""

    def __init__(
        self, connection: Connection, config: Config, receiver: str, download: Download, after: int
    ) -> None:
        self._connection, self._config, self._download = connection, config, download
        self._receiver = receiver
        self._unsent = {
            Place(*row) for row in run(connection, _UNSENT, receiver=receiver, after=after)
        }

    def compare(self, symbols: Collection[str]) -> Reconciliation:
        result = Reconciliation(self._receiver, symbols, passed_over=self._download.passed_over)
        theirs: defaultdict[Place, list[Holding]] = defaultdict(list)
        for holding, items in self._download.holdings.items():
            if holding.symbol in symbols:
                theirs[self._place_of(holding)].append(holding)
            else:
                result.passed_over["under our other symbols"] += len(items)
        for place, ours in self._ledger():
            if place.symbol in symbols:
                self._judge(result, place, theirs.pop(place, []), ours)
            elif place.symbol not in result.absent_symbols:
                result.absent_symbols.append(place.symbol)
        for place, holdings in theirs.items():
            blocked = run(self._connection, _BLOCKED_LHRS, **place._asdict()).scalars().all()
            self._judge(result, place, holdings, blocked, is_blocked=bool(blocked))
        result.differences.sort(key=lambda row: (row.symbol, int(row.oclc_number or 0), row.detail))
        return result

    def _ledger(self) -> Iterator[tuple[Place, list[bytes]]]:
        connection, receiver = self._connection, self._receiver
        with key_table(connection, "due", [_KEYS], receiver=receiver):
            for page in key_pages(connection, "due"):
                for rows in page_rows(connection, _ENTRIES, page, receiver=receiver).values():
                    for key, symbol, content in rows:
                        yield Place(key, symbol), [*lhrs_in(Entry("", content=content)).values()]

    def _place_of(self, holding: Holding) -> Place:
        """Ours with that number, current or former. PAPR's titles may be found by ISSN too."""
        symbol, number, issn = holding
        values = [number, *self._download.former_numbers.get(number or "", ())]
        for value in filter(None, [*values, issn if self._receiver == "papr" else None]):
            for key in [value, *run(self._connection, _TITLES_WITH, value=value).scalars()]:
                keys = {"entry_key": key, "symbol": symbol, "receiver": self._receiver}
                if run(self._connection, _IS_OURS, **keys).first():
                    return Place(key, symbol)
        return Place(number or issn or "", symbol)

    def _judge(
        self,
        result: Reconciliation,
        place: Place,
        holdings: list[Holding],
        lhrs: Sequence[bytes],
        is_blocked: bool = False,
    ) -> None:
        items = [item for each in holdings for item in self._download.holdings[each].values()]
        theirs, ours = (meaning_of(each, self._config) for each in (items, lhrs))
        is_unsent = place in self._unsent or (bool(lhrs) and self._has_no_collection(place.symbol))
        result.replaced_count += bool(items and is_unsent and not is_blocked)
        if not lhrs:
            if is_unsent or self._is_commitment(place, items, theirs):
                result.differences.append(_extra(place, theirs, holdings[0].issn, is_unsent))
            else:
                result.passed_over["under a campus symbol with no commitment"] += len(items)
        elif not items:
            if is_outside(ours, self._download.programs):
                result.passed_over["of our titles in programs that the list does not name"] += 1
            else:
                clauses = [f"it lacks {ours.run}", "the next batch sends it" * is_unsent]
                result.differences.append(self._difference(place, "missing", clauses))
        elif clauses := contrasts(theirs, ours, self._download.is_list) + self._strays(
            place, holdings
        ):
            outlook = "the next batch replaces it" * is_unsent
            clauses.append("ours cannot be sent; see `at_risk`" if is_blocked else outlook)
            result.differences.append(self._difference(place, "different", clauses))
        else:
            result.agreeing_count += 1

    def _difference(self, place: Place, kind: Kind, clauses: list[str]) -> Difference:
        detail = "; ".join(filter(None, clauses))
        sentence = f"{detail[0].upper()}{detail[1:]}."
        issn = run(self._connection, _ISSN, entry_key=place.entry_key).scalar()
        return Difference(place.symbol, _number_of(place), kind, sentence, issn, place.entry_key)

    def _has_no_collection(self, symbol: str) -> bool:
        """Then its files were never uploaded, and all are built again once it has one."""
        return self._receiver == "oclc" and not self._config.symbols[symbol].collection_id

    def _is_commitment(
        self, place: Place, items: Sequence[bytes | Listed], theirs: Meaning
    ) -> bool:
        is_listed = isinstance(items[0], Listed)
        return self._config.symbols[place.symbol].shared_print or is_listed or bool(theirs.promised)

    def _strays(self, place: Place, holdings: list[Holding]) -> list[str]:
        """A title that was found by its ISSN alone may be another."""
        return [
            f"OCLC number {each.oclc_number} there"
            for each in holdings
            if each.oclc_number
            and place.entry_key.isdecimal()
            and self._receiver == "papr"
            and self._place_of(each._replace(issn=None)) != place
        ]


def _extra(place: Place, theirs: Meaning, issn: str | None, is_unsent: bool) -> Difference:
    note = "the next batch withdraws it" if is_unsent else "we have no such commitment"
    number = _number_of(place)
    return Difference(place.symbol, number, "extra", f"It has {theirs.run}; {note}.", issn, number)


def _number_of(place: Place) -> str | None:
    return place.entry_key if place.entry_key.isdecimal() else None


def keep_result(connection: Connection, result: Reconciliation) -> None:
    """It replaces the last result for the symbols that were compared."""
    table = ledger.difference
    own = (table.c.receiver == result.receiver, table.c.symbol.in_(result.symbols))
    connection.execute(delete(table).where(*own))
    when = {"checked_at": now(), "last_batch_id": last_batch_id(connection)}
    if rows := [row._asdict() | when | {"receiver": result.receiver} for row in result.differences]:
        connection.execute(insert(table), rows)
