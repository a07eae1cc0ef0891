"""Store what `collection` answers for the titles that have changed.

Only titles with a commitment, ours or a partner's, have their records read again. The rest are at
most candidates for archiving, whose figures come from what was staged.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import changes
from sharedprint.warehouse.answer_rows import Subject, rows_on_day
from sharedprint.warehouse.bulk import Rows, analyze, key_pages, key_table, run
from sharedprint.warehouse.candidates import store_candidates
from sharedprint.warehouse.copies import Catalogue, Matches, Title, read_copies
from sharedprint.warehouse.identities import NAMES_THIS_TITLE
from sharedprint.warehouse.tables import answer, metadata

# Enough for decades. A title with more has the later ones stored as the earlier ones pass.
MAX_PERIODS = 12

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


def store_answers(
    connection: Connection, config: Config, title_queries: Sequence[str], today: date
) -> None:
    tables = [table.name for table in (*answer.DATED, answer.change, answer.candidate)]
    with key_table(connection, "due", title_queries):
        for table in tables:
            run(connection, f"DELETE FROM {table} WHERE title_key IN (SELECT key FROM due)")
        committed: set[str] = set()
        with key_table(connection, "answered", _NEAR_A_COMMITMENT):
            pages = _pages(connection, config, committed)
            for rows in ordered_map(partial(_answer_page, config, today), pages):
                rows.insert(connection)
        store_candidates(connection, committed, today.year)
    analyze(connection, *tables)


def renew_answers(connection: Connection, config: Config, today: date) -> None:
    """Have the receivers look again at titles whose promises have begun or ended by today."""
    outdated = _OUTDATED.format(today=today)
    if run(connection, f"{outdated} LIMIT 1").first():
        run(connection, _LOG_OUTDATED.format(today=today), number=changes.next_number(connection))
        store_answers(connection, config, [outdated], today)


def _pages(
    connection: Connection, config: Config, committed: set[str]
) -> Iterator[list[tuple[Title, Matches]]]:
    """Adds to `committed` each title of ours that surely has a commitment."""
    for keys in key_pages(connection, "answered", 250):
        catalogue = Catalogue(connection, config)
        catalogue.fetch(keys)
        titles = [catalogue.titles[key] for key in keys if catalogue.titles[key].copies]
        page = [(title, catalogue.matches(title.identity, but=title.key)) for title in titles]
        for title, matches in page:
            same = [other for other, match in matches if not (match.doubt or other.is_partners)]
            if any(each.is_committed for each in (title, *same)):
                committed.add(title.key)
        yield page


def _answer_page(config: Config, today: date, page: Sequence[tuple[Title, Matches]]) -> Rows:
    rows = Rows()
    for title, matches in page:
        _add_periods(rows, Subject(title, read_copies(title, matches, config, today)), config)
    return rows


def _add_periods(rows: Rows, subject: Subject, config: Config) -> None:
    """A row that several periods in succession have is stored once."""
    if first_change := subject.changes_on:
        rows.add(answer.change, title_key=subject.title.key, changes_on=first_change.isoformat())
    since: dict[tuple[str, tuple[tuple[str, Any], ...]], date] = {}
    day = date.min
    for period in range(MAX_PERIODS + 1):
        is_past_last = period == MAX_PERIODS or day == date.max
        found = () if is_past_last else rows_on_day(subject, config)
        current = {(table.name, tuple(values.items())): day for table, values in found}
        for (table, values), start in since.items():
            if (table, values) in current:
                current[table, values] = start
            else:
                dates = {"valid_from": start.isoformat(), "valid_until": day.isoformat()}
                row = dict(values, title_key=subject.title.key, **dates)
                rows.add(metadata.tables[table], **row)
        if is_past_last:
            return
        since, day = current, subject.changes_on or date.max
        subject = subject.on(day, config) if day < date.max else subject
