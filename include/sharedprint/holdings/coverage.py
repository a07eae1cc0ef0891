"""Holdings as a set, with its runs and gaps."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from sharedprint.holdings.alignment import are_comparable, translate
from sharedprint.holdings.display import Run, range_text, runs_of, series_text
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
        return range_text(self._source, self.start, self.end)

    @property
    def dated_text(self) -> str:
        """With years only if both ends have them."""
        (run,) = runs_of(self._source.holding([self._span]))
        return run.text if run.first_year and run.last_year else self.text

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

    __slots__ = ("_held", "_runs")

    def __init__(self, series: Iterable[Series] = ()) -> None:
        self._held: dict[Scheme, Series] = {}
        self._runs: dict[Scheme, list[Run]] = {}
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
        return isinstance(other, Coverage) and self._contents() == other._contents()

    def __hash__(self) -> int:
        return hash(self._contents())

    def __repr__(self) -> str:
        return f"<Coverage {self.display()}>"

    def __or__(self, other: "Coverage") -> "Coverage":
        if self._held and other._held:
            return Coverage([*self, *other])
        return self if self._held else other

    def __sub__(self, other: "Coverage") -> "Coverage":
        return self._combine(other, subtract) if other._held else self

    def __and__(self, other: "Coverage") -> "Coverage":
        return self._combine(other, intersect) if other._held else NOTHING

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
        for series in self:
            translated = translate(series, other._held)
            renumbered += [series] if translated is None else translated
        return Coverage(renumbered)

    def unmatched_in(self, other: "Coverage") -> "Coverage":
        """The series that cannot be put in the other's terms."""
        if self._held.keys() <= other._held.keys():
            return NOTHING
        return Coverage(series for series in self if translate(series, other._held) is None)

    def section(self, section: Section) -> "Coverage":
        return Coverage(series for series in self if series.scheme.section == section)

    @property
    def extent(self) -> "Coverage":
        """Everything from the first thing held to the last, in each series."""
        return Coverage([series.holding(hull(series.spans)) for series in self._held.values()])

    @property
    def runs(self) -> list[Run]:
        runs = []
        for series in self._in_order():
            runs += self._runs_of(series)
        return runs

    @property
    def first_year(self) -> int | None:
        earliest = None
        for series in self._principal():
            year = series.first_year
            if year and (earliest is None or year < earliest):
                earliest = year
        return earliest

    @property
    def last_year(self) -> int | None:
        latest = None
        for series in self._principal():
            last = self._runs_of(series)[-1]
            if last.end is None:
                return None
            if last.last_year and (latest is None or last.last_year > latest):
                latest = last.last_year
        return latest

    @property
    def is_open(self) -> bool:
        return OPEN in [series.spans[-1][1] for series in self._principal()]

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
        broken = []
        for series in self._held.values():
            if len(series.spans) > 1 and series.scheme.section == "main":
                broken.append(series.holding(self._gaps_in(series)))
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
        texts: dict[Section, str] = {}
        for series in self._in_order():
            own, text = series.scheme.section, series_text(series, self._runs_of(series))
            texts[own] = f"{texts[own]};{text}" if own in texts else text
        if section or (len(texts) == 1 and "main" in texts):
            return texts.get(section or "main", "")
        return "; ".join([SECTION_LABELS[each] + text for each, text in texts.items()])

    def _runs_of(self, series: Series) -> list[Run]:
        """Made once, since the display and the last year are read from them."""
        runs = self._runs.get(series.scheme)
        if runs is None:
            runs = self._runs[series.scheme] = runs_of(series)
        return runs

    def _contents(self) -> frozenset[tuple[Scheme, tuple[Span, ...]]]:
        return frozenset((series.scheme, tuple(series.spans)) for series in self)

    def _combine(self, other: "Coverage", operation: Callable[[Spans, Spans], Spans]) -> "Coverage":
        theirs = other.in_terms_of(self)._held
        combined = []
        for scheme, ours in self._held.items():
            peer = theirs.get(scheme)
            if spans := operation(ours.spans, peer.spans if peer else ()):
                combined.append((ours.informed_by(peer) if peer else ours).holding(spans))
        return Coverage(combined)

    def _in_order(self) -> Collection[Series]:
        """By section, then as catalogued. A series with no name cannot follow a named one."""
        if len(self._held) < 2:
            return self._held.values()
        sections = list(SECTION_LABELS)
        return sorted(
            self, key=lambda each: (sections.index(each.scheme.section), bool(each.scheme.name))
        )

    def _principal(self) -> Collection[Series]:
        """The main run, or everything if there is none."""
        every = self._held.values()
        if len(every) < 2:
            return every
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
    every = [series for part in parts for series in part._held.values()]
    if all(series.caption for series in every):
        return Coverage(every)
    captioned = Coverage(series for series in every if series.caption)
    united = []
    for series in every:
        is_bare = not series.caption and series.scheme.unit != YEARS
        united += (is_bare and translate(series, captioned._held)) or [series]
    return Coverage(united)


def _gap(series: Series, span: Span, origin: Origin, needs_review: bool) -> Gap:
    start, end = ends_of(span)
    assert end is not None
    whole: Level = "year" if series.scheme.unit == YEARS else "volume"
    level: Level = whole if len(start) == len(end) == 1 else "issue"
    return Gap(level, start, end, series.scheme.key, origin, needs_review, series, span)


def _count_volumes(spans: Spans) -> int:
    count = counted_to = 0
    for start, stop in spans:
        beyond = stop[0] + (len(stop) > 1)
        count += beyond - max(start[0], counted_to)
        counted_to = beyond
    return count
