"""Whether two libraries' statements mean the same pieces by the same numbers."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise

from sharedprint.collection.bib_cache import once_per_bib
from sharedprint.collection.shelf import Shelf
from sharedprint.holdings import Coverage
from sharedprint.holdings.ranges.dates import Date, is_annual
from sharedprint.holdings.ranges.series import YEARS, Series
from sharedprint.holdings.ranges.spans import OPEN, Position, Span, cut_after, ends_of, merge
from sharedprint.marc.description import years_of
from sharedprint.marc.record import Record

_NEW_SERIES = re.compile(
    r"\b(?:new ser|n\. ?s\.|ser(?:ies|\.) ?[2-9]|(?:2n?d|3r?d|[4-9]th|second|third) ser|n\. ?f\."
    r"|neue folge|nouv\w*\.? s[eé]r|nuova ser|nueva [sé]|numbering (?:begins again|restarts))",
    re.IGNORECASE,
)
_SPLIT_YEAR = re.compile(r"(?:1[5-9]|20)[0-9]{2} ?/ ?[0-9]{1,4}")
# How many years a journal may have paused, beyond what its own pace explains.
_LONGEST_PAUSE = 6


def has_several_series(shelves: Iterable[Shelf]) -> bool:
    """Whether the title's numbering began again, by any copy's statement or any bib."""
    return any(
        any(each.scheme.name for each in shelf.held.coverage if each.scheme.section == "main")
        or (shelf.copy.bib is not None and tells_of_new_series(shelf.copy.bib))
        for shelf in shelves
    )


@once_per_bib
def tells_of_new_series(bib: Record) -> bool:
    return any(map(_NEW_SERIES.search, bib.subfields("362", "a") + bib.subfields("515", "a")))


def in_other_years(one: Series, other: Series) -> bool:
    """Whether the same numbers have other years, which shows an unnamed second series."""
    if not (one.dates and other.dates):
        return False
    return any(not _fits(other, position, date) for position, date in one.dates.items())


def _fits(series: Series, position: Position, date: Date) -> bool:
    """Whether the series can have this date here. Libraries often differ by a year."""
    if known := series.date_of(position) or series.date_of(position[:1]):
        return known.first - 1 <= date.last and date.first <= known.last + 1
    if not series.calendar.allows(position, date):
        return False
    positions = series.calendar.positions
    at = bisect_left(positions, position)
    neighbours = [(each, series.dates[each]) for each in positions[max(at - 1, 0) : at + 1]]
    (start, first), (end, last) = neighbours[0], neighbours[-1]
    pace = max(2, 2 * (last.last - first.first) / max(end[0] - start[0], 1))
    return all(
        max(date.first - dated.last, dated.first - date.last)
        <= pace * abs(position[0] - each[0]) + _LONGEST_PAUSE
        for each, dated in neighbours
    )


def why_unsure(theirs: Series, ours: Series, *, has_series: bool) -> str:
    """Why numbers that agree may yet mean other pieces. Empty if nothing suggests so."""
    is_dated = theirs.dates and ours.dates
    if has_series and ours.scheme.unit != YEARS and not (ours.scheme.name or is_dated):
        return "the title has more than one series, and no years show which is meant"
    if not (theirs.part_captions and ours.part_captions):
        return ""
    small, large = sorted((theirs.part_captions, ours.part_captions), key=len)
    for volume, captions in small.items():
        pair = {captions[0], large.get(volume, ("",))[0]} if captions else set()
        if len(pair - {""}) > 1 and pair & {"pt.", "Teil ", "month"}:
            return "one divides a volume into parts or months, and the other into issues"
    return ""


def is_yet_to_come(theirs: Series, ours: Series, year: int) -> bool:
    """Whether undated volumes lie beyond where an open run can be by now, at its known pace."""
    if theirs.dates or not (ours.is_open and ours.dates):
        return False
    (start, first), (end, last) = ours.calendar.anchors[0], ours.calendar.anchors[-1]
    pace = max(1, (end[0] - start[0]) / max(last.last - first.first, 1))
    highest = max(filter(None, ends_of(theirs.spans[-1])))
    return highest[0] > end[0] + pace * (year - last.last + 1)


def outside_publication(volumes: Coverage, shelf: Shelf) -> bool:
    """Whether volumes are dated when the title did not appear, and the copy has no such dates."""
    if not volumes:
        return False
    begun, ceased = years_of(shelf.copy.bib) if shelf.copy.bib else (None, None)
    stated = shelf.held.coverage
    first = stated.first_year or begun
    last = stated.last_year or ceased or shelf.today.year
    is_early = first and not stated.first_year and (volumes.first_year or first) < first - 1
    is_late = not stated.last_year and (volumes.last_year or last) > last + 1
    return bool(is_early or is_late)


def has_split_years(text: str) -> bool:
    return bool(_SPLIT_YEAR.search(text))


def is_one_volume_a_year(series: Series) -> bool:
    """Only then does a run of volumes begin and end with a calendar year."""
    anchors = series.calendar.anchors
    is_plain = all(date.first == date.last for _, date in anchors)
    return len(anchors) > 1 and is_plain and all(is_annual(*pair) for pair in pairwise(anchors))


def edge_years(years: Coverage) -> Coverage:
    """The first and last year of each run of years."""
    return Coverage(
        series.holding(merge(edge for span in series.spans for edge in _edges(span)))
        for series in years
        if series.scheme.unit == YEARS
    )


def _edges(span: Span) -> Iterator[Span]:
    start, end = ends_of(span)
    yield start[:1], cut_after(start[:1])
    if end and span[1] != OPEN:
        yield end[:1], cut_after(end[:1])
