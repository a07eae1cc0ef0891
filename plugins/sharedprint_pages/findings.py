"""Findings by rule and location, down to the records."""

from collections import Counter
from threading import Lock
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from sharedprint_pages.paging import page_of_list, page_of_query
from sharedprint_pages.parameters import Filter, PageNumber
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import reading, rows, where

router = APIRouter()

_SEVERITIES = ("blocking", "warning", "note")

# A finding that another explains is only a note, whatever its rule's severity, and is not listed.
_CAUSES = "findings JOIN policy_rule USING (code, severity)"
_TALLY = f"""
SELECT code, source, COALESCE(location_code, ''), COUNT(*) FROM {_CAUSES} GROUP BY 1, 2, 3
"""
_RULES = "SELECT code, severity, summary FROM policy_rule ORDER BY code"
# Findings change only when a load is decided, a policy applied or a receiver's batch built.
_SIGNS_OF_CHANGE = (
    "SELECT * FROM live_setting ORDER BY name",
    "SELECT * FROM live_bookmark ORDER BY reader",
    "SELECT MAX(decided_at) FROM raw_load",
    "SELECT MAX(batch_id), MAX(built_at) FROM ledger_batch",
    "SELECT COUNT(*) FROM out_finding",
    _RULES,
)
_RECORDS = f"""
SELECT * FROM (
  SELECT source, COALESCE(location_code, '') AS location, code, record_id, holdings_key, bib_key,
    title, message, excerpt
  FROM {_CAUSES}
) AS found
WHERE {{conditions}} ORDER BY bib_key, record_id, code, message, excerpt
"""


class Place(NamedTuple):
    """The location is empty for a bib, and for holdings that name none."""

    source: str
    location: str


Tally = dict[tuple[str, Place], int]

_tallies: dict[object, Tally] = {}
_counting = Lock()


@router.get("/findings")
def list_findings(
    request: Request,
    code: Filter = None,
    source: Filter = None,
    location: Filter = None,
    page: PageNumber = 1,
    places_page: PageNumber = 1,
) -> Response:
    """Choosing a rule or a location narrows the other's counts, and lists the records."""
    wanted = {"code": code, "source": source, "location": location}
    is_narrowed = any(value is not None for value in wanted.values())
    with reading() as (_, connection):
        rules = {rule.code: rule for rule in rows(connection, _RULES)}
        by_rule, by_place = _totals(_tally(connection), code, source, location)
        query = _RECORDS.format(conditions=where(**wanted))
        is_listed = is_narrowed and by_rule
        records = page_of_query(connection, query, page, **wanted) if is_listed else None
    counted_rules = [(rules[name], count) for name, count in by_rule.most_common()]
    return render(
        request,
        "findings.html",
        **wanted,
        is_narrowed=is_narrowed,
        rules=rules,
        total=by_rule.total(),
        by_rule=sorted(counted_rules, key=lambda pair: _SEVERITIES.index(pair[0].severity)),
        by_place=page_of_list(by_place.most_common(), places_page),
        records=records,
    )


def _tally(connection: Connection) -> Tally:
    """Counting reads every finding, so the counts are kept until the warehouse changes."""
    state = (connection.engine.url, *(tuple(rows(connection, sign)) for sign in _SIGNS_OF_CHANGE))
    with _counting:
        if state not in _tallies:
            counts = sorted(rows(connection, _TALLY))
            _tallies.clear()
            _tallies[state] = {(code, Place(*place)): count for code, *place, count in counts}
        return _tallies[state]


def _totals(
    tally: Tally, code: str | None, source: str | None, location: str | None
) -> tuple[Counter[str], Counter[Place]]:
    by_rule: Counter[str] = Counter()
    by_place: Counter[Place] = Counter()
    for (rule, place), count in tally.items():
        if (
            code in (None, rule)
            and source in (None, place.source)
            and location in (None, place.location)
        ):
            by_rule[rule] += count
            by_place[place] += count
    return by_rule, by_place
