"""Whether the numbers and years of a series fit a plausible pace of publication.

Most misreadings and typing errors show here, whatever their cause: a volume that lasts for
decades, years that go back, or a gap of more volumes than could have come out.
"""

from itertools import pairwise

from sharedprint.holdings.ranges.gaps import DAILY, WEEKLY
from sharedprint.holdings.ranges.series import NUMBERS, VOLUMES, Series
from sharedprint.holdings.ranges.spans import Position, intersect

# In years.
LONGEST_VOLUME = 5
# `_is_too_many` allows more to a title with hundreds of volumes.
MOST_VOLUMES_A_YEAR = 40
# How much faster than anywhere else a title may have come out during a gap.
_SPURT = 3
_YEARS_TO_JUDGE = 3

YEARS_DISAGREE = "The years do not rise with the numbers: a typing error, or a new series."
TOO_SLOW = "One volume lasts for many years, so the number of a later one may be left out."
TOO_FAST = "The numbers rise too fast for the years: a typing error, or another numbering."


def doubts_about_pace(series: Series) -> list[str]:
    """Doubt a series whose years go backwards, or whose numbers rise too fast or too slowly."""
    dates = series.dates
    start, *later = sorted(dates)
    is_usual = True
    for end in later:
        years = dates[end].last - dates[start].first
        if years < 0:
            return [YEARS_DISAGREE]
        # Nearly all are plainly plausible: a few volumes a year, or a few issues in a year or so.
        volumes = end[0] - start[0]
        is_odd = volumes > _SPURT * (years + 2) if volumes else years > LONGEST_VOLUME
        if is_odd or end[-1] > DAILY:
            is_usual = False
        start = end
    return [] if is_usual or series.scheme.section != "main" else _doubts_on_closer_look(series)


def _doubts_on_closer_look(series: Series) -> list[str]:
    doubts, leaps = [], []
    fastest = years_seen = 0.0
    for (start, first), (end, last) in pairwise(sorted(series.dates.items())):
        volumes, years = end[0] - start[0], last.last - first.first
        if (
            len(start) == len(end) == 2
            and start[1] > WEEKLY
            and end[1] - start[1] > DAILY * (years + 1)
        ):
            doubts += [TOO_FAST] if _is_periodical(series, end[0]) else []
        elif not volumes:
            if last.first - first.last > LONGEST_VOLUME and _is_periodical(series, start[0]):
                doubts.append(TOO_SLOW)
        elif volumes > _SPURT * (years + 2) and _leaps_a_gap(series, start, end):
            leaps.append((start[0], volumes / (years + 2)))
        else:
            fastest, years_seen = max(fastest, volumes / (years or 1)), years_seen + years
            if volumes > MOST_VOLUMES_A_YEAR and _is_too_many(
                series, end[0], volumes / (years + 1)
            ):
                doubts.append(TOO_FAST)
    for volume, pace in leaps:
        is_spurt = years_seen >= _YEARS_TO_JUDGE and pace > _SPURT * fastest
        if is_spurt or _is_too_many(series, volume, pace):
            doubts.append(TOO_FAST)
    return doubts


def _is_periodical(series: Series, volume: int) -> bool:
    """The parts and fascicles of a large work may well take decades."""
    return series.part_captions.get(volume, ("",))[0] in ("", NUMBERS)


def _leaps_a_gap(series: Series, start: Position, end: Position) -> bool:
    return not intersect([((start[0] + 1,), end[:1])], series.spans)


def _is_too_many(series: Series, volume: int, each_year: float) -> bool:
    is_volume = series.scheme.unit == VOLUMES and bool(series.caption)
    return is_volume and each_year > max(MOST_VOLUMES_A_YEAR, volume / 10)
