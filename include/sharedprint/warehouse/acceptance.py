"""Accept a load into the current state, or take it out again."""

from collections.abc import Sequence

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.warehouse import decisions, keys, loads
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.current import TOUCHED_BIBS, choose_versions
from sharedprint.warehouse.items import BIBS_OF_TOUCHED_ITEMS, choose_items
from sharedprint.warehouse.linking import relink
from sharedprint.warehouse.loads import UNDECIDED, Load
from sharedprint.warehouse.policy import add_locations
from sharedprint.warehouse.totals import Losses, update_totals


def accept(connection: Connection, config: Config, load: Load, note: str = "") -> Losses:
    """The loads that it replaces leave in the same step. Gives what is no longer live."""
    replaced = loads.predecessors(connection, load)
    if load.is_cut_short:
        # Replacing an accepted load would delete the records that this one lacks.
        replaced = [old for old in replaced if old.status != "accepted"]
    _replace(connection, replaced, load)
    loads.set_status(connection, load.load_id, "accepted", note)
    add_locations(connection, config, load)
    return _settle(
        connection, config, [load, *(old for old in replaced if old.status == "accepted")]
    )


def hold(connection: Connection, load: Load, note: str) -> None:
    """An accepted load that it would replace stays in force meanwhile."""
    earlier = loads.predecessors(connection, load)
    _replace(connection, [old for old in earlier if old.status in UNDECIDED], load)
    loads.set_status(connection, load.load_id, "held", note)


def withdraw(connection: Connection, config: Config, load: Load, note: str = "") -> None:
    loads.set_status(connection, load.load_id, "withdrawn", note)
    if load.status == "accepted":
        _settle(connection, config, [load])


def choose_anew(connection: Connection, config: Config, stored: Sequence[Load]) -> None:
    """Given all the loads of some sources, choose their current records and items from scratch."""
    for source in sorted({load.source for load in stored}):
        own = "record_key BETWEEN :first_key AND :last_key"
        run(connection, f"DELETE FROM live_record WHERE {own}", **keys.source_range(source))
        run(connection, "DELETE FROM live_stock WHERE source = :source", source=source)
        accepted = [load for load in stored if (load.source, load.status) == (source, "accepted")]
        for load in accepted:
            add_locations(connection, config, load)
        if accepted:
            with choose_versions(connection, accepted), choose_items(connection, accepted):
                update_totals(connection, source)
                decisions.follow_changes(connection)


def _replace(connection: Connection, replaced: Sequence[Load], load: Load) -> None:
    for old in replaced:
        loads.set_status(connection, old.load_id, "replaced", f"Replaced by load {load.load_id}.")


def _settle(connection: Connection, config: Config, changed: Sequence[Load]) -> Losses:
    with choose_versions(connection, changed), choose_items(connection, changed):
        losses = update_totals(connection, changed[0].source)
        decisions.follow_changes(connection)
        number = relink(connection, config, [*TOUCHED_BIBS, BIBS_OF_TOUCHED_ITEMS])
    loads.update_load(connection, changed[0].load_id, change_number=number)
    return losses
