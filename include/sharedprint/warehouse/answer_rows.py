"""Lay one title's answer for one day out as rows of the `answer` tables."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Table

from sharedprint.collection import Collection, promised_run
from sharedprint.collection.counts import compare_elsewhere, count_copies, is_last_copy, last_copies
from sharedprint.config import Config
from sharedprint.holdings.ranges.coverage import unite
from sharedprint.warehouse.copies import ReadCopy, Title, by_library
from sharedprint.warehouse.promise_rows import iso_date
from sharedprint.warehouse.record_rows import gap_values, span_values
from sharedprint.warehouse.tables import answer

Row = tuple[Table, dict[str, Any]]


class Subject(NamedTuple):
    """A title, with its own copies and those of the titles that match it."""

    title: Title
    copies: list[ReadCopy]

    @property
    def changes_on(self) -> date | None:
        return min(filter(None, (copy.shelf.changes_on for copy in self.copies)), default=None)

    def on(self, day: date, config: Config) -> "Subject":
        return Subject(self.title, [copy.on(day, config) for copy in self.copies])


def rows_on_day(subject: Subject, config: Config) -> Iterator[Row]:
    ours = [copy for copy in subject.copies if not copy.stored.is_partners]
    own = [copy for copy in ours if not copy.match and copy.stored.is_committed]
    if own:
        yield from _stretches(own[0], ours)
        yield from _of_commitments(own)
        yield from _gaps_and_fillers(own, ours)
    yield from _counts(subject, config.collection.wanted_copies)


def _title_columns(copy: ReadCopy) -> dict[str, Any]:
    stored = copy.stored
    return {"bib_key": stored.bib_key, "issn": stored.issn, "oclc_number": stored.oclc_number}


def _stretches(first: ReadCopy, ours: list[ReadCopy]) -> Iterator[Row]:
    title = _title_columns(first)
    for state, span, reason in Collection([copy.shelf for copy in ours]).stretches():
        values = {"state": state, "reason": reason or None}
        values["section"] = getattr(span, "section", "main")
        yield answer.stretch, title | values | span_values(span)


def _of_commitments(own: list[ReadCopy]) -> Iterator[Row]:
    for stored, _, shelf in own:
        place = {"holdings_key": stored.holdings_key}
        for reason, detail in shelf.risks():
            yield answer.risk, place | {"reason": reason, "detail": detail}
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
            yield answer.commitment, place | values


def _gaps_and_fillers(own: list[ReadCopy], ours: list[ReadCopy]) -> Iterator[Row]:
    """For each symbol, as the receivers have a title under each."""
    by_symbol: dict[str, list[ReadCopy]] = {}
    for copy in own:
        if copy.stored.symbol and not copy.stored.is_suppressed:
            by_symbol.setdefault(copy.stored.symbol, []).append(copy)
    by_shelf = {id(copy.shelf): copy for copy in ours}
    for symbol, copies in by_symbol.items():
        collection = Collection([copy.shelf for copy in copies])
        title = _title_columns(copies[0]) | {"symbol": symbol}
        for gap, origin in collection.lacks:
            yield answer.gap, title | gap_values(gap) | {"origin": origin}
        for filler in collection.fillers([copy.shelf for copy in ours]):
            stored, match, _ = by_shelf[id(filler.shelf)]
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


def _counts(subject: Subject, wanted: int) -> Iterator[Row]:
    sure = [copy for copy in subject.copies if not (copy.match and copy.match.doubt)]
    # Every title of a group that matches would give the same rows, so one gives them for all.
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


def _precedence(copy: ReadCopy) -> tuple[bool, bool, str]:
    """Ours first, and then a title that has an OCLC number."""
    return copy.stored.is_partners, not copy.stored.oclc_number, copy.stored.title_key
