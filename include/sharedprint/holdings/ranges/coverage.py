"""Holdings as a set, with its runs and gaps."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from sharedprint.holdings.ranges.coverage_display import (
    SECTION_LABELS,
    CoverageDisplay,
    in_display_order,
)
from sharedprint.holdings.ranges.gaps import by_level, known_gaps
from sharedprint.holdings.ranges.renumbering import are_comparable, translate, whole_numbers
from sharedprint.holdings.ranges.series import YEARS, Scheme, Section, Series, join
from sharedprint.holdings.ranges.series_display import Run, dated_range, range_text
from sharedprint.holdings.ranges.spans import (
    OPEN,
    Position,
    Span,
    Spans,
    ends_of,
    hull,
    intersect,
    merge,
    subtract,
)

Level = Literal["volume", "issue", "year"]
Origin = Literal["statement", "note"]


@dataclass(slots=True, unsafe_hash=True)
class Gap:
    """A range of volumes, issues or years that is known to be missing."""

    level: Level
    start: Position
    end: Position
    series: str
    origin: Origin
    needs_review: bool
    _source: Series = field(compare=False, repr=False)
    _span: Span = field(compare=False, repr=False)

    @property
    def text(self) -> str:
        return range_text(self._source, self.start, self.end)

    @property
    def dated_text(self) -> str:
        """The text with years, if both ends have them."""
        text, first, last = dated_range(self._source, self.start, self.end)
        return text if first and last else self.text

    @property
    def first_year(self) -> int | None:
        return self._source.year_from(self.start)

    @property
    def last_year(self) -> int | None:
        return self._source.year_until(self.end)

    @property
    def run_level(self) -> Literal["volume", "year"]:
        """Whether the runs on either side of the gap go by volume or by year."""
        return "year" if self._source.scheme.unit == YEARS else "volume"

    @property
    def caption(self) -> str:
        """What is written before its first number, such as "ser.2:v."."""
        _, name, unit = self._source.scheme
        caption = "" if unit == YEARS else self._source.caption or unit
        return f"{name}:{caption}" if name else caption

    @property
    def coverage(self) -> "Coverage":
        return Coverage([self.as_series()])

    def as_series(self) -> Series:
        return self._source.listing([self._span])


class Coverage:
    """An immutable set of volumes and issues, kept apart by section and series.

    `-`, `&` and `<=` first renumber the right side to match the left, so that "1-5" meets "v.1-5",
    and years meet dated volumes. Ask `is_comparable` before trusting their result.
    """

    __slots__ = ("_display", "_held", "_lacking")

    def __init__(self, series: Iterable[Series] = ()) -> None:
        self._held: dict[Scheme, Series] = {}
        self._display: CoverageDisplay | None = None
        self._lacking: Coverage | None = None
        copies: dict[Scheme, list[Series]] = {}
        for each in series:
            if each.spans and (first := self._held.setdefault(each.scheme, each)) is not each:
                copies.setdefault(each.scheme, [first]).append(each)
        for scheme in copies:
            self._held[scheme] = join(copies[scheme])

    def __iter__(self) -> Iterator[Series]:
        return iter(self._held.values())

    def __bool__(self) -> bool:
        return bool(self._held)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Coverage) or self._held.keys() != other._held.keys():
            return False
        return self._held == other._held or self._contents() == other._contents()

    def __hash__(self) -> int:
        return hash(self._contents())

    def __repr__(self) -> str:
        return f"<Coverage {self.display()}>"

    def __or__(self, other: "Coverage") -> "Coverage":
        if self._held and other._held:
            return Coverage([*self._held.values(), *other._held.values()])
        return self if self._held else other

    def __sub__(self, other: "Coverage") -> "Coverage":
        if not (self._held and other._held):
            return self
        if self._held == other._held:
            return NOTHING
        theirs, left = other.in_terms_of(self)._held, []
        for scheme, ours in self._held.items():
            if rest := ours.without(theirs[scheme]) if scheme in theirs else ours:
                left.append(rest)
        return self._with_series(left)

    def __and__(self, other: "Coverage") -> "Coverage":
        if not (self._held and other._held):
            return NOTHING
        theirs, shared = other.in_terms_of(self)._held, []
        for scheme, ours in self._held.items():
            if scheme in theirs and (part := ours.shared_with(theirs[scheme])):
                shared.append(part)
        return self._with_series(shared)

    def __le__(self, other: "Coverage") -> bool:
        return not self - other

    def is_comparable(self, other: "Coverage") -> bool:
        """False when the two may name the same pieces in ways that cannot be matched."""
        return are_comparable(self._held, other._held)

    def in_terms_of(self, other: "Coverage") -> "Coverage":
        """Renumbered to match the other where that is safe. The rest is left as it is."""
        if self._held.keys() <= other._held.keys():
            return self
        renumbered = []
        for series in self._held.values():
            translated = translate(series, other._held)
            renumbered += [series] if translated is None else translated
        return self._with_series(renumbered)

    def unmatched_in(self, other: "Coverage") -> "Coverage":
        """The series that cannot be renumbered to match the other coverage."""
        if self._held.keys() <= other._held.keys():
            return NOTHING
        return self._with_series([each for each in self if translate(each, other._held) is None])

    def whole_numbers_in(self, other: "Coverage") -> "Coverage":
        """Issues named without a volume, such as no.6367, that lie inside the other's volumes.

        This is known only when the other's issue numbers run on across volumes. Even then it is not
        known which volume each issue belongs to.
        """
        return Coverage([whole_numbers(each, other._held) for each in self.unmatched_in(other)])

    def section(self, section: Section) -> "Coverage":
        return self._with_series([each for each in self if each.scheme.section == section])

    @property
    def extent(self) -> "Coverage":
        """Everything from the first thing held to the last, in each series."""
        return self._with_series(
            [
                each.holding(hull(each.spans)) if len(each.spans) > 1 else each
                for each in self._held.values()
            ]
        )

    @property
    def partial(self) -> "Coverage":
        """The volumes that count as held though only some months are, as in "v.5(1954:June)"."""
        partial = []
        for series in self._held.values():
            if series.partial:
                partial.append(series.holding(intersect(series.spans, series.partial)))
        return Coverage(partial) if partial else NOTHING

    def listed(self) -> "Coverage":
        """The same set, for pieces that are wanted and not held: any number may be displayed."""
        return self._with_series([each.listing(each.spans) for each in self._held.values()])

    @property
    def runs(self) -> Sequence[Run]:
        return (self._display or self._make_display()).runs

    @property
    def first_year(self) -> int | None:
        return (self._display or self._make_display()).first_year

    @property
    def last_year(self) -> int | None:
        return (self._display or self._make_display()).last_year

    @property
    def is_open(self) -> bool:
        return (self._display or self._make_display()).is_open

    @property
    def volume_count(self) -> int | None:
        """The first-level units of the main run that are held whole or in part."""
        count = 0
        for series in self._held.values():
            if series.scheme.section == "main":
                if series.is_open:
                    return None
                count += _count_volumes(series.spans)
        return count or None

    def gaps(self) -> list[Gap]:
        return self.lacking().as_gaps()

    def lacking(self) -> "Coverage":
        """The gaps of the main run, as a set."""
        if self._lacking is None:
            broken = []
            for series in self._held.values():
                if len(series.spans) > 1 and series.scheme.section == "main":
                    broken.append(series.listing(self._gaps_in(series)))
            self._lacking = Coverage(broken) if broken else NOTHING
        return self._lacking

    def as_gaps(self, origin: Origin = "statement", *, needs_review: bool = False) -> list[Gap]:
        """Treat this set as what is missing, and list its main run as gaps.

        An open range, as in "lacks v.9-", is no gap.
        """
        gaps = []
        for series in in_display_order(self._held.values()):
            if series.scheme.section == "main":
                gaps += _gaps(series, origin, needs_review)
        return gaps

    def display(self, section: Section | None = None) -> str:
        """Z39.71 text: one section unlabelled, or all of them with labels."""
        texts = (self._display or self._make_display()).texts
        if section or (len(texts) == 1 and "main" in texts):
            return texts.get(section or "main", "")
        return "; ".join([SECTION_LABELS[each] + text for each, text in texts.items()])

    def _make_display(self) -> CoverageDisplay:
        self._display = CoverageDisplay(self._held.values())
        return self._display

    def _contents(self) -> frozenset[tuple[Scheme, tuple[Span, ...]]]:
        return frozenset((series.scheme, tuple(series.spans)) for series in self)

    def _with_series(self, series: list[Series]) -> "Coverage":
        """This very object if they are its own series, so that its text and gaps are reused."""
        if not series:
            return NOTHING
        return self if series == list(self._held.values()) else Coverage(series)

    def _gaps_in(self, series: Series) -> Spans:
        """The gaps of one series. A year that is held under a volume number is no gap."""
        gaps = known_gaps(series)
        if series.scheme.unit != YEARS or len(self._held) == 1:
            return gaps
        numbered = [
            ((first,), OPEN if each.is_open else (max(first, each.last_year or first) + 1,))
            for each in self.section("main")
            if each is not series and (first := each.first_year)
        ]
        return subtract(gaps, merge(numbered))


NOTHING = Coverage()


def unite(parts: Sequence[Coverage]) -> Coverage:
    """The union of one title's holdings. Numbers without a caption take that of the others."""
    if len(parts) < 2:
        return parts[0] if parts else NOTHING
    every = [series for part in parts for series in part._held.values()]
    if all(series.caption for series in every):
        return Coverage(every)
    captioned = Coverage(series for series in every if series.caption)
    united = []
    for series in every:
        is_bare = not series.caption and series.scheme.unit != YEARS
        united += (is_bare and translate(series, captioned._held)) or [series]
    return Coverage(united)


def _gaps(missing: Series, origin: Origin, needs_review: bool) -> list[Gap]:
    whole: Level = "year" if missing.scheme.unit == YEARS else "volume"
    key, gaps = missing.scheme.key, []
    for span in missing.spans:
        for piece in by_level(span) if span[1] != OPEN else ():
            start, end = ends_of(piece)
            assert end is not None
            level: Level = whole if len(start) == len(end) == 1 else "issue"
            gaps.append(Gap(level, start, end, key, origin, needs_review, missing, piece))
    return gaps


def _count_volumes(spans: Spans) -> int:
    count = counted_to = 0
    for start, stop in spans:
        beyond = stop[0] + 1 if len(stop) > 1 else stop[0]
        count += beyond - (start[0] if start[0] > counted_to else counted_to)
        counted_to = beyond
    return count
