"""Retire a source that another has replaced, as after a change of library system."""

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse import acceptance, loads
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.tables import raw

_TAKEN_OVER = """
SELECT 1 FROM live_holdings AS new
WHERE new.{number} = old.{number} AND new.source <> old.source
  AND new.is_committed AND NOT new.is_suppressed
"""
_NOT_TAKEN_OVER = f"""
SELECT DISTINCT old.holdings_id FROM live_holdings AS old
WHERE old.source = :source AND old.is_committed AND NOT old.is_suppressed
  AND NOT EXISTS ({_TAKEN_OVER.format(number="title_key")})
  AND NOT EXISTS ({_TAKEN_OVER.format(number="issn")})
ORDER BY 1
"""
_NAMED = 20


def retire(workspace: Workspace, source: str, force: bool = False) -> int:
    """Withdraw all of a source's loads, and count them. Its records stay in the history.

    It refuses while the source has a committed title that no other source has, unless forced.
    """
    workspace.source(source)
    with workspace.changing() as connection:
        ids = run(connection, _NOT_TAKEN_OVER, source=source).scalars().all()
        if ids and not force:
            named = ", ".join(ids[:_NAMED]) + (" and others" if len(ids) > _NAMED else "")
            raise SharedPrintError(
                f"Nothing was retired: no other source has a commitment to the titles of"
                f" {len(ids):,} holdings records in {source} ({named}). Load the new system's"
                " export first; or, if these commitments have ended, give --force."
            )
        in_use = raw.load.c.status.in_(("accepted", "staged", "held"))
        retired = loads.find_loads(connection, raw.load.c.source == source, in_use)
        if not retired:
            raise UsageError(f"The source {source} has no loads in force.")
        # Oldest first, so that no older version of a record comes back on the way.
        for load in retired:
            acceptance.withdraw(connection, workspace.config, load, "Its source was retired.")
    return len(retired)
