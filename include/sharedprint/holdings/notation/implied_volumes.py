"""The volume that a typist leaves out before a further issue, as in "v.1:no.2,no.4" or "1:2,4"."""

from sharedprint.holdings.notation.chronology import YEAR_RANGE, whole_of
from sharedprint.holdings.notation.issue_or_volume import LEAP, REACH, BareNumber, is_issue
from sharedprint.holdings.notation.model import Place, Point
from sharedprint.holdings.notation.vocabulary import NO_CAPTION
from sharedprint.holdings.ranges.gaps import MONTHLY
from sharedprint.holdings.ranges.series import YEARS


def levels_left_out(points: list[Point], at: int, previous: Place, doubts: list[str]) -> int:
    """How many levels a point takes over from the issue before it."""
    point = points[at]
    if point.link == ";" and _could_be_next_issue(point, previous):
        doubts.append(f"{point.numbers[0]} follows a semicolon, but may be one more issue.")
    if point.link in ("", ";"):
        return 0
    if point.captions[0] is not NO_CAPTION:
        return _level_of_caption(point, previous, doubts)
    if previous.scheme.unit == YEARS:
        return 0 if point.numbers[0] in YEAR_RANGE else len(previous.last) - 1
    if point.role != "held" and len(point.numbers) == 1 and _names_no_volume(points, at):
        return len(previous.last) - 1
    if len(point.numbers) > 1:
        # In "v.9:no.10,12:pt.2" the part shows that 12 is an issue.
        ranks = previous.captions[0].rank, previous.captions[1].rank, point.captions[1].rank
        return int(ranks == (1, 2, 3))
    for depth in range(len(previous.last) - 1, 0, -1):
        volume, issue = previous.last[depth - 1 : depth + 1]
        bare = BareNumber(points, at, volume, issue, point.numbers[0], point.link == "-")
        verdict, is_certain = is_issue(bare)
        if not is_certain:
            reading = "an issue" if verdict else "a volume"
            doubts.append(f"{point.numbers[0]} could be an issue or a volume; read as {reading}.")
        if verdict:
            return depth
    return 0


def _names_no_volume(points: list[Point], at: int) -> bool:
    """Whether the list so far is only of issues, as in "v.4 (lacks no.7, 11)"."""
    for point in reversed(points[max(at - REACH, 0) : at]):
        if len(point.numbers) != 1 or (point.captions[0].text and point.captions[0].rank == 1):
            return False
        if not point.link:
            return True
    return False


def is_whole_number(point: Point, previous: Place) -> bool:
    """Whether a number, like the 549 of "v.131:no.1,3,549", is too high for a volume or issue."""
    if point.captions != [NO_CAPTION] or point.link != "," or point.periods:
        return False
    (volume, issue, *_), number = previous.last, point.numbers[0]
    return issue <= MONTHLY and max(2 * volume, volume + LEAP) < number < YEAR_RANGE.start


def _could_be_next_issue(point: Point, previous: Place) -> bool:
    (number, *lower), (volume, issue, *_) = point.numbers, previous.last
    is_volume = point.captions[0].text and point.captions[0].unit == previous.scheme.unit
    return not (lower or is_volume) and number != volume + 1 and 0 < number - issue <= MONTHLY


def _level_of_caption(point: Point, previous: Place, doubts: list[str]) -> int:
    """After "v.1:no.4", "no.6" is in v.1, unless its date is much later."""
    caption, above = point.captions[0], previous.captions
    if caption.unit == above[0].unit:
        return 0
    units = [each.unit if each.text else "" for each in above]
    if caption.unit not in units and caption.rank <= above[0].rank:
        return 0
    own, before = point.periods, previous.point.periods
    if own and before and point.link != "-" and whole_of(own).last > whole_of(before).last + 1:
        return 0
    if caption.unit in units:
        if own and before and _is_years_on(point, whole_of(own).last - whole_of(before).last):
            doubts.append(f"{caption.text}{point.numbers[0]} may lie in a later volume.")
        return units.index(caption.unit)
    doubts.append(f'"{caption.text}" was read as part of the volume before it.')
    return 1


def _is_years_on(point: Point, years: int) -> bool:
    """As in "v.1:no.1(1950)-no.60(1954)", where the volume was probably left unsaid."""
    return years > 1 and point.numbers[0] > MONTHLY
