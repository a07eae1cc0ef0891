"""Build and check the LHR of each commitment, once, for all the receivers."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint import release
from sharedprint.collection import Item, Shelf
from sharedprint.config import Config
from sharedprint.disclosure.lhr import build_lhr, for_oclc
from sharedprint.disclosure.live_copies import LiveCopy, copies_of
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.disclosure.summaries import CommittedCopy, summarize
from sharedprint.findings import Finding, Receiver, Rule
from sharedprint.holdings.fields.misspelt_commitments import COMMITMENT_MISSPELT
from sharedprint.marc import iso2709
from sharedprint.marc.description import describe
from sharedprint.marc.packing import pack
from sharedprint.marc.record import Record
from sharedprint.parallel import ordered_map
from sharedprint.quality.lhr_rules import check_lhr
from sharedprint.quality.lhr_rules.across_records import RepeatedTitles
from sharedprint.warehouse import changes
from sharedprint.warehouse.bulk import Rows, analyze, key_pages, key_table, page_rows, run
from sharedprint.warehouse.copies import StoredCopy, items_by_holdings
from sharedprint.warehouse.stored_answers import renew_answers
from sharedprint.warehouse.tables import out

COMMITMENT_SUPPRESSED = Rule(
    "commitment-suppressed", "A commitment is on a suppressed record, so it is not disclosed."
)
SYMBOL_UNCONFIGURED = Rule(
    "symbol-unconfigured",
    "No [[locations]] rule gives a commitment's location a symbol.",
    "blocking",
)
ISSNS_DIFFER = Rule("issns-differ", "Bibs with one OCLC number have different ISSNs.")

SCOPE = "lhr"

_STAGED_FINDINGS = """
SELECT h.holdings_key, f.code, f.message, f.excerpt
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_finding AS f
WHERE due.key BETWEEN :first AND :last AND h.title_key = due.key AND h.is_committed
  AND f.version_id IN (h.version_id, h.bib_version_id)
"""

_MISSPELT_TITLES = f"""
SELECT h.title_key FROM live_holdings AS h CROSS JOIN stage_finding AS f
WHERE f.version_id = h.version_id AND f.code = '{COMMITMENT_MISSPELT.code}'
"""
# As with a mistyped location, a row with no symbol keeps the receivers from withdrawing it.
_HOLD_MISSPELT = f"""
INSERT INTO out_lhr
  (title_key, holdings_key, bib_key, symbol, oclc_number, is_oclc_blocked, is_papr_blocked, marc)
SELECT h.title_key, h.holdings_key, h.bib_key, '', h.oclc_number, TRUE, TRUE, :nothing
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_finding AS f
WHERE h.title_key = due.key AND NOT h.is_committed AND NOT h.is_suppressed
  AND f.version_id = h.version_id AND f.code = '{COMMITMENT_MISSPELT.code}'
ON CONFLICT DO NOTHING
"""


class Page(NamedTuple):
    titles: dict[str, list[LiveCopy]]
    # What staging found, by holdings key: the library may have made any of it blocking.
    staged_findings: dict[str, list[Finding]]
    items: Mapping[tuple[str, str], tuple[Item, ...]]


class BuiltLhr(NamedTuple):
    lhr: Record
    part: CommittedCopy
    is_too_long: bool


def fingerprint(config: Config, *sections: str) -> str:
    """Of everything that LHRs depend on, and of a receiver's own sections."""
    shared = ("sources", "locations", "symbols", "programs", "rules", "oclc", "retention")
    return f"{release()} {config.fingerprint(*shared, *sections)}"


def refresh(connection: Connection, config: Config, today: date) -> None:
    """Bring the `out` tables up to date for the titles that have changed."""
    renew_answers(connection, config, today)
    policy = fingerprint(config, "jrnl", "collection")
    unseen = changes.unseen(connection, SCOPE, policy)
    if not unseen.everything and unseen.after == changes.latest_number(connection):
        return
    touched = [unseen.query("title_key")]
    if unseen.everything:
        touched = ["SELECT title_key FROM live_holdings WHERE is_committed"]
        touched += ["SELECT title_key FROM out_lhr", _MISSPELT_TITLES]
        touched += [f"SELECT scope_key FROM out_finding WHERE scope = '{SCOPE}'"]
    with key_table(connection, "due", touched):
        _forget(connection)
        for rows in ordered_map(partial(_build_page, config, today), _pages(connection)):
            rows.insert(connection)
        if config.rules.get(COMMITMENT_MISSPELT.code, "blocking") == "blocking":
            run(connection, _HOLD_MISSPELT, nothing=b"")
    analyze(connection, *(table.name for table in (out.lhr, out.title, out.finding)))
    changes.mark_seen(connection, SCOPE, policy)


def _forget(connection: Connection) -> None:
    is_due = "IN (SELECT key FROM due)"
    for table in (out.lhr, out.title):
        run(connection, f"DELETE FROM {table.name} WHERE title_key {is_due}")
    run(connection, f"DELETE FROM out_finding WHERE scope = '{SCOPE}' AND scope_key {is_due}")


def _pages(connection: Connection) -> Iterator[Page]:
    for page in key_pages(connection, "due", 250):
        staged = page_rows(connection, _STAGED_FINDINGS, page)
        titles = dict(copies_of(connection, page, "h.is_committed"))
        yield Page(
            titles,
            {key: [Finding(*row[1:]) for row in rows] for key, rows in staged.items()},
            items_by_holdings(
                connection, {copy.holdings_id for own in titles.values() for copy in own}
            ),
        )


def _build_page(config: Config, today: date, page: Page) -> Rows:
    rows = Rows()
    for title_key, copies in page.titles.items():
        parts_by_symbol = defaultdict(list)
        shelves = RepeatedTitles()
        for copy in copies:
            staged = page.staged_findings.get(copy.holdings_key, [])
            findings = _why_undisclosed(copy) or _issn_conflict(copy, copies)
            if copy.symbol and not copy.is_suppressed:
                items = page.items.get((copy.source, copy.holdings_id), ())
                shelf = _stored(title_key, copy, items).shelf(config, today)
                built = _build(config, today, copy, shelf, findings, staged)
                findings += shelves.check(built.lhr) if len(copies) > 1 else []
                parts_by_symbol[copy.symbol].append(built.part)
                _add_lhr(rows, title_key, built)
            elif not copy.is_suppressed:
                _add_without_symbol(rows, title_key, copy)
            fresh = [finding for finding in findings if finding not in staged]
            add_findings(rows, SCOPE, title_key, copy.bib_key, copy.holdings_key, fresh)
        for symbol, parts in parts_by_symbol.items():
            _add_title(rows, config, title_key, symbol, parts, _first_issn(copies))
    return rows


def _stored(title_key: str, copy: LiveCopy, items: tuple[Item, ...]) -> StoredCopy:
    shared = {name: value for name, value in copy._asdict().items() if name in StoredCopy._fields}
    return StoredCopy(title_key=title_key, items=items, **shared)


def _why_undisclosed(copy: LiveCopy) -> list[Finding]:
    if copy.is_suppressed:
        message = "Lift the suppression to disclose this commitment, or remove its 583."
        return [COMMITMENT_SUPPRESSED.finding(message, copy.location_code)]
    if not copy.symbol:
        message = "Add a [[locations]] rule for this location, or move the holdings."
        return [SYMBOL_UNCONFIGURED.finding(message, copy.location_code)]
    return []


def _first_issn(copies: Sequence[LiveCopy]) -> str | None:
    return next((copy.issn for copy in copies if copy.issn), None)


def _issn_conflict(copy: LiveCopy, copies: Sequence[LiveCopy]) -> list[Finding]:
    first = _first_issn(copies)
    if copy.issn is None or copy.issn == first:
        return []
    message = f"JRNL has OCLC number {copy.oclc_number} under {first}. Correct one of the bibs."
    return [ISSNS_DIFFER.finding(message, copy.issn)]


def _build(
    config: Config,
    today: date,
    copy: LiveCopy,
    shelf: Shelf,
    findings: list[Finding],
    staged: list[Finding],
) -> BuiltLhr:
    """Adds the LHR's repairs and faults to `findings`."""
    record, title = copy.record(config), copy.title()
    lhr = build_lhr(record, title, copy.placement(config, copy.symbol or ""), copy.id_suffix)
    # PAPR's form is the longer, by its spelled-out dates.
    is_too_long = not _fits(lhr.record)
    form = lhr.record if is_too_long else for_oclc(lhr.record, config)
    findings += lhr.findings
    findings += check_lhr(form, config, today, bib=title.bib, holdings=shelf.held, receiver="oclc")
    blocked: set[Receiver] = set()
    for finding in [*findings, *staged]:
        blocked.update(finding.blocked_receivers(config.rules))
    return BuiltLhr(
        lhr.record, CommittedCopy(copy, record, title.bib, shelf, frozenset(blocked)), is_too_long
    )


def _fits(record: Record) -> bool:
    try:
        iso2709.head(record)
    except iso2709.TooLong:
        return False
    return True


def _add_lhr(rows: Rows, title_key: str, built: BuiltLhr) -> None:
    lhr, part, is_too_long = built
    copy = part.copy
    # Whatever the library makes of the rules, these cannot be sent.
    is_oclc_blocked = "oclc" in part.blocked or is_too_long or not copy.oclc_number
    rows.add(
        out.lhr,
        title_key=title_key,
        holdings_key=copy.holdings_key,
        bib_key=copy.bib_key,
        symbol=copy.symbol,
        oclc_number=copy.oclc_number,
        is_oclc_blocked=is_oclc_blocked,
        is_papr_blocked="papr" in part.blocked or is_too_long,
        marc=pack(lhr),
    )


def _add_without_symbol(rows: Rows, title_key: str, copy: LiveCopy) -> None:
    """A mistyped location must not look like a commitment that has ended."""
    rows.add(
        out.lhr,
        title_key=title_key,
        holdings_key=copy.holdings_key,
        bib_key=copy.bib_key,
        symbol="",
        oclc_number=copy.oclc_number,
        is_oclc_blocked=True,
        is_papr_blocked=True,
        marc=b"",
    )


def _add_title(
    rows: Rows,
    config: Config,
    title_key: str,
    symbol: str,
    parts: list[CommittedCopy],
    issn: str | None,
) -> None:
    # JRNL takes only the ISSN of the print edition.
    is_print = any(not part.bib or describe(part.bib).is_print for part in parts)
    rows.add(
        out.title,
        title_key=title_key,
        symbol=symbol,
        issn=issn if is_print else None,
        oclc_number=parts[0].copy.oclc_number,
        is_jrnl_blocked=any("jrnl" in part.blocked for part in parts),
        summary=json.dumps(summarize(parts, config.jrnl)),
    )
