"""Find what has become of a commitment that a receiver was told of.

Usually it is the same holdings record, under another title or symbol. After a change of system it
is another record of the same title, since every id is new.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.disclosure.entries import Member
from sharedprint.warehouse.bulk import rows_for, run
from sharedprint.warehouse.keys import source_of

_COMMITMENT = "SELECT l.holdings_key, l.title_key, l.bib_key, l.symbol, l.oclc_number"
_BY_RECORD = f"{_COMMITMENT} FROM out_lhr AS l WHERE l.holdings_key IN :keys ORDER BY 1, 2"
_BY_TITLE = f"{_COMMITMENT} FROM out_lhr AS l WHERE l.title_key IN :keys ORDER BY 1, 2"
_BY_FORMER_ISSN = f"""
{_COMMITMENT} FROM live_holdings AS h CROSS JOIN out_lhr AS l
WHERE l.title_key = h.title_key AND l.holdings_key = h.holdings_key AND h.issn = (
  SELECT b.issn
  FROM raw_record AS own CROSS JOIN stage_link AS k CROSS JOIN raw_record AS bib
  CROSS JOIN stage_bib AS b
  WHERE own.record_key = :holdings_key AND k.version_id = own.version_id
    AND bib.record_key = k.bib_key AND b.version_id = bib.version_id
  ORDER BY own.version_id DESC, bib.version_id DESC LIMIT 1)
ORDER BY 1, 2
"""

_EXPORTS = """
SELECT MIN(CASE WHEN l.status = 'accepted' THEN r.effective_date END) AS first_date,
  MAX(r.effective_date) AS last_date
FROM raw_record AS r CROSS JOIN raw_load AS l
WHERE r.record_key = :key AND NOT r.is_deleted AND l.load_id = r.load_id
"""
_IS_LIVE_OR_DELETED = """
SELECT 1 FROM live_record AS live CROSS JOIN raw_record AS r
WHERE live.record_key = :key AND r.version_id = live.newest_id AND (live.is_live OR r.is_deleted)
"""


class Commitment(NamedTuple):
    """A live commitment under one title. It has no symbol if its location or 583 is mistyped."""

    holdings_key: str
    title_key: str
    bib_key: str
    symbol: str
    oclc_number: str | None

    @property
    def member(self) -> Member:
        return Member(self.holdings_key, self.title_key)


def heirs_of(
    connection: Connection, members: Collection[Member]
) -> Mapping[Member, list[Commitment]]:
    """The same record's commitments; else the title's others, which `succeeds` must still judge."""
    by_record, by_title = defaultdict(list), defaultdict(list)
    for row in rows_for(connection, _BY_RECORD, {member.holdings_key for member in members}):
        by_record[row.holdings_key].append(Commitment(*row))
    titles = {member.title_key for member in members if member.holdings_key not in by_record}
    for row in rows_for(connection, _BY_TITLE, titles):
        by_title[row.title_key].append(Commitment(*row))
    return {
        member: by_record.get(member.holdings_key)
        or by_title.get(member.title_key)
        or _with_its_issn(connection, member)
        for member in members
    }


def succeeds(connection: Connection, heir: Commitment, member: Member) -> bool:
    """Whether a record may be the member under a new id, and not just another copy of its title.

    It may if it came later from another source; or from the same source, after the member vanished
    with no delete, as when a full export has new ids.
    """
    old, new = (run(connection, _EXPORTS, key=each.holdings_key).one() for each in (member, heir))
    if source_of(heir.holdings_key) != source_of(member.holdings_key):
        return old.first_date is None or bool(new.first_date > old.first_date)
    has_vanished = not run(connection, _IS_LIVE_OR_DELETED, key=member.holdings_key).first()
    return has_vanished and bool(new.first_date > old.last_date)


def _with_its_issn(connection: Connection, member: Member) -> list[Commitment]:
    """A new system may export the title with another OCLC number, or with none."""
    rows = run(connection, _BY_FORMER_ISSN, holdings_key=member.holdings_key)
    return [Commitment(*row) for row in rows]
