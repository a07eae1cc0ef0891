"""The gate: accept a load on trial, judge the state that results, and keep it only if sound."""

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.quality.limits import limit_checks
from sharedprint.quality.measures import measure
from sharedprint.quality.suite_checks import (
    expectations_for,
    known_locations,
    start_judging,
    suite_checks,
)
from sharedprint.warehouse import acceptance, loads
from sharedprint.warehouse.checks import Check, save_checks
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.totals import totals_of


def decide(connection: Connection, config: Config, load: Load, force: bool) -> None:
    expectations = expectations_for(config, load)
    totals, locations = totals_of(connection, load.source), known_locations(connection, load.source)
    trial = connection.begin_nested()
    with start_judging(connection, load, expectations) as feed:
        losses = acceptance.accept(connection, config, load)
        checks = limit_checks(measure(connection, load, totals, losses), config, load)
        checks += suite_checks(connection, feed, config, load, expectations, locations)
    faults = "; ".join(_fault(check) for check in checks if check.holds_load)
    if faults and not force:
        trial.rollback()
        acceptance.hold(connection, load, f"Held because {faults}.")
    else:
        trial.commit()
        loads.update_load(connection, load.load_id, note=faults and f"Forced, though {faults}.")
    save_checks(connection, load.load_id, checks)


def _fault(check: Check) -> str:
    return f'"{check.description}" fails: {check.observed}' if check.suite else check.observed
