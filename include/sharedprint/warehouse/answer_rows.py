"""Build the rows of the `answer` tables for one title on one day."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Table

from sharedprint.collection import Collection, promised_run
from sharedprint.collection.counts import compare_elsewhere, count_copies, is_last_copy, last_copies
from sharedprint.collection.evidence import DAMAGED
from sharedprint.config import Config
from sharedprint.holdings.ranges.coverage import unite
from sharedprint.warehouse.copies import MatchedCopy, by_library
from sharedprint.warehouse.promise_rows import iso_date
from sharedprint.warehouse.record_rows import gap_values, span_values
from sharedprint.warehouse.staged_runs import GapPlaces, RunsByCopy
from sharedprint.warehouse.tables import answer

Row = tuple[Table, dict[str, Any]]


def risk_rows(copies: Sequence[MatchedCopy]) -> Iterator[Row]:
    for copy in _own_commitments(copies):
        place = {"holdings_key": copy.stored.holdings_key}
        for reason, detail in copy.shelf.risks():
            yield answer.risk, place | {"reason": reason, "detail": detail}


def volume_rows(copies: Sequence[MatchedCopy], runs: RunsByCopy, config: Config) -> Iterator[Row]:
    """All rows but the risks. They change only when a promise begins or expires."""
    ours = [copy for copy in copies if not copy.stored.is_partners]
    if own := _own_commitments(copies):
        whole = Collection([copy.shelf for copy in ours if copy.stored.is_committed])
        yield from _stretches(own[0], whole)
        yield from _commitments(own)
        for symbol, committed in _by_symbol(own).items():
            shelves = [copy.shelf for copy in committed]
            # Most titles are under one symbol, whose gaps have then been found already.
            collection = whole if shelves == whole.shelves else Collection(shelves)
            title = _title_columns(committed[0]) | {"symbol": symbol}
            for gap, origin in collection.lacks:
                yield answer.gap, title | gap_values(gap) | {"origin": origin}
            yield from _fillers(
                title, collection, _worth_reading(ours, committed, collection, runs)
            )
    yield from _counts([copy for copy in copies if copy.is_sure], config.collection.wanted_copies)


def _own_commitments(copies: Sequence[MatchedCopy]) -> list[MatchedCopy]:
    own = (copy for copy in copies if not (copy.match or copy.stored.is_partners))
    return [copy for copy in own if copy.stored.is_committed]


def _title_columns(copy: MatchedCopy) -> dict[str, Any]:
    stored = copy.stored
    return {"bib_key": stored.bib_key, "issn": stored.issn, "oclc_number": stored.oclc_number}


def _stretches(first: MatchedCopy, collection: Collection) -> Iterator[Row]:
    title = _title_columns(first)
    for state, span, reason in collection.stretches():
        values = {"state": state, "reason": reason or None}
        values["section"] = getattr(span, "section", "main")
        yield answer.stretch, title | values | span_values(span)


def _commitments(own: list[MatchedCopy]) -> Iterator[Row]:
    for copy in own:
        shelf = copy.shelf
        if len(shelf.promises) > 1 and shelf.promised:
            run = promised_run(Collection([shelf]), publish_gaps_in_doubt=False)
            values = {
                "committed_statement": shelf.promised.display(),
                "is_partial": bool(shelf.held.coverage - shelf.promised),
                "programs": "; ".join(run.programs) or None,
                "commitment_date": iso_date(run.commitment_date),
                "retain_until": iso_date(run.retain_until),
                "is_perpetual": run.is_perpetual,
            }
            yield answer.commitment, values | {"holdings_key": copy.stored.holdings_key}


def _by_symbol(own: list[MatchedCopy]) -> dict[str, list[MatchedCopy]]:
    """Gaps are found for each symbol apart, as that is how the receivers list a title."""
    found: dict[str, list[MatchedCopy]] = {}
    for copy in own:
        if copy.stored.symbol and not copy.stored.is_suppressed:
            found.setdefault(copy.stored.symbol, []).append(copy)
    return found


def _fillers(
    title: dict[str, Any], collection: Collection, copies: list[MatchedCopy]
) -> Iterator[Row]:
    by_shelf = {copy.shelf: copy for copy in copies}
    for filler in collection.fillers([*by_shelf]):
        stored, match = by_shelf[filler.shelf].stored, by_shelf[filler.shelf].match
        number = stored.oclc_number
        own_match = ("oclc_number", f"OCLC number {number}") if number else ("bib", "bib")
        matched_by, matched_on = match[:2] if match else own_match
        values = {
            "gap": filler.lack.gap.text,
            "origin": filler.lack.origin,
            "fills": filler.fills,
            "is_whole_gap": filler.is_whole_gap,
            "copy_bib_key": stored.bib_key,
            "holdings_key": stored.holdings_key,
            "matched_by": matched_by,
            "matched_on": matched_on,
            "doubt": filler.doubt,
        }
        yield answer.filler, title | span_values(filler.span) | values


def _worth_reading(
    ours: list[MatchedCopy], committed: list[MatchedCopy], collection: Collection, runs: RunsByCopy
) -> list[MatchedCopy]:
    """The copies that may fill the committed ones' gaps, or replace their damaged volumes."""
    if any(doubt.risk == DAMAGED for copy in committed for doubt in copy.shelf.doubts):
        return ours
    if not collection.lacks:
        return []
    places = GapPlaces([gap for gap, _ in collection.lacks])
    # Another bib may tell of a second series, which bears on every copy.
    bibs = {copy.stored.bib_key for copy in committed}
    return [
        copy
        for copy in ours
        if copy.stored.bib_key not in bibs
        or not places.are_apart_from(runs.get(copy.stored.holdings_key, ()))
    ]


def _counts(sure: list[MatchedCopy], wanted: int) -> Iterator[Row]:
    # Titles that match each other would all give the same rows, so only the first gives them.
    first = min(sure, key=_precedence)
    if first.match:
        return
    libraries, ours = by_library(sure)
    counts = count_copies({name: library.kept for name, library in libraries.items()})
    title = _title_columns(first) | {"title": first.stored.title, "wanted_count": wanted}
    for names, volumes in counts.items():
        values = {
            "library_count": len(names),
            "libraries": "; ".join(names),
            "is_ours": not ours.isdisjoint(names),
            "is_last_copy": is_last_copy(names, ours),
        }
        for run in volumes.runs:
            yield answer.copy_count, title | values | span_values(run) | {"section": run.section}
    if not first.stored.is_partners and (partners := sorted(libraries.keys() - ours)):
        spare = unite([copy.shelf.spare for copy in sure if not copy.stored.is_partners])
        elsewhere = compare_elsewhere(spare.display("main"), libraries, ours, wanted)
        comparison = {
            "partners": "; ".join(partners),
            "last_copy": last_copies(counts, ours).display() or None,
            "kept_elsewhere": elsewhere.kept_enough.display() or None,
            "fills_partner_gaps": elsewhere.fills_text or None,
        }
        yield answer.comparison, title | comparison


def _precedence(copy: MatchedCopy) -> tuple[bool, bool, str]:
    """Ours first, and then a title that has an OCLC number."""
    return copy.stored.is_partners, not copy.stored.oclc_number, copy.stored.title_key
