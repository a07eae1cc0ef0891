"""Find the unpromised volumes that would fill what a promised run lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sharedprint.collection import numbering
from sharedprint.collection.lookup import Lookup
from sharedprint.collection.shelf import Shelf, lookup_of, pieces_of
from sharedprint.holdings import Coverage, Gap, Run
from sharedprint.holdings.ranges.series import YEARS, Scheme, Series
from sharedprint.holdings.ranges.spans import OPEN, Span

_IN_YEARS = Scheme("main", "", YEARS)


class Lack(NamedTuple):
    """A gap, and its cause: "statement", "note", or such as "lost item"."""

    gap: Gap
    origin: str


class Filler(NamedTuple):
    """Volumes of one copy that would fill all or part of one gap."""

    shelf: Shelf
    lack: Lack
    fills: str
    span: Run
    is_whole_gap: bool
    # A sentence on why someone should look before relying on it.
    doubt: str | None


class Wants:
    """What a promised run lacks, indexed by volume numbers and by years."""

    def __init__(self, lacks: Sequence[Lack], run: Coverage, *, has_series: bool) -> None:
        self._has_series = has_series
        filed = [(series, lack) for lack in lacks for series in lack.gap.coverage]
        # Dates come from the run, or from the gap if the run has nothing left of that series.
        self._series = {series.scheme: series for series, _ in filed}
        self._series |= {series.scheme: series for series in run if series.scheme in self._series}
        self._numbered = Coverage(self._series.values())
        self._by_number = Lookup((series.scheme, series.spans[0], lack) for series, lack in filed)
        self._by_year = Lookup(
            (series.scheme, years, lack) for series, lack in filed if (years := _years(lack.gap))
        )

    def filled_by(self, shelf: Shelf) -> Iterator[Filler]:
        doubts = lookup_of(shelf.doubts)
        whole = [each.reason for each in shelf.doubts if each.volumes is None]
        whole += [promise.doubt for promise in shelf.in_force if not promise.volumes]
        stated = {self._scheme_of(series) for series in shelf.held.coverage}
        for own in shelf.unpromised.section("main"):
            found = [*self._by_numbers(shelf, own)]
            for scheme in self._series.keys() - stated:
                found += self._by_years(own, scheme)
            for lack, piece, span, is_whole, unsure in found:
                reasons = whole or [each.reason for _, each in doubts.meeting(own.scheme, span)]
                doubt = _doubt(lack, next(iter(reasons), unsure))
                yield Filler(
                    shelf, lack, _text(lack, piece, is_whole), piece.runs[0], is_whole, doubt
                )

    def _scheme_of(self, series: Series) -> Scheme:
        """A caption that one side leaves out is taken from the other."""
        if series.scheme.unit == YEARS:
            return series.scheme
        renamed = [each.scheme for each in Coverage([series]).in_terms_of(self._numbered)]
        return renamed[0] if renamed and renamed[0].unit != YEARS else series.scheme

    def _by_numbers(self, shelf: Shelf, own: Series) -> Iterator["_Found"]:
        ours = self._series.get(self._scheme_of(own))
        if ours is None or numbering.in_other_years(own, ours):
            return
        unsure = numbering.why_unsure(own, ours, has_series=self._has_series)
        edges: Lookup[None] = Lookup([])
        if numbering.has_split_years(shelf.held.statement):
            years = numbering.edge_years(Coverage([own]))
            edges = Lookup((own.scheme, span, None) for each in years for span in each.spans)
        for span in own.spans:
            for shared, lack in self._by_number.meeting(ours.scheme, span):
                (gap,) = lack.gap.coverage
                is_whole = shared == gap.spans[0]
                if is_whole or shared == span:
                    piece = (gap if is_whole else own).holding([shared])
                else:
                    captions = {
                        cut[0]: found
                        for cut in shared
                        if (found := own.part_captions.get(cut[0]) or gap.part_captions.get(cut[0]))
                    }
                    piece = replace(gap, spans=[shared], dates={}, part_captions=captions)
                reason = unsure or _dated_otherwise(lack.gap, own)
                if any(edges.meeting(own.scheme, shared)):
                    reason = "its years are split, so it may have only a part of these"
                yield _Found(lack, Coverage([piece]).listed(), shared, is_whole, reason)

    def _by_years(self, own: Series, scheme: Scheme) -> Iterator["_Found"]:
        """Match by years, for a copy that has nothing in the gap's numbering."""
        reason = "it is numbered otherwise, and only its years match"
        for span, piece in zip(own.spans, pieces_of(Coverage([own])), strict=True):
            years = _years(piece.runs[0])
            for shared, lack in self._by_year.meeting(scheme, years) if years else ():
                in_years = Coverage([Series(_IN_YEARS, [shared], "", {}, {})])
                yield _Found(lack, in_years, span, shared == _years(lack.gap), reason)


class _Found(NamedTuple):
    lack: Lack
    piece: Coverage
    # Where it lies in the copy's own numbering.
    span: Span
    is_whole: bool
    doubt: str


def _years(span: Run | Gap) -> Span | None:
    if span.first_year and span.end is None:
        return (span.first_year,), OPEN
    if span.first_year and span.last_year and span.first_year <= span.last_year:
        return (span.first_year,), (span.last_year + 1,)
    return None


def _dated_otherwise(gap: Gap, own: Series) -> str:
    ours, theirs = gap.first_year, own.year_from(gap.start)
    is_apart = ours and theirs and abs(ours - theirs) > 1
    return "it gives these volumes other years" if is_apart else ""


def _text(lack: Lack, piece: Coverage, is_whole: bool) -> str:
    is_alike = piece.runs[0].level == lack.gap.run_level and piece.runs[0].series == lack.gap.series
    return lack.gap.text if is_whole and is_alike else piece.display()


def _doubt(lack: Lack, reason: str) -> str | None:
    if lack.gap.needs_review:
        return "The gap was read with a doubt."
    return f"Check the copy: {reason}." if reason else None
