"""Holdings as a set, with its runs and gaps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from sharedprint.holdings.alignment import are_comparable, translate
from sharedprint.holdings.display import series_text, span_text
from sharedprint.holdings.gaps import by_level, known_gaps
from sharedprint.holdings.series import YEARS, Scheme, Section, Series, join
from sharedprint.holdings.spans import (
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

SECTION_LABELS: dict[Section, str] = {
    "main": "",
    "supplement": "Supplements: ",
    "index": "Indexes: ",
}


class Run(NamedTuple):
    """An unbroken range. Two can be compared when section, series and level are equal."""

    section: Section
    series: str
    level: Literal["volume", "year"]
    start: Position
    end: Position | None
    first_year: int | None
    last_year: int | None
    text: str


@dataclass(slots=True, unsafe_hash=True)
class Gap:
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
        return span_text(self._source, self._span, dated=False)

    @property
    def dated_text(self) -> str:
        """With years only if both ends have them."""
        is_dated = bool(self.first_year and self.last_year)
        return span_text(self._source, self._span, dated=is_dated)

    @property
    def first_year(self) -> int | None:
        return self._source.year_from(self.start)

    @property
    def last_year(self) -> int | None:
        return self._source.year_until(self.end)

    @property
    def coverage(self) -> "Coverage":
        return Coverage([self._source.holding([self._span])])


class Coverage:
    """An immutable set of volumes and issues. Sections and series never mix.

    `-`, `&` and `<=` first put the right side in the left side's terms, so that a caption left
    out or years against volumes can meet. Ask `is_comparable` before trusting them.
    """

    __slots__ = ("_held",)

    def __init__(self, series: Iterable[Series] = ()) -> None:
        self._held: dict[Scheme, Series] = {}
        copies: dict[Scheme, list[Series]] = {}
        for each in series:
            if each.spans and (first := self._held.setdefault(each.scheme, each)) is not each:
                copies.setdefault(each.scheme, [first]).append(each)
        for scheme, group in copies.items():
            self._held[scheme] = join(group)

    def __iter__(self) -> Iterator[Series]:
        return iter(self._held.values())

    def __bool__(self) -> bool:
        return bool(self._held)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coverage) and self._contents() == other._contents()

    def __hash__(self) -> int:
        return hash(self._contents())

    def __repr__(self) -> str:
        return f"<Coverage {self.display()}>"

    def __or__(self, other: "Coverage") -> "Coverage":
        return Coverage([*self, *other]) if self and other else self or other

    def __sub__(self, other: "Coverage") -> "Coverage":
        return self._combine(other, subtract) if other else self

    def __and__(self, other: "Coverage") -> "Coverage":
        return self._combine(other, intersect)

    def __le__(self, other: "Coverage") -> bool:
        return not self - other

    def is_comparable(self, other: "Coverage") -> bool:
        """False when the two may name the same pieces in ways that cannot be matched."""
        return are_comparable(self._held, other._held)

    def in_terms_of(self, other: "Coverage") -> "Coverage":
        """Renumbered to match the other where that is safe. The rest is left as it is."""
        renumbered = []
        for series in self:
            translated = translate(series, other._held)
            renumbered += [series] if translated is None else translated
        return Coverage(renumbered)

    def unmatched_in(self, other: "Coverage") -> "Coverage":
        """The series that cannot be put in the other's terms."""
        return Coverage(series for series in self if translate(series, other._held) is None)

    def section(self, section: Section) -> "Coverage":
        return Coverage(series for series in self if series.scheme.section == section)

    @property
    def extent(self) -> "Coverage":
        """Everything from the first thing held to the last, in each series."""
        return Coverage(series.holding(hull(series.spans)) for series in self)

    @property
    def runs(self) -> list[Run]:
        return [_run(series, span) for series in self._in_order() for span in series.spans]

    @property
    def first_year(self) -> int | None:
        return min(filter(None, [series.first_year for series in self._principal()]), default=None)

    @property
    def last_year(self) -> int | None:
        if self.is_open:
            return None
        return max(filter(None, [series.last_year for series in self._principal()]), default=None)

    @property
    def is_open(self) -> bool:
        return any(series.is_open for series in self._principal())

    @property
    def volume_count(self) -> int | None:
        """The first-level units of the main run that are held whole or in part."""
        main = self.section("main")
        if not main or main.is_open:
            return None
        return sum(_count_volumes(series.spans) for series in main)

    def gaps(self) -> list[Gap]:
        return self.lacking().as_gaps()

    def lacking(self) -> "Coverage":
        """The gaps of the main run, as a set."""
        broken = [
            series.holding(self._gaps_in(series))
            for series in self._held.values()
            if len(series.spans) > 1 and series.scheme.section == "main"
        ]
        return Coverage(broken) if broken else NOTHING

    def as_gaps(self, origin: Origin = "statement", *, needs_review: bool = False) -> list[Gap]:
        """The main run of a set of missing pieces. What is missing "and after" is no gap."""
        if not self._held:
            return []
        return [
            _gap(series, piece, origin, needs_review)
            for series in self._in_order()
            if series.scheme.section == "main"
            for span in series.spans
            if span[1] != OPEN
            for piece in by_level(span)
        ]

    def display(self, section: Section | None = None) -> str:
        """Z39.71 text: one section unlabelled, or all of them with labels."""
        if section:
            chosen = [each for each in self._in_order() if each.scheme.section == section]
            return ";".join(map(series_text, chosen))
        sections = dict.fromkeys([series.scheme.section for series in self._in_order()])
        return "; ".join([SECTION_LABELS[each] + self.display(each) for each in sections])

    def _contents(self) -> frozenset[tuple[Scheme, tuple[Span, ...]]]:
        return frozenset((series.scheme, tuple(series.spans)) for series in self)

    def _combine(self, other: "Coverage", operation: Callable[[Spans, Spans], Spans]) -> "Coverage":
        theirs = other.in_terms_of(self)._held
        combined = []
        for ours in self:
            peer = theirs.get(ours.scheme) or ours.holding(())
            spans = operation(ours.spans, peer.spans)
            combined.append(replace(join([ours, peer]), spans=spans, breaks=ours.breaks))
        return Coverage(combined)

    def _in_order(self) -> list[Series]:
        """By section, then as catalogued. A series with no name cannot follow a named one."""
        if len(self._held) < 2:
            return list(self._held.values())
        sections = list(SECTION_LABELS)
        return sorted(
            self, key=lambda each: (sections.index(each.scheme.section), bool(each.scheme.name))
        )

    def _principal(self) -> list[Series]:
        """The main run, or everything if there is none."""
        every = list(self._held.values())
        return [each for each in every if each.scheme.section == "main"] or every

    def _gaps_in(self, series: Series) -> Spans:
        """Years that are held under volume numbers are no gap among the bare years."""
        gaps = known_gaps(series)
        if series.scheme.unit != YEARS:
            return gaps
        numbered = [
            ((first,), OPEN if each.is_open else (max(first, each.last_year or first) + 1,))
            for each in self.section("main")
            if each is not series and (first := each.first_year)
        ]
        return subtract(gaps, merge(numbered))


NOTHING = Coverage()


def unite(parts: Sequence[Coverage]) -> Coverage:
    """The union of one title's holdings, where a caption left out is taken from the others."""
    if len(parts) == 1:
        return parts[0]
    every = [series for part in parts for series in part]
    captioned = Coverage(series for series in every if series.caption)
    united = []
    for series in every:
        is_bare = not series.caption and series.scheme.unit != YEARS
        united += (is_bare and translate(series, captioned._held)) or [series]
    return Coverage(united)


def _run(series: Series, span: Span) -> Run:
    start, end = ends_of(span)
    return Run(
        series.scheme.section,
        series.scheme.key,
        "year" if series.scheme.unit == YEARS else "volume",
        start,
        end,
        series.year_from(start),
        series.year_until(end),
        span_text(series, span),
    )


def _gap(series: Series, span: Span, origin: Origin, needs_review: bool) -> Gap:
    start, end = ends_of(span)
    assert end is not None
    whole: Level = "year" if series.scheme.unit == YEARS else "volume"
    level: Level = whole if len(start) == len(end) == 1 else "issue"
    return Gap(level, start, end, series.scheme.key, origin, needs_review, series, span)


def _count_volumes(spans: Spans) -> int:
    whole = merge((start[:1], (stop[0] + (len(stop) > 1),)) for start, stop in spans)
    return sum(stop[0] - start[0] for start, stop in whole)
