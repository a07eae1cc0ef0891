"""Whether a bare number after an issue is another issue or another volume.

In "5:1-6,8-12(1979),6-11(1980-1985)", 8-12 are issues and 6-11 are volumes. Each test below
gives a verdict or passes. When they all pass, the reading is a guess and is reported as one.
"""

from collections.abc import Callable
from dataclasses import dataclass

from sharedprint.holdings.notation.chronology import (
    whole_of,
)
from sharedprint.holdings.notation.model import Point
from sharedprint.holdings.notation.vocabulary import (
    NO_CAPTION,
)
from sharedprint.holdings.ranges.gaps import MONTHLY, WEEKLY
from sharedprint.holdings.ranges.series import PARTS

ISSUE, VOLUME = True, False
# How many points on either side are looked at. The limit keeps reading linear.
REACH = 30
# More issues than any volume but a daily's has.
LEAP = 2 * WEEKLY


@dataclass(slots=True)
class BareNumber:
    """A bare number, `points[at]`, and the volume and issue at which the point before it ended."""

    points: list[Point]
    at: int
    volume: int
    issue: int
    number: int
    ends_range: bool

    @property
    def range_end(self) -> Point:
        """The last point of the range that the number is in."""
        point, *rest = self.points[self.at : self.at + 2]
        return rest[0] if rest and rest[0].link == "-" and rest[0].numbers else point

    @property
    def written_volume(self) -> int:
        """The index of the nearest earlier point that spells out its volume."""
        earlier = range(self.at - 1, max(self.at - REACH, -1), -1)
        return next((at for at in earlier if len(self.points[at].numbers) > 1), self.at - 1)


def is_issue(bare: BareNumber) -> tuple[bool, bool]:
    """The reading, and whether it is certain."""
    for test in _TESTS:
        verdict = test(bare)
        if verdict is not None:
            return verdict, not (verdict and test is _by_habit) or _is_plausible_issue(bare)
    number = bare.number
    is_dated = bool(bare.points[bare.at - 1].periods)
    is_next_volume = number == bare.volume + 1 and (is_dated or not bare.ends_range)
    if bare.ends_range and bare.points[bare.at - 1].captions == [NO_CAPTION]:
        return 0 < number - bare.issue <= MONTHLY, False  # As its range began.
    is_low = bare.issue < number and bare.range_end.numbers[0] <= MONTHLY
    return is_low and not is_next_volume, False


def _is_plausible_issue(bare: BareNumber) -> bool:
    """Habit alone does not make issues of the 6-10 in "v.5:no.1-3,6-10"."""
    number, volume = bare.number, bare.volume
    if bare.ends_range or number <= volume:
        return True
    is_range = bare.range_end is not bare.points[bare.at]
    is_next_volumes = is_range and number == volume + 1 and not bare.range_end.periods
    return not (is_next_volumes or _is_high_for_an_issue(bare))


def _is_high_for_an_issue(bare: BareNumber) -> bool:
    """Whether the number is above 12, while no undoubted issue nearby is."""
    nearby = bare.points[max(bare.at - REACH, 0) : bare.at + REACH]
    issues = [bare.issue, *(each.numbers[1] for each in nearby if each.numbers[1:])]
    return max(issues) <= MONTHLY < bare.range_end.numbers[0]


def _by_dates_of_both(bare: BareNumber) -> bool | None:
    """Compare its date with the one before: a volume rarely lasts beyond the next year."""
    before = bare.points[bare.at - 1].periods
    own = before and (bare.points[bare.at].periods or bare.range_end.periods)
    if not before or not own or not whole_of(before).last or not own[0][0].first:
        return None
    elapsed = own[0][0].last - whole_of(before).last
    ahead = bare.number - bare.volume
    if ahead > 0 and (elapsed > 1 or (elapsed == ahead == 1 and not bare.ends_range)):
        return VOLUME
    if elapsed == 0 and bare.number > bare.issue and not 0 < ahead <= 2:
        return ISSUE
    return None


def _by_order(bare: BareNumber) -> bool | None:
    """Numbers rise, so often only one reading is left."""
    number, volume, issue = bare.number, bare.volume, bare.issue
    if volume < number <= issue:
        is_slip = number - volume > max(issue - number, WEEKLY)  # "89:5381-5668,5355"
        return ISSUE if is_slip else VOLUME
    if issue <= MONTHLY and WEEKLY < volume < number:
        return VOLUME
    is_whole_numbering = issue > volume + MONTHLY
    is_leap = issue <= MONTHLY and number > LEAP
    fits_issue = number > issue and ((number <= volume and not is_leap) or is_whole_numbering)
    return ISSUE if fits_issue else None


def _by_what_follows(bare: BareNumber) -> bool | None:
    """It is an issue if a later volume would otherwise be out of order."""
    highest = bare.number
    for point in bare.points[bare.at + 1 : bare.at + REACH]:
        if not point.numbers or not point.link or point.series:
            break
        names_volume = len(point.numbers) > 1 or point.captions[0].text
        if bare.volume <= point.numbers[0] < highest + bool(names_volume):
            return ISSUE if bare.number > bare.issue else None
        if names_volume:
            break
        if highest < point.numbers[0] <= MONTHLY * 2:
            highest = point.numbers[0]
    return None


def _by_neighbouring_volumes(bare: BareNumber) -> bool | None:
    """In "10:1-5,11-13,14:1" the numbers are just those of the volumes between."""
    is_range = bare.range_end is not bare.points[bare.at]
    is_marked_off = is_range or bare.points[bare.at - 1].periods
    if bare.ends_range or bare.number != bare.volume + 1 or not is_marked_off:
        return None
    following = bare.points[bare.at + 1 + is_range : bare.at + 2 + is_range]
    beyond = bare.range_end.numbers[0] + 1
    return VOLUME if any(p.numbers[1:] and p.numbers[0] == beyond for p in following) else None


def _by_own_dates(bare: BareNumber) -> bool | None:
    """One year covers one volume, and a span of years about as many volumes."""
    periods = bare.range_end.periods
    if not periods or bare.points[bare.at - 1].periods:
        return None
    date = whole_of(periods)
    first = _first_undated(bare)
    if not date.first or not first.numbers or bare.number <= bare.issue:
        return None
    if first.link == "-" or periods[-1][1] is None:
        return None
    years = date.last - date.first
    if years <= 1:
        is_one_volume = bare.ends_range or first is bare.points[bare.written_volume]
        is_near = not years and bare.number - bare.issue <= MONTHLY
        is_clear = is_near or bare.number != bare.volume + 1
        return ISSUE if is_one_volume and is_clear else None
    as_issue = abs(bare.volume - first.numbers[0] - years)
    as_volume = abs(bare.range_end.numbers[0] - first.numbers[0] - years)
    if min(as_issue, as_volume) <= 1 and abs(as_issue - as_volume) > 1:
        fits_issue = as_issue < as_volume
        # Not every title has one volume a year, so the years alone do not make an unlikely issue.
        is_unlikely = fits_issue and not bare.ends_range and _is_high_for_an_issue(bare)
        return None if is_unlikely else fits_issue
    return None


def _by_year_of_list(bare: BareNumber) -> bool | None:
    """In "5:1-4,6,8-9(1980)" one year closes a list that never leaves the issues of a monthly."""
    if _first_undated(bare) is not bare.points[bare.written_volume]:
        return None
    latest = bare.issue
    for point in bare.points[bare.at : bare.at + REACH]:
        if point.captions != [NO_CAPTION] or not latest < point.numbers[0] <= MONTHLY:
            break
        if point.periods:
            date = whole_of(point.periods)
            return ISSUE if 0 < date.first == date.last and point.periods[-1][1] else None
        latest = point.numbers[0]
    return None


def _first_undated(bare: BareNumber) -> Point:
    at = bare.at
    while at and bare.points[at].link and not bare.points[at - 1].periods:
        at -= 1
        if bare.at - at > REACH * 3:
            break
    return bare.points[at]


def _by_habit(bare: BareNumber) -> bool | None:
    """Judge by how the rest of the statement is typed."""
    points, number = bare.points, bare.number
    before, written = points[bare.at - 1], points[bare.written_volume]
    own = bare.range_end.periods
    if number <= bare.issue:
        return None
    if number == bare.volume + 1 > MONTHLY + 1:
        return VOLUME if before.periods or not bare.ends_range else None
    if before.periods:
        return None if bare.ends_range or own else VOLUME
    if len(written.captions) > 1 and all(caption.text for caption in written.captions):
        return None if _may_lack_its_caption(bare) else ISSUE
    if bare.ends_range and own and bare.issue > 1:
        return None
    if bare.ends_range:
        return ISSUE if bare.issue == 1 or number <= MONTHLY else None
    return VOLUME if _repeats_volumes(bare) else None


def _may_lack_its_caption(bare: BareNumber) -> bool:
    """After "v.9:no.2" a bare number is an issue, unless it leaps, is left open or takes years."""
    is_leap = bare.issue <= MONTHLY < bare.number - bare.issue
    if not bare.ends_range and (is_leap or bare.range_end.is_open):
        return bare.number - bare.volume <= MONTHLY
    for point in bare.points[bare.at : bare.at + REACH]:
        if point.captions[:1] != [NO_CAPTION]:
            return False
        if point.numbers[1:]:
            # This typist leaves out the captions of volumes, unless it is an issue in parts.
            return not bare.ends_range and point.captions[1].unit != PARTS
        if point.periods:
            date = whole_of(point.periods)
            return date.last - date.first > 1
    return False


def _repeats_volumes(bare: BareNumber) -> bool:
    """Whether this typist repeats the volume before each issue, as in "11:1-2,11:4"."""
    nearby = bare.points[max(bare.at - REACH, 0) : bare.at + REACH]
    volumes = [each.numbers[0] for each in nearby if each.numbers[1:] and each.link != "-"]
    return len(set(volumes)) < len(volumes)


_TESTS: tuple[Callable[[BareNumber], bool | None], ...] = (
    _by_dates_of_both,
    _by_order,
    _by_what_follows,
    _by_own_dates,
    _by_year_of_list,
    _by_habit,
    _by_neighbouring_volumes,
)
