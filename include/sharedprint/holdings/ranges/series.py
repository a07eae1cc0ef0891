"""What is held under one unbroken system of numbering."""

from collections.abc import Reversible, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal, NamedTuple, TypeVar

from sharedprint.holdings.ranges.catalogued_numbers import (
    NO_NUMBERS,
    CataloguedNumbers,
    join_numbers,
)
from sharedprint.holdings.ranges.dates import Calendar, Date, whole_years
from sharedprint.holdings.ranges.spans import (
    OPEN,
    Position,
    Span,
    Spans,
    ends_of,
    intersect,
    merge,
    subtract,
)

Key = TypeVar("Key")
Value = TypeVar("Value")
Section = Literal["main", "supplement", "index"]

# What the first level counts. Captions in other languages map to these.
VOLUMES, NUMBERS, PARTS, EDITIONS, YEARS = "v.", "no.", "pt.", "ed.", "year"
REELS, DISCS = "reel", "disc"
# The captions of a second level that divides a year by date. Below a month are its days.
MONTHS, SEASONS = "month", "season"
IN_A_YEAR = {MONTHS: 12, SEASONS: 4}
# The codes in 853 $w for titles that come out in every one of them.
_FREQUENCIES = {MONTHS: frozenset("cdeijmsw"), SEASONS: frozenset("q")}


class Scheme(NamedTuple):
    """A system of numbering. Numbers can be compared only within one scheme."""

    section: Section
    name: str
    unit: str

    @property
    def key(self) -> str:
        """The series and its unit as one string, empty for plain volumes or years."""
        return self.name if self.unit in (VOLUMES, YEARS) else f"{self.name} {self.unit}".strip()


class Pattern(NamedTuple):
    """The pattern of publication in 853 $u, $v and $w, which textual holdings never give."""

    issues_per_volume: int | None = None
    restarts: bool | None = None
    frequency: str = ""


NO_PATTERN = Pattern()
_MANY_ENTRIES = 100


@dataclass(slots=True, eq=False)
class Series:
    """The spans held under one scheme, with their captions and dates.

    A series is never changed once it is part of a Coverage, so its tables may be shared.

    `caption` is that of the first level, and is empty if it was left out. For each volume that is
    divided, `part_captions` has the captions of the lower levels and `patterns` any 853. `breaks`
    are not held, and yet are no gap. `partial` are volumes that count as held, though their dates
    show only some months.
    """

    scheme: Scheme
    spans: Spans
    caption: str
    part_captions: dict[int, tuple[str, ...]]
    dates: dict[Position, Date]
    breaks: Spans = ()
    patterns: dict[int, Pattern] = field(default_factory=dict)
    catalogued: CataloguedNumbers = NO_NUMBERS
    partial: Spans = ()
    _calendar: Calendar | None = field(default=None, init=False, repr=False)

    @property
    def calendar(self) -> Calendar:
        if self._calendar is None:
            self._calendar = Calendar(self.dates)
        return self._calendar

    @property
    def is_open(self) -> bool:
        return self.spans[-1][1] == OPEN

    def holding(self, spans: Spans) -> "Series":
        """A copy with these spans in place of its own."""
        series = Series(
            self.scheme,
            spans,
            self.caption,
            self.part_captions,
            self.dates,
            self.breaks,
            self.patterns,
            self.catalogued,
            self.partial,
        )
        series._calendar = self._calendar
        return series

    def listing(self, spans: Spans) -> "Series":
        """Like `holding`, for pieces not said to be held, such as gaps: any number may be shown."""
        series = self.holding(spans)
        if self.part_captions:
            ends = {end for span in spans for end in ends_of(span) if end and len(end) > 1}
            series.catalogued = CataloguedNumbers(ends, combined=self.catalogued.combined)
        series.partial = ()
        return series

    def _around(self, spans: Spans) -> "Series":
        """In a long series, drop the dates and numbers that are far from these spans.

        Comparing each of many copies with a whole title then takes linear time.
        """
        if (
            len(self.dates) + len(self.part_captions) + len(self.catalogued.combined)
            < _MANY_ENTRIES
        ):
            return self
        start, stop = (spans[0][0][0] - 1,), (spans[-1][1][0] + 1,)
        numbers = self.catalogued.between(start, stop)
        volumes = {each[0] for each in chain(numbers.issues, numbers.absent, *spans)}
        return replace(
            self,
            part_captions={v: self.part_captions[v] for v in volumes if v in self.part_captions},
            dates=self.calendar.around(start, stop),
            patterns={v: self.patterns[v] for v in volumes if v in self.patterns},
            catalogued=numbers,
        )

    def shared_with(self, other: "Series") -> "Series | None":
        """What both hold, if anything."""
        if not (spans := intersect(self.spans, other.spans)):
            return None
        ours, theirs = self._around(spans), other._around(spans)
        if ours is theirs and spans == ours.spans:
            return ours
        return ours._narrowed(spans, theirs, theirs.catalogued)

    def without(self, other: "Series") -> "Series | None":
        """What only this one holds, if anything."""
        if not (spans := subtract(self.spans, other.spans)):
            return None
        theirs = other._around(spans)
        return self._around(spans)._narrowed(spans, theirs, theirs.catalogued.inverted())

    def _narrowed(self, spans: Spans, other: "Series", numbers: CataloguedNumbers) -> "Series":
        """Only these spans, with any captions, dates and numbers that only the other gives."""
        return Series(
            self.scheme,
            spans,
            self.caption or other.caption,
            other.part_captions | self.part_captions,
            other.dates | self.dates,
            self.breaks,
            other.patterns | self.patterns,
            join_numbers((self.catalogued, numbers)),
            self.partial,
        )

    def divided_by_date(self, volume: int) -> str:
        """MONTHS or SEASONS if that is how this year is divided; otherwise empty."""
        caption = self.part_captions.get(volume, ("",))[0]
        return caption if caption in IN_A_YEAR else ""

    def may_name(self, issue: Position) -> bool:
        """Whether an issue may be displayed as held: its number was catalogued, or is a date."""
        return issue in self.catalogued.issues or bool(self.divided_by_date(issue[0]))

    def last_issue_of(self, volume: int) -> int | None:
        """The number of a volume's last issue, if the pattern of publication gives it."""
        if not (pattern := self.patterns.get(volume)):
            return None
        length = pattern.issues_per_volume
        if unit := self.divided_by_date(volume):
            is_regular = length == IN_A_YEAR[unit] or pattern.frequency in _FREQUENCIES[unit]
            return IN_A_YEAR[unit] if is_regular else None
        if not length or pattern.restarts is None:
            return None
        if pattern.restarts:
            return length
        # Numbers that run on are counted from the volume before, if its end meets this beginning.
        first = self.catalogued.at_or_after((volume, 0))[-1]
        return first + length - 1 if (volume - 1, first - 1) in self.catalogued.issues else None

    def stated_start(self, start: Position) -> Position:
        """The start as it was dated: v.9:no.1 for v.9, if only the issue has a date."""
        if start not in self.dates and start[0] in self.part_captions:
            for first_issue in ((*start, 1), (*start, 1, 1)):
                if first_issue in self.dates:
                    return first_issue
        return start

    def date_of(self, position: Position) -> Date | None:
        if self.dates:
            return self.dates.get(position) or self.calendar.infer(position)
        if self.scheme.unit != YEARS:
            return None
        return whole_years(
            position[0], position[0] + (len(position) > 1 and self.is_split(position[0]))
        )

    def is_split(self, year: int) -> bool:
        """Whether the issues of a year are those of a split year, as in "1980/81:no.3"."""
        is_combined = (
            self.scheme.unit == YEARS and ((year,), (year + 1,)) in self.catalogued.combined
        )
        return is_combined and not self.divided_by_date(year)

    def year_from(self, start: Position) -> int | None:
        date = self.date_of(self.stated_start(start))
        return date.first if date else None

    def year_until(self, end: Position | None) -> int | None:
        date = self.date_of(end) if end else None
        return date.last if date else None

    @property
    def first_year(self) -> int | None:
        return self.year_from(self.spans[0][0])

    @property
    def last_year(self) -> int | None:
        return self.year_until(ends_of(self.spans[-1])[1])


def join(copies: Sequence[Series]) -> Series:
    """Everything that any copy holds. Where they describe it differently, the first is kept."""
    caption, has_partial = "", False
    spans: list[Span] = []
    # By identity: the parts of one series share their tables, which are merged only once.
    part_captions, dates, patterns, breaks, numbers = {}, {}, {}, {}, []
    for copy in copies:
        caption = caption or copy.caption
        spans += copy.spans
        part_captions[id(copy.part_captions)] = copy.part_captions
        dates[id(copy.dates)] = copy.dates
        patterns[id(copy.patterns)] = copy.patterns
        breaks[id(copy.breaks)] = copy.breaks
        numbers.append(copy.catalogued)
        has_partial = has_partial or bool(copy.partial)
    joined = Series(
        copies[0].scheme,
        merge(spans),
        caption,
        _merged(part_captions.values()),
        _merged(dates.values()),
        merge(chain(*breaks.values())),
        _merged(patterns.values()),
        join_numbers(numbers),
    )
    if has_partial:
        whole = merge(chain(*[subtract(copy.spans, copy.partial) for copy in copies]))
        joined.partial = subtract(joined.spans, whole)
    return joined


def _merged(tables: Reversible[dict[Key, Value]]) -> dict[Key, Value]:
    """Where tables share a key, the first wins."""
    merged: dict[Key, Value] = {}
    for table in reversed(tables):
        merged |= table
    return merged
