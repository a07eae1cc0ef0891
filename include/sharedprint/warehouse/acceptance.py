"""Accept a load into the current state, or take it out again."""

from collections.abc import Sequence

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.warehouse import loads
from sharedprint.warehouse.current import TOUCHED_BIBS, choose_versions
from sharedprint.warehouse.items import BIBS_OF_TOUCHED_ITEMS, choose_items
from sharedprint.warehouse.linking import relink
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.policy import add_locations
from sharedprint.warehouse.stock import Stock, update_stock


def accept(connection: Connection, config: Config, load: Load, note: str = "") -> Stock:
    """The loads that it replaces leave in the same step. Gives what is no longer live."""
    replaced = loads.predecessors(connection, load)
    _replace(connection, replaced, load)
    loads.set_status(connection, load.load_id, "accepted", note)
    add_locations(connection, config, load)
    return _settle(
        connection, config, [load, *(old for old in replaced if old.status == "accepted")]
    )


def hold(connection: Connection, load: Load, note: str) -> None:
    """An accepted load that it would replace stays in force meanwhile."""
    earlier = loads.predecessors(connection, load)
    _replace(connection, [old for old in earlier if old.status in ("staged", "held")], load)
    loads.set_status(connection, load.load_id, "held", note)


def withdraw(connection: Connection, config: Config, load: Load, note: str = "") -> None:
    loads.set_status(connection, load.load_id, "withdrawn", note)
    if load.status == "accepted":
        _settle(connection, config, [load])


def _replace(connection: Connection, replaced: Sequence[Load], load: Load) -> None:
    for old in replaced:
        loads.set_status(connection, old.load_id, "replaced", f"Replaced by load {load.load_id}.")


def _settle(connection: Connection, config: Config, changed: Sequence[Load]) -> Stock:
    with choose_versions(connection, changed), choose_items(connection, changed):
        losses = update_stock(connection, changed[0].source)
        number = relink(connection, config, [*TOUCHED_BIBS, BIBS_OF_TOUCHED_ITEMS])
    loads.update_load(connection, changed[0].load_id, change_number=number)
    return losses
