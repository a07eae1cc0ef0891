import pytest
from sqlalchemy import text

from bench.catalogue import write_catalogue
from sharedprint.quality.commitment_tally import tally_of_load
from sharedprint.warehouse.loads import get_load
from tests.support.collection import accept, disclose, load_items, module_library, stage


def build(library):
    """Large enough for PostgreSQL to plan as it would for a real catalogue."""
    write_catalogue(library.folder / "catalogue.mrc", 1_500)
    accept(library, stage(library, 1, library.folder / "catalogue.mrc"))
    ids = library.column("SELECT holdings_id FROM holdings")
    load_items(library, 1, *(f"{each},{each},Missing,v.1" for each in ids))
    disclose(library, "papr")
    if library.url:
        with library.connection() as connection:
            connection.execute(text("ANALYZE"))


collection = module_library(build)


def test_a_tally_joins_in_the_order_written_even_outside_a_step(collection):
    """With PostgreSQL's own order, the report of a million records did not end in 20 minutes."""
    with collection.open() as workspace, workspace.reading() as connection:
        assert tally_of_load(connection, get_load(connection, 1)).receivers
        if collection.url:
            assert connection.scalar(text("SHOW join_collapse_limit")) == "1"


def scans(library, query):
    with library.open() as workspace, workspace.reading() as connection:
        return (postgresql_scans if library.url else sqlite_scans)(connection, query)


def sqlite_scans(connection, query):
    """The tables and indexes that the compiled query walks from their first row."""
    tables = dict(connection.execute(text("SELECT rootpage, tbl_name FROM sqlite_master")).all())
    program = connection.execute(text(f"EXPLAIN {query}")).all()
    cursors = {step.p1: tables[step.p2] for step in program if step.opcode == "OpenRead"}
    return {cursors[s.p1] for s in program if s.opcode in ("Rewind", "Last") and s.p1 in cursors}


def postgresql_scans(connection, query):
    """The tables that are still read whole when the planner is told to avoid that."""
    for method in ("seqscan", "hashjoin", "mergejoin"):
        connection.execute(text(f"SET enable_{method} = off"))
    nodes = [connection.scalar(text(f"EXPLAIN (FORMAT JSON) {query}"))[0]["Plan"]]
    for node in nodes:
        nodes += node.get("Plans", [])
    return {
        node["Relation Name"]
        for node in nodes
        if "Relation Name" in node and not {"Index Cond", "Recheck Cond"} & node.keys()
    }


@pytest.mark.parametrize(
    ("view", "column"),
    [
        *((view, "issn") for view in ("titles", "holdings", "commitments")),
        *((view, "oclc_number") for view in ("titles", "holdings", "commitments")),
        ("findings", "bib_key"),
        ("holdings_runs", "title_key"),
        ("title_gaps", "title_key"),
        ("at_risk", "title_key"),
        ("gap_fillers", "title_key"),
        ("delivery_history", "entry_key"),
    ],
)
def test_a_look_up_reads_no_large_table_whole(collection, view, column):
    query = f"SELECT * FROM {view} WHERE {column} = '1001'"
    assert scans(collection, query) <= {"ledger_batch", "policy_rule"}


def test_the_check_notices_a_scan(collection):
    assert "live_title" in scans(collection, "SELECT * FROM titles WHERE title = 'Kelp'")
