"""Set volumes that someone is about to discard against what we hold and have promised to keep.

The giver may pulp whatever we call kept, so any doubt makes a volume one to check instead.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sqlalchemy import Connection

from sharedprint.analysis.copies import Copy, find_copies
from sharedprint.holdings import Coverage, parse_statement
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.ranges.series import Series

Verdict = Literal[
    "needed", "check", "already kept", "held uncommitted", "no commitment", "not held"
]


class Offer(NamedTuple):
    """A row of the spreadsheet. A fault is why it cannot be answered with certainty."""

    line: int
    title: str = ""
    issn: str | None = None
    oclc_number: str | None = None
    statement: str = ""
    faults: tuple[str, ...] = ()


@dataclass
class Answer:
    """Each offered volume is in one of the first five sets. `uncommitted` may overlap them."""

    offer: Offer
    our_title: str = ""
    fills_gaps: Coverage = NOTHING
    extends: Coverage = NOTHING
    kept: Coverage = NOTHING
    to_check: Coverage = NOTHING
    not_committed: Coverage = NOTHING
    uncommitted: Coverage = NOTHING
    is_held: bool = False
    is_in_doubt: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        if self.is_in_doubt:
            return "check"
        if self.fills_gaps or self.extends:
            return "needed"
        if self.to_check:
            return "check"
        if not self.is_held:
            return "not held"
        if not self.not_committed:
            return "already kept"
        return "no commitment" if self.not_committed - self.uncommitted else "held uncommitted"


def check(connection: Connection, offer: Offer) -> Answer:
    copies = find_copies(connection, offer.issn, offer.oclc_number)
    statement = parse_statement(offer.statement)
    answer = Answer(offer, next((copy.title for copy in copies if copy.title), ""))
    answer.is_held = bool(copies)
    doubts = [*offer.faults, *_conflicts(offer, copies)]
    if copies and not offer.statement:
        doubts.append("The row does not say which volumes are offered.")
    elif copies and statement.status != "clean":
        doubts.append(f"The offered holdings are unclear. {' '.join(statement.warnings)}")
    if copies and statement.coverage:
        _divide(answer, statement.coverage, copies)
    else:
        answer.notes = _what_we_promise(copies)
    if doubts:
        answer.is_in_doubt, answer.notes = True, doubts + answer.notes
        answer.to_check, answer.kept = answer.to_check | answer.kept, NOTHING
    return answer


def _conflicts(offer: Offer, copies: Sequence[Copy]) -> Iterator[str]:
    issns = {copy.issn for copy in copies if copy.issn} | set(filter(None, [offer.issn]))
    if len(issns) > 1:
        yield f"The numbers lead to more than one ISSN: {', '.join(sorted(issns))}."


def _what_we_promise(copies: Sequence[Copy]) -> list[str]:
    return [f"We have committed {c.promised.display()} in {c.name}." for c in copies if c.promised]


def _divide(answer: Answer, offered: Coverage, copies: Sequence[Copy]) -> None:
    doubts = [(copy, _doubt(offered, copy)) for copy in copies]
    sound = [copy for copy, doubt in doubts if not doubt]
    rest = _without(offered, (copy.committed for copy in sound))
    answer.kept = offered - rest
    answer.uncommitted = rest - _without(rest, (copy.uncommitted for copy in sound))
    unsure = NOTHING
    for copy, doubt in doubts:
        if doubt and (concerned := _concerned(rest, offered, copy)):
            answer.notes.append(f"Check {copy.name}: {doubt}.")
            unsure |= concerned if copy.is_committed else NOTHING
    answer.to_check, rest = unsure, rest - unsure
    committed = [copy for copy in copies if copy.is_committed]
    if committed:
        answer.fills_gaps = rest & _extent(offered, committed)
        answer.extends = rest - answer.fills_gaps
    else:
        answer.not_committed = rest
    answer.notes += [
        f"In {copy.name}, {loss.note}."
        for copy in sound
        for loss in copy.losses
        if rest & loss.volumes.in_terms_of(copy.promised)
    ]


def _without(volumes: Coverage, others: Iterable[Coverage]) -> Coverage:
    """One at a time, as each copy may number the title in its own way."""
    remaining = volumes
    for other in others:
        # Against the whole, whose dates can place years among volumes.
        remaining -= volumes & other
    return remaining


def _extent(offered: Coverage, copies: Sequence[Copy]) -> Coverage:
    """From the first committed volume to the last."""
    return Coverage(series for c in copies for series in c.promised.in_terms_of(offered)).extent


def _doubt(offered: Coverage, copy: Copy) -> str | None:
    return _mismatch(offered, copy) or copy.doubt


def _concerned(rest: Coverage, offered: Coverage, copy: Copy) -> Coverage:
    """The volumes that a doubtful copy may have."""
    if copy.is_unread or _mismatch(offered, copy):
        return rest
    return rest & (offered & (copy.committed if copy.is_committed else copy.uncommitted))


def _mismatch(offered: Coverage, copy: Copy) -> str | None:
    ours = copy.promised | copy.uncommitted
    if not offered.is_comparable(ours):
        return f"its numbering, {ours.display()}, cannot be matched with the offer's"
    pairs = ((a, b) for a in offered for b in ours.in_terms_of(offered) if a.scheme == b.scheme)
    if any(_dates_differ(one, other) or _dates_differ(other, one) for one, other in pairs):
        return f"its volumes, {ours.display()}, have other years than the offer's"
    return None


def _dates_differ(one: Series, other: Series) -> bool:
    """The same numbers in other years belong to another series, which nobody has named."""
    start, stop = other.spans[0][0], other.spans[-1][1]
    for position, date in one.dates.items():
        theirs = other.date_of(position)
        earliest = theirs.first if theirs else other.first_year
        latest = theirs.last if theirs else other.last_year
        # A year's grace, as libraries date a volume by its first issue or by its last.
        is_too_early = earliest and position >= start and date.last + 1 < earliest
        is_too_late = latest and position < stop and date.first - 1 > latest
        if is_too_early or is_too_late:
            return True
    return False
