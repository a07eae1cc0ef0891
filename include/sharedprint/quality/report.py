"""A load's quality report: one HTML file that needs nothing else to be read."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from sqlalchemy import Connection

from sharedprint.atomic import atomic_file
from sharedprint.findings import RULES
from sharedprint.quality import trend
from sharedprint.quality.commitment_tally import CommitmentTally, tally_of_load
from sharedprint.quality.verdict import result_of, verdict_of
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load, counts_of

REJECTS_SHOWN = 200

_QUERIES = {
    "files": """
        SELECT f.name, f.role, f.sha256, lf.* FROM raw_load_file AS lf
        JOIN raw_file AS f USING (file_id) WHERE lf.load_id = :load_id ORDER BY f.name""",
    "rejects": f"""
        SELECT f.name, r.position, r.record_id, r.reason FROM raw_reject AS r
        JOIN raw_file AS f USING (file_id) WHERE r.version_id BETWEEN :first AND :last
        ORDER BY r.version_id LIMIT {REJECTS_SHOWN}""",
    "findings": f"""
        SELECT code, severity, summary, COUNT(*) AS total
        FROM {keys.of_load("stage_finding")} AS f JOIN policy_rule USING (code)
        WHERE severity <> 'off' GROUP BY code, severity, summary
        ORDER BY severity = 'note', severity, total DESC, code""",
}


def report_path(home: Path, load: Load) -> Path:
    return home / "reports" / f"{load.source}.{load.file_date}.load-{load.load_id}.html"


def render_report(connection: Connection, load: Load, tally: CommitmentTally | None = None) -> str:
    parameters = {"load_id": load.load_id, **keys.version_range(load.load_id)}
    tables = {name: run(connection, query, **parameters).all() for name, query in _QUERIES.items()}
    return _template().render(
        load=load,
        counts=counts_of(connection, load.load_id),
        commitments=tally or tally_of_load(connection, load),
        verdict=verdict_of(connection, load),
        charts=trend.charts_of(connection, load),
        **tables,
    )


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
    templates.filters["result"] = result_of
    templates.globals.update(rules=RULES, width=trend.PLOT_WIDTH, height=trend.PLOT_HEIGHT)
    return templates.get_template("report.html")


def write_report(
    connection: Connection, load: Load, path: Path, tally: CommitmentTally | None = None
) -> None:
    with atomic_file(path) as stream:
        stream.write(render_report(connection, load, tally).encode())
