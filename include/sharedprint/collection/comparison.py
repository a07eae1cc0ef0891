"""Set volumes that someone is about to discard against what we hold and have promised to keep.

The giver may pulp whatever we call kept, so any doubt makes a volume one to check instead.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from sharedprint.collection import numbering
from sharedprint.collection.evidence import together
from sharedprint.collection.shelf import Shelf, pieces_of
from sharedprint.holdings import Coverage, Statement, parse_statement
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.ranges.dates import DECEMBER, Date
from sharedprint.holdings.ranges.series import YEARS, Series
from sharedprint.holdings.ranges.spans import Span, ends_of

Verdict = Literal[
    "needed", "check", "already kept", "held uncommitted", "no commitment", "not held"
]


@dataclass
class Comparison:
    """Each offered volume is in one of the first five sets. `uncommitted` may overlap them."""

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


class _Match(NamedTuple):
    """What one copy has of an offer, in the offer's numbering."""

    kept: Coverage = NOTHING
    spare: Coverage = NOTHING
    unsure: Coverage = NOTHING
    # Why its numbering may not match the offer's. Doubts about the copy itself are on its shelf.
    reason: str = ""


def compare(
    shelves: Sequence[Shelf], text: str, faults: Sequence[str], *, has_series: bool
) -> Comparison:
    """`faults` are sentences on what is wrong with the offer. Any one makes the verdict a check."""
    in_print = [shelf for shelf in shelves if shelf.is_print]
    offer = read_offer(text)
    result = Comparison(is_held=bool(in_print))
    doubts = [*faults]
    if in_print and not text:
        doubts.append("The row does not say which volumes are offered.")
    elif in_print and (offer.status != "clean" or not offer.coverage):
        doubts.append(f"The offered holdings are unclear. {' '.join(offer.warnings)}")
    if in_print and offer.coverage:
        _divide(result, offer, in_print, has_series=has_series)
    else:
        result.notes = [
            f"We have committed {shelf.promised.display()} in {shelf.copy.name}."
            for shelf in in_print
            if shelf.promised
        ]
    if doubts:
        result.is_in_doubt, result.notes = True, doubts + result.notes
        result.to_check, result.kept = result.to_check | result.kept, NOTHING
    # We do not hold these, so they are displayed with the offer's own issue numbers.
    result.fills_gaps, result.extends = result.fills_gaps.listed(), result.extends.listed()
    result.to_check, result.not_committed = result.to_check.listed(), result.not_committed.listed()
    return result


@lru_cache(maxsize=1024)
def read_offer(text: str) -> Statement:
    """A sheet with a row for each volume says "v.3" many times. Do not change the result."""
    return parse_statement(text)


def _divide(
    result: Comparison, offer: Statement, shelves: Sequence[Shelf], *, has_series: bool
) -> None:
    offered = offer.coverage
    matches = [(shelf, _match(offer, shelf, has_series=has_series)) for shelf in shelves]
    result.kept = offered & together(match.kept for _, match in matches)
    rest = offered - result.kept
    if not rest:
        return
    result.uncommitted = rest & together(match.spare for _, match in matches)
    result.to_check = rest & together(m.unsure for shelf, m in matches if shelf.is_committed)
    wanted = rest - result.to_check
    if committed := [shelf for shelf in shelves if shelf.is_committed]:
        # From the first committed volume to the last.
        extent = together(each.held.committed.in_terms_of(offered) for each in committed).extent
        result.fills_gaps = wanted & extent
        result.extends = wanted - result.fills_gaps
    else:
        result.not_committed = wanted
    result.notes = [
        note for shelf, match in matches for note in _notes(shelf, match, offered, rest)
    ]


def _notes(shelf: Shelf, match: _Match, offered: Coverage, rest: Coverage) -> Iterator[str]:
    stated, name = shelf.held.coverage, shelf.copy.name
    # Skip the intersection for a copy that cannot be matched at all: there may be many.
    if unsure := rest if match.unsure is offered else match.unsure & rest:
        is_placed = not unsure.unmatched_in(stated)
        reasons = shelf.doubts_about(stated & unsure if is_placed else stated)
        reasons = [*filter(None, [match.reason, *reasons])] or shelf.doubts_about(stated)
        yield f"Check {name}: {'; '.join(reasons)}."
    if shelf.present is not stated:
        yield from (f"In {name}, {each}." for each in shelf.losses_among(stated & rest))


def _match(offer: Statement, shelf: Shelf, *, has_series: bool) -> _Match:
    offered, stated = offer.coverage, shelf.held.coverage
    if reason := _mismatch(offered, shelf, has_series=has_series):
        return _Match(unsure=offered, reason=reason)
    shared = offered & stated
    if numbering.outside_publication(shared, shelf):
        return _Match(
            unsure=offered, reason="the offer has years in which the title did not appear"
        )

    def offered_in(part: Coverage) -> Coverage:
        return shared if part is stated else offered & part

    kept, spare = offered_in(shelf.kept), offered_in(shelf.spare)
    if shelf.is_unread:
        return _Match(kept, spare, offered - kept)
    # In a committed copy, only what was promised is worth checking.
    maybe = offered_in(shelf.doubtful if shelf.is_committed else shelf.present - shelf.spare)
    if maybe:
        maybe -= _beyond_our_months(offered, stated)
    if (sure := kept | spare) and (edges := sure & _unsure_years(offer, shelf)):
        reason = "its run may have only a part of its first or last year"
        unsure = maybe | (edges & kept if shelf.is_committed else edges)
        return _Match(kept - edges, spare - edges, unsure, reason)
    return _Match(kept, spare, maybe)


def _mismatch(offered: Coverage, shelf: Shelf, *, has_series: bool) -> str:
    """Why the copy's numbers may not mean the same pieces as the offer's, or nothing."""
    ours = shelf.held.coverage
    # A whole run of volumes may translate into years though a part of it does not.
    parts = [p for p in (shelf.kept, shelf.doubtful, shelf.spare) if p is not ours and p]
    for part in (ours, *parts):
        if not offered.is_comparable(part.in_terms_of(offered)):
            return f"its numbering, {ours.display()}, cannot be matched with the offer's"
    alike = {series.scheme: series for series in ours}
    for theirs in offered.in_terms_of(ours):
        series = alike.get(theirs.scheme)
        is_by_year = series is not None and theirs.dates is series.dates
        if series is None or is_by_year:
            continue
        if numbering.in_other_years(theirs, series) or numbering.in_other_years(series, theirs):
            return f"its volumes, {ours.display()}, have other years than the offer's"
        if reason := numbering.why_unsure(theirs, series, has_series=has_series):
            return reason
        if numbering.is_yet_to_come(theirs, series, shelf.today.year):
            return "its run is open, but can hardly have reached these volumes"
    return ""


def _unsure_years(offer: Statement, shelf: Shelf) -> Coverage:
    """Where the match is by year: the years of which the copy may have only a part.

    2000/2001 is not the 2001 edition, and v.7(1955) may be one of that year's two volumes.
    """
    offered, stated = offer.coverage, shelf.held.coverage
    if not any(series.scheme.unit == YEARS for series in (*offered, *stated)):
        return NOTHING
    is_split = numbering.has_split_years(shelf.held.statement)
    is_offer_split = numbering.has_split_years(offer.text)
    edges = []
    for part in (shelf.kept, shelf.spare):
        for series in part:
            is_years = series.scheme.unit == YEARS
            is_even = is_years or numbering.is_one_volume_a_year(series)
            if is_even and not (is_split or is_offer_split):
                continue
            years = Coverage([series]) if is_years else Coverage([series]).in_terms_of(offered)
            unsure = offered & numbering.edge_years(years)
            if is_offer_split and is_even:
                unsure -= together(piece for piece in pieces_of(offered) if piece <= years)
            edges.append(unsure)
    return together(edges)


def _beyond_our_months(offered: Coverage, stated: Coverage) -> Coverage:
    """Offered issues that are dated after our run stops, or before it starts."""
    ours = {series.scheme: series for series in stated}
    return Coverage(
        theirs.holding([span for span in theirs.spans if _is_beyond(theirs, span, series)])
        for theirs in offered
        if (series := ours.get(theirs.scheme)) and theirs.dates
    )


def _is_beyond(theirs: Series, span: Span, ours: Series) -> bool:
    start, end = ends_of(span)
    first, last = theirs.dates.get(theirs.stated_start(start)), theirs.dates.get(end or ())
    our_first = ours.dates.get(ours.spans[0][0])
    our_last = ours.dates.get(ends_of(ours.spans[-1])[1] or ())
    return _is_before(our_last, first) or _is_before(last, our_first)


def _is_before(one: Date | None, other: Date | None) -> bool:
    if not (one and other and one.months and other.months):
        return False
    is_in_months = max(*one.months, *other.months) <= DECEMBER
    return is_in_months and (one.last, one.months[-1]) < (other.first, other.months[0])
