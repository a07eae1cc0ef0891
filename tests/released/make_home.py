"""Write the homes that a release must leave to its successors. Run it once, at that release:

    python -m tests.released.make_home tests/released/0001

Each has a held load, a held batch, a failed upload and a title that is held back.
"""

import json
import os
import subprocess
import sys
import tarfile
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import text

from sharedprint.errors import SharedPrintError
from sharedprint.pipeline import delivery, send
from sharedprint.warehouse.schema import view_definitions
from tests.support.library import Library
from tests.support.postgres import postgres_server, program_folder
from tests.support.records import COMMITMENT, bib, holdings

SETTINGS = """
[oclc]
connection = "oclc_sftp"
[symbols]
CLU = { shared_print = false }
CLUSP = { collection_id = "1000001", delete_collection_id = "1000002" }
ZASSP = { collection_id = "1000003", delete_collection_id = "1000004" }
"""
ITEMS = "item_id,holdings_id,status,enumeration\n1,101,Not Charged,v.1\n2,101,Missing,v.2\n"


def first_week():
    for number in range(1, 21):
        yield from (bib(number), holdings(100 + number, number, committed=True))
    part = COMMITMENT.replace("$a", "$3v.1(1950)-v.5(1954)$a")
    gap = "v.1(1950)-v.3(1952),v.5(1954)-v.10(1959)"
    yield from (bib(number) for number in range(21, 28))
    yield holdings(121, 21, part, location="yr")
    yield holdings(122, 22, location="yr", statement=gap, committed=True)
    yield holdings(222, 22, location="yr")
    yield holdings(123, [23, 24], location="yr", committed=True)
    yield holdings(125, 25, location="yr", committed=True)
    yield holdings(126, 26, location="yr", committed=True)
    yield holdings(127, 27, location="yr", committed=True)
    yield from (bib(28, issn_text=""), holdings(128, 28, location="yr", committed=True))
    yield bib(29, org="XXX")


def fill(library):
    library.configure(SETTINGS)
    items = library.folder / "items.d260105.csv"
    items.write_text(ITEMS)
    library.run_files(1, library.file("export.20260105.mrc", *first_week()), items)
    with library.open() as workspace, suppress(SharedPrintError):
        send.send(workspace, "oclc", refuse)
    without_end = COMMITMENT.replace("$dDecember 31, 2035", "")
    broken = holdings(126, 26, without_end, location="yr")
    deleted = holdings(127, 27, location="yr", changed="20260108120000.0")
    changes = library.file("export.20260112.mrc", bib(25, status="d"), broken)
    library.run_files(2, changes, library.file("deleted.mfhd.marc", deleted))
    library.run(3, *(bib(number, oclc=5000 + number) for number in range(1, 13)))
    with library.open() as workspace:
        delivery.approve(workspace, "papr")
        delivery.approve(workspace, "jrnl")
    strangers = [bib(number, org="XXX") for number in range(40, 65)]
    library.run(4, bib(30), holdings(130, 30, location="yr", committed=True), *strangers)


def refuse(_connection_id):
    raise ConnectionResetError


def view_rows(library):
    views = {}
    with library.open() as workspace, workspace.reading() as connection:
        for name in view_definitions():
            result = connection.execute(text(f"SELECT * FROM {name}"))
            views[name] = {"columns": list(result.keys()), "rows": [list(row) for row in result]}
    return views


def save(library, path):
    """The warehouse's address is left out, and PostgreSQL's contents go in as a dump."""
    (library.folder / "views.json").write_text(json.dumps(view_rows(library), default=str))
    (library.home / "sharedprint.toml").write_text(SETTINGS)
    if library.url:
        dump = [program_folder() / "pg_dump", "--no-owner", "-f", "warehouse.sql", library.url]
        subprocess.run(dump, cwd=library.folder, check=True)
    with tarfile.open(path, "w:xz") as archive:
        for name in ("home", "views.json", "warehouse.sql"):
            if (library.folder / name).exists():
                archive.add(library.folder / name, name)


def main(folder):
    os.environ.pop("SHAREDPRINT_WAREHOUSE_URL", None)
    with postgres_server() as server:
        for name, url in {"sqlite": "", "postgresql": server.new_database()}.items():
            with TemporaryDirectory() as scratch:
                library = Library(Path(scratch), url)
                fill(library)
                save(library, folder / f"{name}.tar.xz")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
