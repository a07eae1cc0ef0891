"""Holdings as a set, with its runs and gaps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
        """The level of the runs that it lies between."""
        return "year" if self._source.scheme.unit == YEARS else "volume"

    @property
    def caption(self) -> str:
        """What is written before its first number, such as "ser.2:v."."""
        _, name, unit = self._source.scheme
        caption = "" if unit == YEARS else self._source.caption or unit
        return f"{name}:{caption}" if name else caption

    @property
    def coverage(self) -> "Coverage":
        return Coverage([self._source.listing([self._span])])


class Coverage:
    """An immutable set of volumes and issues. Sections and series never mix.

    `-`, `&` and `<=` first put the right side in the left side's terms, so that a caption left
    out or years against volumes can meet. Ask `is_comparable` before trusting them.
    """

    __slots__ = ("_held", "_written")

    def __init__(self, series: Iterable[Series] = ()) -> None:
        self._held: dict[Scheme, Series] = {}
        self._written: CoverageDisplay | None = None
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

    def whole_numbers_in(self, other: "Coverage") -> "Coverage":
        """Issues named without a volume, such as no.6367, that lie inside the other's volumes.

        That can be told if its issue numbers run on, but not which volumes they belong to.
        """
        return Coverage(whole_numbers(series, other._held) for series in self.unmatched_in(other))

    def section(self, section: Section) -> "Coverage":
        return Coverage(series for series in self if series.scheme.section == section)

    @property
    def extent(self) -> "Coverage":
        """Everything from the first thing held to the last, in each series."""
        return Coverage([series.holding(hull(series.spans)) for series in self._held.values()])

    @property
    def partial(self) -> "Coverage":
        """The volumes that count as held though only some months are, as in "v.5(1954:June)"."""
        return Coverage(
            each.holding(intersect(each.spans, each.partial)) for each in self if each.partial
        )

    def listed(self) -> "Coverage":
        """The same set, written with any numbers: for pieces that are wanted, not held."""
        return Coverage(series.listing(series.spans) for series in self)

    @property
    def runs(self) -> Sequence[Run]:
        return (self._written or self._write()).runs

    @property
    def first_year(self) -> int | None:
        return (self._written or self._write()).first_year

    @property
    def last_year(self) -> int | None:
        return (self._written or self._write()).last_year

    @property
    def is_open(self) -> bool:
        return (self._written or self._write()).is_open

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
                broken.append(series.listing(self._gaps_in(series)))
        return Coverage(broken) if broken else NOTHING

    def as_gaps(self, origin: Origin = "statement", *, needs_review: bool = False) -> list[Gap]:
        """The main run of a set of missing pieces. What is missing "and after" is no gap."""
        gaps = []
        for series in in_display_order(self._held.values()):
            if series.scheme.section == "main":
                gaps += _gaps(series, origin, needs_review)
        return gaps

    def display(self, section: Section | None = None) -> str:
        """Z39.71 text: one section unlabelled, or all of them with labels."""
        texts = (self._written or self._write()).texts
        if section or (len(texts) == 1 and "main" in texts):
            return texts.get(section or "main", "")
        return "; ".join([SECTION_LABELS[each] + text for each, text in texts.items()])

    def _write(self) -> CoverageDisplay:
        self._written = CoverageDisplay(self._held.values())
        return self._written

    def _contents(self) -> frozenset[tuple[Scheme, tuple[Span, ...]]]:
        return frozenset((series.scheme, tuple(series.spans)) for series in self)

    def _combine(self, other: "Coverage", operation: Callable[[Spans, Spans], Spans]) -> "Coverage":
        theirs = other.in_terms_of(self)._held
        combined = []
        for scheme, ours in self._held.items():
            peer = theirs.get(scheme)
            if not (spans := operation(ours.spans, peer.spans if peer else ())):
                continue
            if peer:
                ours, peer = ours.around(spans), peer.around(spans)
                given = peer.catalogued if operation is intersect else peer.catalogued.inverted()
                ours = ours.informed_by(peer, given)
            combined.append(ours.holding(spans))
        return Coverage(combined)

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
