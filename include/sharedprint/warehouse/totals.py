"""How many live records and commitments each source has, and what a change takes from them."""

from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.checks import SAMPLE_SIZE, Sample
from sharedprint.warehouse.keys import record_id_of

# Each record in the scratch table `transition`, as it was and as it is.
_CHANGED = """
FROM transition AS t
LEFT JOIN stage_bib AS old_bib ON old_bib.version_id = t.was_version_id
LEFT JOIN stage_holdings AS old_copy ON old_copy.version_id = t.was_version_id
LEFT JOIN stage_bib AS bib ON bib.version_id = t.version_id
LEFT JOIN stage_holdings AS copy ON copy.version_id = t.version_id
"""
_IS_COMMITTED = "(t.is_live AND COALESCE(copy.is_committed, FALSE))"


def _lost(was: str, now: str, name: str) -> tuple[str, str]:
    return f"t.is_live AND {was} <> '' AND COALESCE({now}, '') = ''", f"'loses {name} ' || {was}"


def _lost_number(column: str, name: str) -> tuple[str, str]:
    was = f"COALESCE(old_bib.{column}, old_copy.{column})"
    return _lost(was, f"bib.{column}, copy.{column}", name)


# Under the name of its limit in [gate]: when a live record suffers a loss, and that in words.
_LOSSES = {
    "deletes": ("NOT t.is_live", "'is deleted'"),
    "vanished_commitments": (
        f"old_copy.is_committed AND NOT {_IS_COMMITTED}",
        "'loses its commitment'",
    ),
    "lost_issns": _lost_number("issn", "ISSN"),
    "lost_oclc_numbers": _lost_number("oclc_number", "OCLC number"),
    "lost_statements": _lost("old_copy.statement", "copy.statement", "statement"),
    "lost_locations": _lost("old_copy.location_code", "copy.location_code", "location"),
}

_LOSS_COUNTS = ", ".join(f"COUNT(*) FILTER (WHERE {when})" for when, _ in _LOSSES.values())
_GAINS = """
SELECT COUNT(*) FILTER (WHERE NOT t.was_live),
  COUNT(*) FILTER (WHERE copy.is_committed AND NOT (t.was_live AND EXISTS (
    SELECT 1 FROM stage_holdings WHERE version_id = t.was_version_id AND is_committed)))
FROM transition AS t LEFT JOIN stage_holdings AS copy ON copy.version_id = t.version_id
WHERE t.is_live
"""
_BIB_TITLE = """
SELECT MIN(title.title) FROM stage_link AS k CROSS JOIN live_title AS title
WHERE k.version_id = t.was_version_id AND title.bib_key = k.bib_key
"""
_SAMPLES = f"""
SELECT t.record_key, {{words}}, COALESCE(old_bib.title, ({_BIB_TITLE}), old_copy.title, '')
{_CHANGED} WHERE t.was_live AND {{when}} ORDER BY t.was_version_id LIMIT {SAMPLE_SIZE}
"""

_ADD = """
INSERT INTO live_stock (source, record_count, commitment_count)
VALUES (:source, :records, :commitments)
ON CONFLICT (source) DO UPDATE SET record_count = live_stock.record_count + :records,
  commitment_count = live_stock.commitment_count + :commitments
"""


class Totals(NamedTuple):
    records: int = 0
    commitments: int = 0


class Loss(NamedTuple):
    record_count: int
    samples: list[Sample]


Losses = dict[str, Loss]


def totals_of(connection: Connection, source: str) -> Totals:
    query = "SELECT record_count, commitment_count FROM live_stock WHERE source = :source"
    return Totals(*run(connection, query, source=source).first() or ())


def update_totals(connection: Connection, source: str) -> Losses:
    """Count the changes in the scratch table `transition`, and give what they lose."""
    counts = run(connection, f"SELECT {_LOSS_COUNTS} {_CHANGED} WHERE t.was_live").one()
    losses = {
        name: Loss(count, _samples(connection, name) if count else [])
        for name, count in zip(_LOSSES, counts, strict=True)
    }
    gained = Totals(*run(connection, _GAINS).one())
    run(
        connection,
        _ADD,
        source=source,
        records=gained.records - losses["deletes"].record_count,
        commitments=gained.commitments - losses["vanished_commitments"].record_count,
    )
    return losses


def _samples(connection: Connection, loss: str) -> list[Sample]:
    when, words = _LOSSES[loss]
    rows = run(connection, _SAMPLES.format(when=when, words=words))
    return [Sample(record_id_of(key), value, title) for key, value, title in rows]
