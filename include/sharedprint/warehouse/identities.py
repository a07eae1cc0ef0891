"""Keep every number of each title, and find titles by them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from sharedprint.collection.identity import Identity, supersedes
from sharedprint.marc.identifiers import Identifier
from sharedprint.warehouse.bulk import Rows, analyze, key_pages, key_table, rows_for, run
from sharedprint.warehouse.tables import answer

NAMES_THIS_TITLE = "role NOT IN ('earlier title', 'later title')"

NUMBERS_OF_CHANGED = """
SELECT i.value FROM changed_title CROSS JOIN live_identifier AS i
WHERE i.title_key = changed_title.key
"""

# The titles whose answers may rest on a changed title's copies.
NEIGHBOURS_OF_CHANGED = (
    f"""SELECT i.title_key FROM changed_number CROSS JOIN live_identifier AS i
        WHERE i.value = changed_number.key AND {NAMES_THIS_TITLE}""",
    """SELECT other.title_key FROM (
         SELECT DISTINCT h.bib_key FROM changed_title CROSS JOIN live_holdings AS h
         WHERE h.title_key = changed_title.key
       ) AS bib CROSS JOIN live_holdings AS other WHERE other.bib_key = bib.bib_key""",
)

_INSERT = "INSERT INTO live_identifier (bib_key, title_key, value, scheme, role, is_partner)"

_FROM_BIBS = f"""{_INSERT}
SELECT t.bib_key, t.title_key, i.value, i.scheme, i.role, {{is_partner}}
FROM (
  SELECT DISTINCT h.bib_key, h.title_key, h.bib_version_id
  FROM touched CROSS JOIN {{table}} AS h WHERE h.bib_key = touched.key
) AS t CROSS JOIN stage_identifier AS i
WHERE i.version_id = t.bib_version_id
"""

# Where the bib has a number of its own, a holdings record's other number is a mistake.
_FROM_HOLDINGS = f"""{_INSERT}
SELECT h.bib_key, h.title_key, i.value, i.scheme, i.role, {{is_partner}}
FROM touched CROSS JOIN {{table}} AS h CROSS JOIN stage_identifier AS i
LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
WHERE h.bib_key = touched.key AND i.version_id = h.version_id
  AND CASE i.scheme WHEN 'oclc' THEN b.oclc_number ELSE b.issn END IS NULL
ORDER BY i.role <> 'current', i.role
ON CONFLICT DO NOTHING
"""

_FROM_BIBS_WITHOUT_HOLDINGS = f"""{_INSERT}
SELECT t.bib_key, COALESCE(t.oclc_number, t.bib_key), i.value, i.scheme, i.role, FALSE
FROM touched CROSS JOIN live_title AS t CROSS JOIN stage_identifier AS i
WHERE t.bib_key = touched.key AND i.version_id = t.version_id
  AND NOT EXISTS (SELECT 1 FROM live_holdings AS h WHERE h.bib_key = touched.key)
"""

# An online record is often made from the print one, and keeps its number as cancelled.
_CLAIMS = """
SELECT claim.value, claim.bib_key, owner.bib_key
FROM contested CROSS JOIN live_identifier AS claim CROSS JOIN live_identifier AS owner
LEFT JOIN live_title AS t ON t.bib_key = claim.bib_key
LEFT JOIN stage_bib AS b ON b.version_id = t.version_id
WHERE contested.key IN :keys AND b.is_print IS NOT FALSE
  AND claim.value = contested.key AND claim.role = 'former' AND NOT claim.is_partner
  AND owner.value = contested.key AND owner.role = 'current' AND NOT owner.is_partner
"""

_CONTESTED = (
    """SELECT i.value FROM changed_number CROSS JOIN live_identifier AS i
       WHERE i.value = changed_number.key AND i.role = 'former' AND i.scheme = 'oclc' AND EXISTS (
         SELECT 1 FROM live_identifier AS owner
         WHERE owner.value = i.value AND owner.role = 'current')""",
    """SELECT m.former_number FROM changed_number CROSS JOIN live_merge AS m
       WHERE m.former_number = changed_number.key""",
)

_BIBS_OF_CONTESTED = """
SELECT i.bib_key FROM contested CROSS JOIN live_identifier AS i
WHERE i.value = contested.key AND i.role = 'current' AND NOT i.is_partner
"""

_TITLES_BY_NUMBER = f"""
SELECT value, title_key FROM live_identifier WHERE value IN :keys AND {NAMES_THIS_TITLE}
"""


def insert_identifiers(connection: Connection) -> None:
    """For the bibs in the scratch table `touched`."""
    for table, is_partner in (("live_holdings", "FALSE"), ("live_partner_holdings", "TRUE")):
        for statement in (_FROM_BIBS, _FROM_HOLDINGS):
            run(connection, statement.format(table=table, is_partner=is_partner))
    run(connection, _FROM_BIBS_WITHOUT_HOLDINGS)
    analyze(connection, "live_identifier", "live_partner_holdings")


@contextmanager
def update_merges(connection: Connection) -> Iterator[str | None]:
    """Find which OCLC numbers in `changed_number` were merged. Yields a query of bibs to relink."""
    with key_table(connection, "contested", _CONTESTED):
        run(connection, "DELETE FROM live_merge WHERE former_number IN (SELECT key FROM contested)")
        query = None
        for page in key_pages(connection, "contested"):
            _merges(connection, page).insert(connection)
            query = _BIBS_OF_CONTESTED
        yield query


def _merges(connection: Connection, numbers: list[str]) -> Rows:
    claims = rows_for(connection, _CLAIMS, numbers)
    bibs = identities_of(connection, {key for claim in claims for key in claim[1:]}, "bib_key")
    successors: defaultdict[str, set[str | None]] = defaultdict(set)
    for number, claimant, owner in claims:
        current = bibs[claimant].numbers("oclc", "current")
        is_merged = current and supersedes(bibs[claimant], bibs[owner])
        successors[number] |= current if is_merged else {None}
    rows = Rows()
    for number, (successor, *rivals) in successors.items():
        if successor and not rivals:
            rows.add(answer.merge, former_number=number, oclc_number=successor)
    return rows


def identities_of(
    connection: Connection, keys: Collection[str], column: str = "title_key"
) -> dict[str, Identity]:
    query = f"SELECT {column}, scheme, value, role FROM live_identifier WHERE {column} IN :keys"
    found: dict[str, set[Identifier]] = {key: set() for key in keys}
    for key, *identifier in rows_for(connection, query, keys):
        found[key].add(Identifier(*identifier))
    return {key: Identity(frozenset(identifiers)) for key, identifiers in found.items()}


def titles_by_number(connection: Connection, numbers: Collection[str]) -> dict[str, set[str]]:
    """The keys of the titles, ours or a partner's, that have each ISSN or OCLC number."""
    found = defaultdict(set)
    for number, title_key in rows_for(connection, _TITLES_BY_NUMBER, numbers):
        found[number].add(title_key)
    return found
