"""Fill the `answer` tables for changed titles: what is kept, lacking, at risk and fillable.

Only titles with a commitment, ours or a partner's, have their records read again. The rest are at
most candidates for archiving, whose figures come from what was staged.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table

from sharedprint.config import Config
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import changes
from sharedprint.warehouse.answer_rows import Row, risk_rows, volume_rows
from sharedprint.warehouse.bulk import Rows, analyze, key_pages, key_table, remove_keys, run
from sharedprint.warehouse.candidates import store_candidates
from sharedprint.warehouse.copies import (
    Catalogue,
    MatchedCopy,
    Matches,
    StoredTitle,
    matched_copies,
)
from sharedprint.warehouse.identities import NAMES_THIS_TITLE
from sharedprint.warehouse.staged_runs import RunsByCopy, uncommitted_runs
from sharedprint.warehouse.tables import answer

# A period ends when a promise begins, comes up for renewal or expires. If a title has more than
# this, the later ones are stored as the earlier ones pass.
MAX_PERIODS = 12
# Few, so that even a week has enough pages to share among workers.
_TITLES_PER_PAGE = 100

_HAS_COMMITMENT = """(
  EXISTS (SELECT 1 FROM live_holdings AS c WHERE c.title_key = {key} AND c.is_committed)
  OR EXISTS (SELECT 1 FROM live_partner_holdings AS c WHERE c.title_key = {key}))"""

_NEAR_A_COMMITMENT = (
    f"SELECT key FROM due WHERE {_HAS_COMMITMENT.format(key='due.key')}",
    f"""SELECT due.key FROM due CROSS JOIN live_identifier AS own
        CROSS JOIN live_identifier AS other
        WHERE own.title_key = due.key AND other.value = own.value AND other.title_key <> due.key
          AND own.{NAMES_THIS_TITLE} AND other.{NAMES_THIS_TITLE}
          AND {_HAS_COMMITMENT.format(key="other.title_key")}""",
    # A bib with no OCLC number, one of whose holdings records has its own.
    """SELECT due.key FROM due WHERE EXISTS (
         SELECT 1 FROM live_holdings AS c WHERE c.is_committed AND c.bib_key = (
           SELECT MIN(h.bib_key) FROM live_holdings AS h WHERE h.title_key = due.key))""",
)

_OUTDATED = "SELECT title_key FROM answer_change WHERE changes_on <= '{today}'"

_LOG_OUTDATED = f"""
INSERT INTO live_change (change_number, bib_key, title_key)
SELECT DISTINCT CAST(:number AS INTEGER), bib_key, title_key FROM live_holdings
WHERE title_key IN ({_OUTDATED}) AND is_committed
"""


class _Page(NamedTuple):
    titles: list[tuple[StoredTitle, Matches]]
    runs: RunsByCopy


def store_answers(
    connection: Connection, config: Config, title_queries: Sequence[str], today: date
) -> None:
    tables = [table.name for table in (*answer.DATED, answer.change, answer.candidate)]
    with key_table(connection, "due", title_queries):
        for table in tables:
            run(connection, f"DELETE FROM {table} WHERE title_key IN (SELECT key FROM due)")
        with key_table(connection, "answered", _NEAR_A_COMMITMENT):
            pages = _pages(connection, config)
            for rows in ordered_map(partial(_answer_page, config, today), pages):
                rows.insert(connection)
        store_candidates(connection, today.year)
    analyze(connection, *tables)


def renew_answers(connection: Connection, config: Config, today: date) -> None:
    """Redo the titles whose promises have begun or ended by today, and log them as changed."""
    outdated = _OUTDATED.format(today=today)
    if run(connection, f"{outdated} LIMIT 1").first():
        run(connection, _LOG_OUTDATED.format(today=today), number=changes.next_number(connection))
        store_answers(connection, config, [outdated], today)


def _pages(connection: Connection, config: Config) -> Iterator[_Page]:
    """Also removes committed titles from `due`, so that only archiving candidates are left."""
    for keys in key_pages(connection, "answered", _TITLES_PER_PAGE):
        catalogue = Catalogue(connection, config)
        catalogue.fetch(keys)
        titles = [catalogue.titles[key] for key in keys if catalogue.titles[key].copies]
        page = [(title, catalogue.matches(title.identity, but=title.key)) for title in titles]
        committed = [title.key for title, matches in page if _is_committed(title, matches)]
        remove_keys(connection, "due", committed)
        yield _Page(page, uncommitted_runs(connection, keys))


def _is_committed(title: StoredTitle, matches: Matches) -> bool:
    same = [other for other, match in matches if not (match.doubt or other.is_partners)]
    return any(each.is_committed for each in (title, *same))


def _answer_page(config: Config, today: date, page: _Page) -> Rows:
    rows = Rows()
    for title, matches in page.titles:
        copies = matched_copies(title, matches, config, today)
        if first_change := _next_change(copies):
            rows.add(answer.change, title_key=title.key, changes_on=first_change.isoformat())
        _add_periods(rows, title.key, _periods(copies, page.runs, config))
    return rows


def _next_change(copies: Sequence[MatchedCopy]) -> date | None:
    days = (copy.shelf.changes_on for copy in copies if copy.stored.is_committed)
    return min(filter(None, days), default=None)


def _periods(
    copies: Sequence[MatchedCopy], runs: RunsByCopy, config: Config
) -> Iterator[tuple[date, list[Row]]]:
    """Each day on which a period begins, with its rows. The last day given has none."""
    committed = [copy for copy in copies if copy.stored.is_committed]
    day, in_force, volumes = date.min, None, []
    for _ in range(MAX_PERIODS):
        now = [each.is_in_force(copy.day) for copy in committed for each in copy.shelf.promises]
        if now != in_force:
            in_force, volumes = now, [*volume_rows(copies, runs, config)]
        yield day, [*volumes, *risk_rows(copies)]
        if (day := _next_change(copies) or date.max) == date.max:
            break
        for copy in committed:
            copy.advance(day)
    yield day, []


def _add_periods(rows: Rows, title_key: str, periods: Iterable[tuple[date, list[Row]]]) -> None:
    """A row that several periods in succession have is stored once."""
    since: dict[tuple[Table, tuple[Any, ...]], tuple[date, dict[str, Any]]] = {}
    for day, found in periods:
        current = {(table, tuple(values.values())): (day, values) for table, values in found}
        for key, (start, values) in since.items():
            if key in current:
                current[key] = start, values
            else:
                dates = {"valid_from": start.isoformat(), "valid_until": day.isoformat()}
                rows.add(key[0], title_key=title_key, **values, **dates)
        since = current
