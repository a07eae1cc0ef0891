"""What has become of some commitments: sent to each receiver, or blocked or left out, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from sharedprint.findings import LHR_RECEIVERS, RULES, Receiver
from sharedprint.marc.layouts.strays import COMMITMENT_ON_BIB
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.database import join_as_written
from sharedprint.warehouse.loads import Load

_IS_PARTNER = "SELECT 1 FROM policy_partner WHERE source = :source"
# Rules that keep a commitment from some receivers though they are only warnings.
LEFT_OUT: dict[str, tuple[Receiver, ...]] = {
    "commitment-suppressed": LHR_RECEIVERS,
    "title-held-back": ("oclc",),
    "papr-held-back": ("papr",),
    "jrnl-left-out": ("jrnl",),
}

_KEYS = "v.bib_key, v.holdings_key, v.title_key, v.symbol"
_OF_LOAD = f"""
SELECT {_KEYS} FROM {keys.of_load("stage_holdings")} AS s CROSS JOIN stage_link AS k
CROSS JOIN live_holdings AS v
WHERE s.is_committed AND k.version_id = s.version_id
  AND v.bib_key = k.bib_key AND v.holdings_key = k.holdings_key AND v.is_committed
UNION
SELECT {_KEYS} FROM raw_record AS r CROSS JOIN live_holdings AS v
WHERE r.version_id BETWEEN :first AND :last AND r.kind = 'bib' AND v.bib_key = r.record_key
  AND v.is_committed
"""
_READ = f"SELECT COUNT(*) FROM {keys.of_load('stage_holdings')} AS s WHERE is_committed"
_ON_BIBS = f"""
SELECT COUNT(DISTINCT version_id) FROM {keys.of_load("stage_finding")} AS f
WHERE code = '{COMMITMENT_ON_BIB.code}'
"""

_LEFT_OUT_CODES = ", ".join(f"'{code}'" for code in LEFT_OUT)
# For each commitment: a row, then one for each receiver that has it and each cause that stops it.
# A receiver's own finding is made once for a title, and counts for all the title's commitments.
# Without the CASEs, a planner may pick the findings out first, and read them all for every row.
_EVENTS = f"""
WITH chosen AS MATERIALIZED ({{chosen}}),
blocking AS MATERIALIZED (SELECT code FROM policy_rule WHERE severity = 'blocking')
SELECT holdings_key, 'chosen', '', '' FROM chosen
UNION ALL
SELECT c.holdings_key, 'sent', m.receiver, '' FROM chosen AS c CROSS JOIN ledger_member AS m
WHERE m.title_key = c.title_key AND m.holdings_key = c.holdings_key AND m.symbol IN (c.symbol, '')
UNION ALL
SELECT c.holdings_key, 'blocked', f.code, '' FROM chosen AS c CROSS JOIN out_finding AS f
WHERE f.bib_key = c.bib_key AND CASE WHEN f.holdings_key = c.holdings_key
  THEN f.scope = 'lhr' AND f.code IN (SELECT code FROM blocking) END
UNION ALL
SELECT c.holdings_key, 'blocked', f.code, ''
FROM chosen AS c CROSS JOIN live_holdings AS h CROSS JOIN stage_finding AS f
WHERE h.bib_key = c.bib_key AND h.holdings_key = c.holdings_key
  AND f.version_id IN (h.version_id, h.bib_version_id) AND f.code IN (SELECT code FROM blocking)
UNION ALL
SELECT c.holdings_key, 'left out', f.code, f.message
FROM chosen AS c CROSS JOIN live_holdings AS h CROSS JOIN out_finding AS f
WHERE h.title_key = c.title_key AND h.is_committed AND f.bib_key = h.bib_key
  AND CASE WHEN f.holdings_key = h.holdings_key THEN f.code IN ({_LEFT_OUT_CODES}) END
  AND (f.scope <> 'lhr' OR h.holdings_key = c.holdings_key)
ORDER BY 1, 2, 3, 4
"""


class Cause(NamedTuple):
    state: str  # blocked or left out
    code: str
    why: str


class ReceiverTally(NamedTuple):
    name: str
    # Each commitment counts once: as sent, blocked, left out or not sent yet.
    states: Counter[str]
    # A commitment counts under each cause that stops it.
    causes: Counter[Cause]

    def outcomes(self) -> Iterator[tuple[str, int, str]]:
        """How many were sent; then each other state that any is in, with its causes."""
        yield "sent", self.states["sent"], ""
        for state in ("blocked", "left out", "not sent yet"):
            causes = (f"{n:,} {c.why}" for c, n in self.causes.most_common() if c.state == state)
            if self.states[state]:
                yield state, self.states[state], "; ".join(causes)

    @property
    def line(self) -> str:
        parts = (f"{n:,} {state}{why and f' ({why})'}" for state, n, why in self.outcomes())
        return f"{self.name}: {', '.join(parts)}."


class CommitmentTally(NamedTuple):
    headline: str
    receivers: list[ReceiverTally]
    total: int

    @property
    def lines(self) -> list[str]:
        return [self.headline, *(f"  {receiver.line}" for receiver in self.receivers)]


def tally_of_load(connection: Connection, load: Load) -> CommitmentTally:
    """The commitments that the load has, and those whose bibs it has, as they stand today."""
    versions = keys.version_range(load.load_id)
    read = run(connection, _READ, **versions).scalar_one()
    headline = f"Commitments: {read:,} read"
    receivers: list[ReceiverTally] = []
    if run(connection, _IS_PARTNER, source=load.source).first():
        headline += "; they are a partner's, so none is sent"
    elif load.status == "accepted":
        count, receivers = _tally(connection, _OF_LOAD, versions)
        if count > read:
            headline += f", and {count - read:,} more whose bibs came"
        elif count < read:
            headline += f", {read - count:,} of them repeated or superseded"
    elif read:
        headline += f"; none is sent while the load is {load.status}"
    if on_bibs := run(connection, _ON_BIBS, **versions).scalar_one():
        headline += f"; {on_bibs:,} left out for being on a bib ({COMMITMENT_ON_BIB.code})"
    return CommitmentTally(f"{headline}.", receivers, read)


def tally_of_bibs(connection: Connection, bib_keys: str | None) -> CommitmentTally:
    """The commitments of the bibs that a query names; with no query, all of them."""
    chosen = f"SELECT {_KEYS} FROM live_holdings AS v WHERE v.is_committed"
    where = "In the warehouse"
    if bib_keys:
        chosen = (
            f"SELECT {_KEYS} FROM (SELECT DISTINCT bib_key FROM ({bib_keys}) AS named) AS b"
            " CROSS JOIN live_holdings AS v WHERE v.bib_key = b.bib_key AND v.is_committed"
        )
        where = "Of the titles that changed"
    count, receivers = _tally(connection, chosen, {})
    return CommitmentTally(where, receivers, count)


def _tally(
    connection: Connection, chosen: str, parameters: dict[str, Any]
) -> tuple[int, list[ReceiverTally]]:
    # In an order of its own, PostgreSQL compares every commitment with every other.
    join_as_written(connection)
    query = text(_EVENTS.format(chosen=chosen)).execution_options(yield_per=5_000)
    # Most commitments have the same few events, so each set of them is worked out once.
    histories = Counter(
        frozenset(tuple(row[1:]) for row in rows)
        for _, rows in groupby(connection.execute(query, parameters), itemgetter(0))
    )
    if not histories:
        return 0, []
    return histories.total(), [_at_receiver(receiver, histories) for receiver in LHR_RECEIVERS]


def _at_receiver(
    receiver: Receiver, histories: Counter[frozenset[tuple[str, ...]]]
) -> ReceiverTally:
    tally = ReceiverTally(receiver.upper(), Counter(), Counter())
    for events, count in histories.items():
        causes = defaultdict(set)
        for state, code, message in events:
            if receiver in _receivers_stopped(state, code):
                causes[state].add(Cause(state, code, _why(code, message)))
        otherwise = "sent" if ("sent", receiver, "") in events else "not sent yet"
        state = min(causes, default=otherwise)
        tally.states[state] += count
        tally.causes.update(dict.fromkeys(sorted(causes[state]), count))
    return tally


def _receivers_stopped(state: str, code: str) -> tuple[Receiver, ...]:
    if state == "blocked":
        return (code in RULES and RULES[code].blocks) or LHR_RECEIVERS
    return LEFT_OUT[code] if state == "left out" else ()


def _why(code: str, message: str) -> str:
    """JRNL has one rule for several reasons, each of which ends its message."""
    if code == "jrnl-left-out":
        return f"because {message.rpartition(': ')[2].rstrip('.')}"
    return code
