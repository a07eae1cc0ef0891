"""Summarize one symbol's committed copies of a title for a registry such as JRNL."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from sharedprint.collection.evidence import DAMAGED, MISSING, Evidence, together
from sharedprint.collection.shelf import Shelf
from sharedprint.collection.title import Collection
from sharedprint.holdings import Coverage, RecordHoldings, TitleHoldings, title_holdings
from sharedprint.holdings.fields.promises import Promise
from sharedprint.holdings.fields.record import gap_set
from sharedprint.holdings.notation.statement import parse_materials
from sharedprint.holdings.ranges.coverage import unite
from sharedprint.marc.description import describe


class PromisedRun(NamedTuple):
    """A value that the records do not support is empty."""

    description: str
    gaps: str
    has_gaps_in_doubt: bool
    complete_run: Literal["Yes", "No", ""]
    confirmation_type: Literal["Physical", "Bibliographic"]
    programs: list[str]
    commitment_date: date | None
    # The day up to which the whole run is promised.
    retain_until: date | None
    is_perpetual: bool
    # False if no promise is in force. The values are then those of all the promises.
    is_in_force: bool


class _Part(NamedTuple):
    shelf: Shelf
    promises: Sequence[Promise]
    held: RecordHoldings


def promised_run(collection: Collection, publish_gaps_in_doubt: bool = False) -> PromisedRun:
    shelves = [shelf for shelf in collection.shelves if shelf.is_print]
    is_in_force = any(shelf.in_force for shelf in shelves)
    chosen = [(shelf, shelf.in_force if is_in_force else shelf.promises) for shelf in shelves]
    parts = [_Part(shelf, each, shelf.under(each)) for shelf, each in chosen if each]
    run = collection.run if is_in_force else title_holdings([part.held for part in parts])
    promises = [promise for part in parts for promise in part.promises]
    gaps = [gap for gap in run.gaps if publish_gaps_in_doubt or not gap.needs_review]
    withheld = gap_set([gap for gap in run.gaps if gap.needs_review and not publish_gaps_in_doubt])
    notes = [*dict.fromkeys(_notes_to_pass_on(parts, withheld))]
    description = _description(parts)
    last = _shortest_lived(parts)
    return PromisedRun(
        description=f"{description} ({'; '.join(notes)})" if notes and description else description,
        gaps=", ".join(gap.dated_text for gap in gaps),
        has_gaps_in_doubt=bool(withheld),
        complete_run="No" if gaps or notes else _complete_run(parts, run),
        confirmation_type="Physical" if _is_reviewed(parts, run) else "Bibliographic",
        programs=[*dict.fromkeys(name for promise in promises for name in promise.programs)],
        commitment_date=min(filter(None, (promise.start for promise in promises)), default=None),
        retain_until=last.end if last else None,
        is_perpetual=bool(last and last.is_perpetual),
        is_in_force=is_in_force,
    )


def _description(parts: Sequence[_Part]) -> str:
    """Our reading of the copies that are sure, then the cataloguer's own words for the others."""
    sure, words = [], []
    for part in parts:
        if part.held.status == "clean" and not part.held.is_division_in_doubt:
            sure.append(part.held.committed)
        else:
            words += _own_words(part)
    return "; ".join(dict.fromkeys(filter(None, [unite(sure).display(), *words])))


def _own_words(part: _Part) -> list[str]:
    """The statement or each $3 as catalogued. A $3 that names more than is held is rewritten."""
    if not all(promise.materials for promise in part.promises):
        return [part.held.statement or part.held.committed.display()]
    return [
        each.materials
        if parse_materials(each.materials).coverage <= part.held.committed
        else (part.held.committed & each.volumes).display()
        for each in part.promises
        if each.volumes
    ]


def _notes_to_pass_on(parts: Sequence[_Part], withheld: Coverage) -> Iterator[str]:
    """Public notes of something missing that the description and the gaps do not show."""
    for part in parts:
        for each in _doubts_about_run(part):
            if each.public_note and each.risk != DAMAGED:
                yield each.public_note
        for note in part.held.notes:
            if note.statement.missing & withheld and not note.is_private:
                yield note.statement.text


def _doubts_about_run(part: _Part) -> list[Evidence]:
    run = part.held.committed.section("main")
    return [each for each in part.shelf.doubts if each.volumes is None or each.volumes & run]


def _complete_run(parts: Sequence[_Part], run: TitleHoldings) -> Literal["Yes", "No", ""]:
    """Yes only for a sure, unbroken run from the title's first year to its last, or to date."""
    held = run.coverage
    if any(_says_incomplete(part, held) for part in parts):
        return "No"
    bib = next((describe(part.shelf.copy.bib) for part in parts if part.shelf.copy.bib), None)
    if run.gaps or run.status != "clean" or not (bib and bib.first_year and held.first_year):
        return ""
    # A volume's date and the date of publication often differ by a year.
    if held.first_year > bib.first_year + 1:
        return "No"
    if not held.is_open and bib.last_year and held.last_year and held.last_year < bib.last_year:
        return "No"
    main = held.section("main")
    is_sure = main and main <= unite([part.shelf.kept for part in parts])
    has_end = held.is_open or (bib.last_year and held.last_year)
    return "Yes" if is_sure and has_end and _starts_with_first(held, bib.first_year) else ""


def _starts_with_first(held: Coverage, first_year: int) -> bool:
    """A run from v.2, or from no.7 of a volume, that is dated a year late may lack the start."""
    start = held.runs[0].start
    is_whole = all(number == 1 for number in start[1:])
    return is_whole and (start[0] == 1 or (held.first_year or 0) <= first_year)


def _says_incomplete(part: _Part, run: Coverage) -> bool:
    """Whether a note calls missing what no other copy has, inside the statement or outside."""
    shelf = part.shelf
    named = [note.statement.missing.section("main") for note in part.held.notes]
    is_vague = any(each.risk == MISSING for each in _doubts_about_run(part))
    is_coded = shelf.policy.completeness in ("incomplete", "scattered")
    return is_vague or is_coded or any(missing - run for missing in named)


def _is_reviewed(parts: Sequence[_Part], run: TitleHoldings) -> bool:
    """Whether reviews of completeness cover all that is promised."""
    seen = []
    for shelf, _, held in parts:
        scopes = [each.materials for each in shelf.reviews if each.kind == "completeness"]
        if not all(scopes):
            seen.append(held.committed)
            continue
        if not held.committed:
            return False
        read = [each for each in map(parse_materials, scopes) if each.status == "clean"]
        seen += [held.committed & each.coverage for each in read]
    return bool(seen) and run.coverage <= unite(seen)


def _shortest_lived(parts: Sequence[_Part]) -> Promise | None:
    """The first promise whose end leaves some volume with no promise."""
    promises = [(promise, part.held.committed) for part in parts for promise in part.promises]
    # Longest first. One with no readable end counts as the shortest.
    promises.sort(key=lambda each: (each[0].is_perpetual, each[0].end or date.min), reverse=True)
    whole = unite([part.held.committed for part in parts])

    def covers(count: int) -> bool:
        return whole <= together(held & promise.volumes for promise, held in promises[:count])

    if not whole or not all(promise.volumes for promise, _ in promises):
        return promises[-1][0] if promises else None
    return promises[bisect_left(range(1, len(promises)), True, key=covers)][0]
