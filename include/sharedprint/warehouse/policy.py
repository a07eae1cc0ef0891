"""Copy the configuration's symbols, suppressions and severities to where views can join them."""

from collections.abc import Iterable, Mapping

from sqlalchemy import Connection, delete, select

from sharedprint.config import Config
from sharedprint.config.model import matches
from sharedprint.errors import UsageError
from sharedprint.findings import Rule
from sharedprint.warehouse import keys, settings
from sharedprint.warehouse.bulk import Rows, run
from sharedprint.warehouse.linking import ALL_BIBS, relink
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.tables import answer, live, raw


def apply_policy(connection: Connection, config: Config) -> None:
    """If the configuration has changed, apply it to everything that is live."""
    fingerprint = config.fingerprint("sources", "locations", "primo", "symbols")
    if settings.read(connection, "policy") == fingerprint:
        return
    require_sources(connection, config)
    known = connection.execute(select(live.location.c.source, live.location.c.location_code)).all()
    connection.execute(delete(live.location))
    _insert_locations(connection, config, [(source, code) for source, code in known])
    _replace_suppressions(connection, config)
    _replace_partners(connection, config)
    relink(connection, config, ALL_BIBS)
    settings.write(connection, "policy", fingerprint)


def add_locations(connection: Connection, config: Config, load: Load) -> None:
    query = """
        SELECT DISTINCT location_code FROM stage_holdings WHERE version_id BETWEEN :first AND :last
        EXCEPT SELECT location_code FROM policy_location WHERE source = :source"""
    codes = run(connection, query, source=load.source, **keys.version_range(load.load_id))
    _insert_locations(connection, config, [(load.source, code) for code in codes.scalars()])


def publish_rules(connection: Connection, config: Config, rules: Mapping[str, Rule]) -> None:
    connection.execute(delete(live.rule))
    rows = Rows()
    for code, rule in rules.items():
        severity = config.rules.get(code, rule.severity)
        rows.add(live.rule, code=code, severity=severity, summary=rule.summary)
    rows.insert(connection)


def require_sources(connection: Connection, config: Config) -> None:
    """A forgotten --config must not be taken as a new policy for another library's records."""
    loaded = select(raw.load.c.source).where(raw.load.c.status == "accepted").distinct()
    if unknown := sorted(set(connection.scalars(loaded)) - set(config.sources)):
        raise UsageError(
            f"The warehouse holds source {unknown[0]}, which the configuration lacks;"
            " give the configuration that it was loaded with."
        )


def _insert_locations(
    connection: Connection, config: Config, places: Iterable[tuple[str, str]]
) -> None:
    rows = Rows()
    for source, code in places:
        rule = config.location(source, code)
        suppressed = config.sources[source].suppressed_locations if source in config.sources else []
        rows.add(
            live.location,
            source=source,
            location_code=code,
            symbol=rule.symbol if rule else None,
            is_suppressed=matches(code, suppressed),
        )
    rows.insert(connection)


def _replace_suppressions(connection: Connection, config: Config) -> None:
    connection.execute(delete(live.suppression))
    rows = Rows()
    for name, source in config.sources.items():
        listed = {"bib": source.suppressed_bib_ids, "holdings": source.suppressed_holdings_ids}
        for kind, ids in listed.items():
            for record_id in set(map(str.strip, ids)):
                rows.add(live.suppression, source=name, kind=kind, record_id=record_id)
    rows.insert(connection)


def _replace_partners(connection: Connection, config: Config) -> None:
    connection.execute(delete(answer.partner))
    rows = Rows()
    for name, source in config.sources.items():
        if source.partner:
            rows.add(answer.partner, source=name)
    rows.insert(connection)
