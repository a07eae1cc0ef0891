"""Write the reference pages that come from the code: rules.md and views.md. Run by `make docs`.

A view is described by the comment that opens its file. Below the line `Columns:`, each entry is
`name, name: meaning`, and an indented line continues it. sql/common_columns.txt has the same form.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import inspect

from sharedprint.bundled import bundled_folder
from sharedprint.findings import LHR_RECEIVERS, Rule
from sharedprint.quality.rule_list import all_rules
from sharedprint.warehouse import schema
from sharedprint.warehouse.database import open_engine

DOCS = Path(__file__).parent
# What stands above this line in a page is written by hand.
MARK = "<!-- `make docs` writes the rest of this page from the code. -->\n\n"

Entries = list[tuple[list[str], str]]


def pages() -> dict[Path, str]:
    bodies = {"rules.md": "\n\n".join(_rule_list()), "views.md": "\n\n".join(_dictionary())}
    return {
        DOCS / name: f"{(DOCS / name).read_text(encoding='utf-8').partition(MARK)[0]}{MARK}{body}\n"
        for name, body in bodies.items()
    }


def _rule_list() -> Iterator[str]:
    sections: dict[str, Entries] = {}
    for code, rule in all_rules().items():
        sections.setdefault(_heading(rule), []).append(([code], rule.summary))
    for heading in sorted(sections, key=lambda heading: (heading == "Notes", heading)):
        yield from (f"## {heading}", _list(sections[heading]))


def _heading(rule: Rule) -> str:
    if rule.severity == "blocking":
        return f"Blocks {', '.join(rule.blocks or LHR_RECEIVERS).upper()}"
    return f"{rule.severity.capitalize()}s"


def _dictionary() -> Iterator[str]:
    text = (bundled_folder("sql") / "common_columns.txt").read_text(encoding="utf-8")
    introduction, _, listed = text.partition("\n\n")
    common = _entries(listed)
    yield from ("## Common columns", introduction, _list(common))
    definitions = schema.view_definitions()
    for view, columns in _columns_by_view().items():
        yield from _view_section(view, definitions[view], columns, _names(common))


def _view_section(view: str, sql: str, columns: list[str], common: set[str]) -> Iterator[str]:
    comment = takewhile(lambda line: line.startswith("--"), sql.splitlines())
    description, _, listed = "\n".join(line[3:] for line in comment).partition("Columns:\n")
    own = _entries(listed)
    others = [name for name in columns if name not in _names(own)]
    if unexplained := sorted(set(others) - common):
        raise ValueError(f"The view {view} does not explain its columns {unexplained}.")
    if unknown := sorted(_names(own) - set(columns)):
        raise ValueError(f"The view {view} explains {unknown}, which it does not have.")
    yield from (f"## `{view}`", description.strip())
    if others:
        yield f"Common: {_quoted(others)}."
    if own:
        yield _list(own)


def _columns_by_view() -> dict[str, list[str]]:
    with TemporaryDirectory() as folder:
        engine = open_engine(f"sqlite:///{folder}/empty.sqlite")
        schema.upgrade(engine)
        columns = {
            view: [column["name"] for column in inspect(engine).get_columns(view)]
            for view in schema.view_definitions()
        }
        engine.dispose()
    return columns


def _entries(text: str) -> Entries:
    parts = (line.partition(": ") for line in re.sub(r"\n +", " ", text).strip().splitlines())
    return [(names.split(", "), meaning) for names, _, meaning in parts]


def _names(entries: Entries) -> set[str]:
    return {name for names, _ in entries for name in names}


def _quoted(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _list(entries: Entries) -> str:
    return "\n".join(f"- {_quoted(names)}: {meaning}" for names, meaning in entries)


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page, encoding="utf-8")
