"""Doubts about how one range of a statement follows another."""

from collections.abc import Iterator
from itertools import pairwise

from sharedprint.holdings.notation.model import Range
from sharedprint.holdings.ranges.dates import Date, skips_months
from sharedprint.holdings.ranges.doubts import MONTHS_SKIPPED
from sharedprint.holdings.ranges.gaps import WEEKLY
from sharedprint.holdings.ranges.publication_pace import YEARS_DISAGREE
from sharedprint.holdings.ranges.series import YEARS
from sharedprint.holdings.ranges.spans import cut_after, cut_before

NEW_NUMBERING = "The numbering changes with no semicolon, so a gap there cannot be told."
LABEL_REACH = "It is unclear where the supplements or indexes end and the main run resumes."
WHICH_SERIES = "What is missing was taken to be in the last series named."
PAST_OPEN_END = "More is listed after an open range, which may not be open."
STARTS_AGAIN = "The numbering starts again: a second copy, or a new series."
LISTED_AGAIN = "Issues are listed of a volume already named, and may be all that is held of it."
ALTERNATIVE_DIFFERS = "but the main numbering says otherwise."


def check_alternative(ranges: list[Range], doubts: list[str]) -> None:
    for before, after in pairwise(ranges):
        if before.end.point.alternative:
            doubts += _doubts_from_alternative(before, after)


def check_sequence(ranges: list[Range], doubts: list[str]) -> None:
    opening, reached = ranges[0].start.scheme, ranges[0].end.last
    for before, after in pairwise(ranges):
        old, new, point = before.end.scheme, after.start.scheme, after.start.point
        is_labelled = new.section != opening.section
        if not is_labelled and after.end.last > reached:
            reached = after.end.last
        if point.role != "held":
            if not (point.link or point.series) and new.name != opening.name:
                doubts.append(WHICH_SERIES)
        elif point.link and old.section == new.section:
            is_extra = is_labelled and new.section != "main"
            if is_extra and (point.link == ";" or after.start.first > reached):
                doubts.append(LABEL_REACH)
            if old != new:
                if old.name == new.name and point.link == ",":
                    doubts.append(NEW_NUMBERING)
            elif after.start.first > before.end.last:
                if before.end.point.is_open:
                    doubts.append(PAST_OPEN_END)
            elif old.unit != YEARS:
                doubts += _doubts_on_going_back(before, after)


def _doubts_on_going_back(before: Range, after: Range) -> Iterator[str]:
    """A range that begins no later than the last one ended."""
    end, start = before.end, after.start
    if start.first < end.last and end.date and start.date and _is_later(start.date, end.date):
        yield YEARS_DISAGREE
    elif start.first == end.last:
        if len(end.last) == 1 and end.date and start.date and skips_months(end.date, start.date):
            yield MONTHS_SKIPPED
    elif len(start.point.numbers) < len(start.first):
        yield f"{start.first[-1]} was read as an issue, but comes after a higher one."
    elif start.first[1:] and before.start.first[0] < start.first[0] < end.last[0]:
        yield LISTED_AGAIN
    elif not (end.date and after.end.date) and len(start.first) == len(end.last) == 1:
        is_other_caption = start.point.captions[0] is not end.captions[0]
        if start.point.link == ";" and start.first == (1,):
            yield STARTS_AGAIN
        elif before.start is end and is_other_caption and start.first[0] <= WEEKLY:
            yield f"{start.first[0]} may be a part of {end.last[0]}, and not come before it."


def _is_later(date: Date, other: Date) -> bool:
    return 0 < other.first < date.first and other.last < date.last


def _doubts_from_alternative(before: Range, after: Range) -> Iterator[str]:
    """The two numberings should agree on whether anything lies between two ranges."""
    following = after.start.point.alternative or after.end.point.alternative
    is_whole = after.start.point.alternative or len(set(following)) > 1
    if (
        not (is_whole and before.end.scheme == after.start.scheme)
        or after.start.first < before.end.last
    ):
        return
    last, first = before.end.point.alternative[-1], following[0]
    stop, start = cut_after(before.end.last), cut_before(after.start.first)
    # Whether a volume has ended, or has only begun, cannot be told from the main numbering.
    may_adjoin = start <= stop or (len(stop) > 1 and start == (stop[0] + 1,))
    skips_volumes = start[0] > before.end.last[0] + 1
    if first > last + 1 and may_adjoin:
        skipped = f"{last + 1}" if first == last + 2 else f"{last + 1}-{first - 1}"
        yield f"The alternative numbering lacks {skipped}, {ALTERNATIVE_DIFFERS}"
    elif first == last + 1 and skips_volumes:
        yield f"The alternative numbering has no gap, {ALTERNATIVE_DIFFERS}"
