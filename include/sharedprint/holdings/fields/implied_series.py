"""Which series a field belongs to when it names none, judged by the record's other fields."""

from dataclasses import replace
from itertools import pairwise

from sharedprint.holdings.notation.placing import READ_AS_NEW_SERIES
from sharedprint.holdings.notation.statement import Statement
from sharedprint.holdings.notation.vocabulary import NEW_SERIES_NAME
from sharedprint.holdings.ranges.coverage import Coverage
from sharedprint.holdings.ranges.dates import whole_years
from sharedprint.holdings.ranges.publication_pace import doubts_about_pace
from sharedprint.holdings.ranges.series import YEARS, Series

MAY_OMIT_SERIES = "It names no series, but may belong to the last one named."


def in_their_series(statements: list[Statement]) -> list[Statement]:
    """Put statements that name no series into the series that they continue.

    Current issues are often checked in as "v.32", though the run is "n.s. v.1-".
    """
    if named := [series for each in statements for series in each.coverage if series.scheme.name]:
        # With equal years, or none, the one that is catalogued last is the latest.
        latest = max(reversed(named), key=lambda series: series.first_year or 0)
        return [_continuing(latest, statement) for statement in statements]
    return _with_restart(statements)


def _continuing(latest: Series, statement: Statement) -> Statement:
    """Move a statement into the latest series if its numbers and years follow on from it."""
    own = _only_series(statement)
    if not own or own.scheme != latest.scheme._replace(name=""):
        return statement
    year, since = own.first_year, latest.first_year
    if not (year and since):
        is_issue = len(own.spans[0][0]) > 1 or len(own.spans[0][1]) > 1
        return statement.doubted(MAY_OMIT_SERIES) if latest.is_open and is_issue else statement
    if year <= since or not latest.calendar.allows(own.spans[0][0], whole_years(year, year)):
        return statement
    together = replace(latest, dates=latest.dates | own.dates)
    if doubts_about_pace(together) or not (latest.is_open or _is_near(latest, own, year)):
        return statement.doubted(MAY_OMIT_SERIES)
    return _renamed(statement, latest.scheme.name)


def _is_near(closed: Series, own: Series, year: int) -> bool:
    """Whether the numbers are close enough to continue a closed series.

    A title may go back to its old numbering, which is then far ahead of the new one.
    """
    years = year - (closed.last_year or year)
    return own.spans[0][0][0] - closed.spans[-1][1][0] <= 2 * max(years, 0) + 1


def _with_restart(statements: list[Statement]) -> list[Statement]:
    """Start a new series at a field whose v.1 is dated later than a higher volume before it."""
    for at, (one, other) in enumerate(pairwise(statements), 1):
        before, after = _only_series(one), _only_series(other)
        if not (before and after) or before.scheme != after.scheme or after.spans[0][0] != (1,):
            continue
        ended, begun = before.last_year, after.first_year
        if ended and begun and ended < begun and before.spans[-1][1] > (2,):
            later = [
                _renamed(each, NEW_SERIES_NAME) if (each.first_year or 0) >= begun else each
                for each in statements[at:]
            ]
            return [*statements[:at], later[0].doubted(READ_AS_NEW_SERIES), *later[1:]]
    return statements


def _only_series(statement: Statement) -> Series | None:
    held = list(statement.coverage)
    return held[0] if len(held) == 1 and held[0].scheme.unit != YEARS else None


def _renamed(statement: Statement, name: str) -> Statement:
    return replace(
        statement,
        coverage=in_series(name, statement.coverage),
        missing=in_series(name, statement.missing),
        unpublished=in_series(name, statement.unpublished),
    )


def in_series(name: str, pieces: Coverage) -> Coverage:
    """Put numbered pieces that name no series in this one."""
    if not pieces:
        return pieces
    return Coverage(
        replace(series, scheme=series.scheme._replace(name=series.scheme.name or name))
        if series.scheme.unit != YEARS
        else series
        for series in pieces
    )
