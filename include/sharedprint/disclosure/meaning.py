"""What a title's LHRs mean, however they are written: volumes, programs and end dates."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from unicodedata import normalize

from sharedprint.config import Config
from sharedprint.disclosure.downloads import Listed
from sharedprint.holdings import Coverage, parse_statement, read_holdings
from sharedprint.holdings.fields.actions import read_period, read_retention
from sharedprint.holdings.fields.promises import read_promises
from sharedprint.holdings.ranges.doubts import dates_conflict
from sharedprint.marc.packing import unpack


@dataclass
class Meaning:
    count: int = 0
    volumes: Coverage = field(default_factory=Coverage)
    # As the statements alone give them, with no notes of missing pieces taken off.
    stated: Coverage = field(default_factory=Coverage)
    # Texts by their plain form. Programs and ends are None where a list has no column for them.
    unread: dict[str, str] = field(default_factory=dict)
    programs: dict[str, str] | None = field(default_factory=dict)
    ends: dict[str, str] | None = field(default_factory=dict)
    # The volumes promised to each program until each date.
    promised: defaultdict[tuple[str, str], Coverage] = field(
        default_factory=lambda: defaultdict(Coverage)
    )

    @property
    def run(self) -> str:
        texts = filter(None, [self.volumes.display(), *self.unread.values()])
        return "; ".join(texts) or "no statement"


def meaning_of(items: Sequence[bytes | Listed], config: Config) -> Meaning:
    """Of packed LHRs, or of rows in PAPR's list."""
    meaning = Meaning(len(items))
    for item in items:
        if isinstance(item, Listed):
            _add_row(meaning, item, config)
        else:
            _add_lhr(meaning, item, config)
    return meaning


def is_outside(ours: Meaning, listed_programs: Iterable[str]) -> bool:
    """PAPR gives a list for each program, which rightly lacks the titles of the others.

    A program's list has its tiers too: WEST's has WEST Gold.
    """
    listed = _by_plain_form(listed_programs)
    names = ours.programs or {}
    return bool(listed and names) and not any(
        f"{one} ".startswith(f"{other} ") or f"{other} ".startswith(f"{one} ")
        for one in listed
        for other in names
    )


def contrasts(theirs: Meaning, ours: Meaning, is_list: bool) -> list[str]:
    """A clause for each way in which the registry's differs from ours."""
    clauses = list(_contrasts(theirs, ours, is_list))
    if clauses or is_list:
        return clauses
    terms = theirs.promised.keys() | ours.promised.keys()
    if not all(_is_same(theirs.promised[term], ours.promised[term]) for term in terms):
        return ["the volumes under each promise are not the same"]
    return [f"LHRs {theirs.count} there, {ours.count} here"] if theirs.count != ours.count else []


def _contrasts(theirs: Meaning, ours: Meaning, is_list: bool) -> Iterator[str]:
    is_same_run = _is_same(theirs.volumes, ours.volumes) or (
        is_list and _is_same(theirs.volumes, ours.stated)
    )
    is_redated = dates_conflict(theirs.volumes, ours.volumes)
    if not is_same_run or is_redated or theirs.unread.keys() != ours.unread.keys():
        yield f"{'volumes ' * bool(theirs.volumes)}{theirs.run} there, {ours.run} here"
    for name, there, here in (
        ("program", theirs.programs, ours.programs or {}),
        ("end date", theirs.ends, ours.ends or {}),
    ):
        if there is None or there.keys() == here.keys():
            continue
        # PAPR lists one program at a time, and may give a whole run the date of its first end.
        if not (
            is_list
            and there
            and there.keys() <= here.keys()
            and (name == "program" or min(here) in there)
        ):
            yield f"{name} {_texts(there)} there, {_texts(here)} here"


def _add_lhr(meaning: Meaning, marc: bytes, config: Config) -> None:
    lhr = unpack(marc)
    held = read_holdings(lhr)
    meaning.volumes |= held.coverage
    meaning.stated |= parse_statement(held.statement).coverage
    if held.status == "refused":
        meaning.unread |= _by_plain_form([held.statement])
    for promise in read_promises(lhr, held, config.programs.retention_phrases):
        end = "permanent" if promise.is_perpetual else str(promise.end or promise.retain_until)
        programs = _by_plain_form(promise.programs)
        meaning.programs = (meaning.programs or {}) | programs
        meaning.ends = (meaning.ends or {}) | _by_plain_form([end])
        for program in programs or [""]:
            meaning.promised[program, _plain(end)] |= promise.volumes


def _add_row(meaning: Meaning, row: Listed, config: Config) -> None:
    statement = parse_statement(row.statement)
    meaning.volumes |= statement.coverage
    if statement.status == "refused":
        meaning.unread |= _by_plain_form([row.statement])
    if row.program is None:
        meaning.programs = None
    else:
        meaning.programs = (meaning.programs or {}) | _by_plain_form(row.program.split(";"))
    if row.retain_until is None:
        meaning.ends = None
    else:
        ends = (_listed_end(text, config) for text in row.retain_until.split(";"))
        meaning.ends = (meaning.ends or {}) | _by_plain_form(ends)


def _listed_end(text: str, config: Config) -> str:
    """A year or a month stands for its last day."""
    if end := read_retention(text, config.programs.retention_phrases):
        return str(end)
    period = read_period(text)
    return str(period[1]) if period else text


def _is_same(one: Coverage, other: Coverage) -> bool:
    return one == other or (one <= other and other <= one)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"\d+|[^\W\d_]+", normalize("NFKC", text).casefold()))


def _by_plain_form(texts: Iterable[str]) -> dict[str, str]:
    return {_plain(text): text.strip() for text in texts if _plain(text)}


def _texts(by_plain_form: dict[str, str]) -> str:
    return " and ".join(sorted(by_plain_form.values())) or "none"
