"""A load's quality report: one HTML file that needs nothing else to be read."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from sqlalchemy import Connection

from sharedprint.atomic import atomic_file
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load, counts_of

REJECTS_SHOWN = 200

_QUERIES = {
    "checks": "SELECT * FROM raw_load_check WHERE load_id = :load_id ORDER BY is_passed, ordinal",
    "files": """
        SELECT f.name, f.role, f.sha256, lf.* FROM raw_load_file AS lf
        JOIN raw_file AS f USING (file_id) WHERE lf.load_id = :load_id ORDER BY f.name""",
    "rejects": f"""
        SELECT f.name, r.position, r.record_id, r.reason FROM raw_reject AS r
        JOIN raw_file AS f USING (file_id) WHERE r.version_id BETWEEN :first AND :last
        ORDER BY r.version_id LIMIT {REJECTS_SHOWN}""",
    "findings": """
        SELECT code, severity, summary, COUNT(*) AS total
        FROM stage_finding JOIN policy_rule USING (code)
        WHERE version_id BETWEEN :first AND :last AND severity <> 'off'
        GROUP BY code, severity, summary ORDER BY total DESC, code""",
}


def report_path(home: Path, load: Load) -> Path:
    return home / "reports" / f"{load.source}.{load.file_date}.load-{load.load_id}.html"


def render_report(connection: Connection, load: Load) -> str:
    parameters = {"load_id": load.load_id, **keys.version_range(load.load_id)}
    tables = {name: run(connection, query, **parameters).all() for name, query in _QUERIES.items()}
    counts = counts_of(connection, load.load_id)
    return _template().render(load=load, counts=counts, **tables)


@cache
def _template() -> Template:
    templates = Environment(
        loader=PackageLoader("sharedprint.quality", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["number"] = "{:,}".format
    return templates.get_template("report.html")


def write_report(connection: Connection, load: Load, path: Path) -> None:
    with atomic_file(path) as stream:
        stream.write(render_report(connection, load).encode())
