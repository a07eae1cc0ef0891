"""The gate: accept a load on trial, measure the state that results, and keep it only if sound."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, insert

from sharedprint.config import Config
from sharedprint.quality.expectations import Outcome, evaluate, loading_meanwhile
from sharedprint.quality.measures import measure
from sharedprint.quality.suites import checks_for
from sharedprint.warehouse import acceptance, loads
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.stock import stock_of
from sharedprint.warehouse.tables import raw


def decide(connection: Connection, config: Config, load: Load, force: bool) -> None:
    trial = connection.begin_nested()
    with loading_meanwhile():
        stock = stock_of(connection, load.source)
        losses = acceptance.accept(connection, config, load)
        measures = measure(connection, load, stock, losses)
    outcomes = evaluate(checks_for(measures, config.gate))
    faults = "; ".join(outcome.observed for outcome in outcomes if not outcome.is_passed)
    if faults and not force:
        trial.rollback()
        acceptance.hold(connection, load, f"Held because {faults}.")
    else:
        trial.commit()
        loads.update_load(connection, load.load_id, note=faults and f"Forced, though {faults}.")
    _record(connection, load, outcomes)


def _record(connection: Connection, load: Load, outcomes: Sequence[Outcome]) -> None:
    connection.execute(delete(raw.check).where(raw.check.c.load_id == load.load_id))
    rows = [
        {"load_id": load.load_id, "ordinal": ordinal, **outcome._asdict()}
        for ordinal, outcome in enumerate(outcomes)
    ]
    connection.execute(insert(raw.check), rows)
