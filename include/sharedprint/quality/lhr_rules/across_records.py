"""Rules on a file of LHRs, which no single record can break."""

from sharedprint.findings import Finding, Rule
from sharedprint.holdings.fields.actions import is_committed
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.identifiers import oclc_numbers, unmarked_oclc_number
from sharedprint.quality.lhr_rules.location import symbol_of
from sharedprint.quality.lhr_rules.registry import OCLC, PAPR

ID_REPEATED = Rule(
    "lhr-id-repeated", "Two LHRs of one symbol in a file have the same 001.", "blocking", PAPR
)
OCLC_NUMBER_MOVES = Rule(
    "oclc-number-moves",
    "The LHRs of a file do not all have the OCLC number in the same field.",
    "blocking",
    OCLC,
)
SYMBOLS_MIXED = Rule("symbols-mixed", "A file holds the LHRs of more than one symbol.")
TITLE_REPEATED = Rule(
    "title-repeated", "Two LHRs have one OCLC number and one location.", "warning", PAPR
)


class RepeatedTitles:
    """Notices a second committed LHR of a title at one location, which CRL's checks refuse."""

    def __init__(self) -> None:
        self._first_ids: dict[tuple[str, ...], str] = {}

    def check(self, lhr: Record) -> list[Finding]:
        numbers = [number for place in oclc_numbers(lhr).values() for number in place]
        if not numbers or lhr.is_deleted or not is_committed(lhr):
            return []
        place = (numbers[0], symbol_of(lhr), *lhr.subfields("852", "b"), *lhr.subfields("852", "c"))
        first = self._first_ids.setdefault(place, lhr.record_id)
        if first == lhr.record_id:
            return []
        message = (
            f"Holdings record {first} has the same OCLC number and location, and CRL may refuse"
            " both. Join them, unless they are two copies."
        )
        return [TITLE_REPEATED.finding(message, numbers[0])]


class EarlierRecords:
    """What the records read so far require of the next one."""

    def __init__(self) -> None:
        self._positions_by_symbol: dict[str, dict[str, int]] = {}
        self._oclc_number_tags: set[str] = set()

    def check(self, lhr: Record, position: int) -> list[Finding]:
        symbol = symbol_of(lhr)
        findings = (
            self._new_symbol(symbol),
            self._repeated_id(symbol, lhr.record_id, position),
            self._moved_oclc_number(lhr),
        )
        return [finding for finding in findings if finding]

    def _new_symbol(self, symbol: str) -> Finding | None:
        first = next(filter(None, self._positions_by_symbol), "")
        if not first or not symbol or symbol in self._positions_by_symbol:
            return None
        message = f"The file began with {first}. Send {symbol} in a file of its own."
        return SYMBOLS_MIXED.finding(message, symbol)

    def _repeated_id(self, symbol: str, record_id: str, position: int) -> Finding | None:
        first = self._positions_by_symbol.setdefault(symbol, {}).setdefault(record_id, position)
        if first == position or not record_id:
            return None
        message = f"Record {first} has the same 001. Remove one, or give each its own number."
        return ID_REPEATED.finding(message, record_id)

    def _moved_oclc_number(self, lhr: Record) -> Finding | None:
        tags = set(oclc_numbers(lhr)) or ({"004"} if unmarked_oclc_number(lhr) else set())
        if not tags:
            return None
        if common := tags & (self._oclc_number_tags or tags):
            self._oclc_number_tags = common
            return None
        here, before = (" and ".join(sorted(each)) for each in (tags, self._oclc_number_tags))
        message = f"The OCLC number is in {here}, but earlier records have it in {before}."
        return OCLC_NUMBER_MOVES.finding(f"{message} Use one field throughout.", here)
