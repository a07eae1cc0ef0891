"""Find and read expectation suites: those that ship in `suites/`, and the library's own."""

import difflib
import json
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from sharedprint.errors import UsageError
from sharedprint.quality.staged_rows import VIEWS
from sharedprint.text import decode_text


class BrokenSuite(UsageError):
    """A suite cannot be evaluated. That is no fault of the load, so nothing is decided."""


class Expectation(NamedTuple):
    """One expectation as its file has it."""

    path: Path
    number: int
    view: str
    stored: dict[str, Any]

    @property
    def kwargs(self) -> dict[str, Any]:
        return dict(self.stored.get("kwargs") or {})

    @property
    def meta(self) -> dict[str, Any]:
        return dict(self.stored.get("meta") or {})

    @property
    def columns(self) -> list[str]:
        """Those whose values it judges."""
        named = [self.kwargs.get(key) for key in ("column", "column_A", "column_B")]
        return [str(name) for name in (*named, *self.kwargs.get("column_list", ())) if name]

    def needed_columns(self, available: Sequence[str]) -> list[str]:
        """Those that it judges, and any that a row condition names."""
        if "table_column" in self.stored["type"]:
            return list(available)
        for name in self.columns:
            if name not in available:
                raise self.broken(f"{self.view} has no column {name!r}{_hint(name, available)}")
        in_condition = re.findall(r"\w+", str(self.kwargs.get("row_condition")))
        return [name for name in available if name in (*self.columns, *in_condition)]

    def broken(self, cause: str) -> BrokenSuite:
        return BrokenSuite(
            f"Expectation {self.number} ({self.stored.get('type')}) in the suite {self.path}"
            f" is broken: {cause.rstrip('.')}."
        )


def shipped_expectations() -> list[Expectation]:
    return read_suites([Path(__file__).with_name("suites")])


def read_suites(places: Sequence[str | Path]) -> list[Expectation]:
    return [expectation for path in suite_paths(places) for expectation in read_suite(path)]


def suite_paths(places: Sequence[str | Path]) -> list[Path]:
    """A folder stands for the JSON files in it. An empty one is left for `read_suite` to refuse."""
    found = (sorted(Path(place).glob("[!.]*.json")) or [Path(place)] for place in places)
    return list(dict.fromkeys(path for paths in found for path in paths))


def read_suite(path: Path) -> Iterator[Expectation]:
    suite = _read_json(path)
    listed = suite.get("expectations") if isinstance(suite, dict) else None
    if not (listed and isinstance(listed, list)):
        raise BrokenSuite(f'The suite {path} has no list of "expectations".')
    view = str(suite.get("name") or "")
    if view not in VIEWS:
        raise BrokenSuite(
            f"The suite {path} is named {view!r}{_hint(view, VIEWS)};"
            f' its "name" must be the rows that it judges: {", ".join(VIEWS)}.'
        )
    for number, stored in enumerate(listed, 1):
        expectation = Expectation(path, number, view, stored if isinstance(stored, dict) else {})
        if not _is_well_formed(expectation.stored):
            raise expectation.broken('it needs a "type", and its arguments under "kwargs"')
        yield expectation


def _is_well_formed(stored: dict[str, Any]) -> bool:
    kwargs = stored.get("kwargs")
    return (
        isinstance(stored.get("type"), str)
        and isinstance(stored.get("meta") or {}, dict)
        and isinstance(kwargs, dict)
        and isinstance(kwargs.get("column_list", []), list)
    )


def _read_json(path: Path) -> Any:
    if path.is_dir():
        raise BrokenSuite(f"The folder of suites {path} has no .json file.")
    try:
        return json.loads(decode_text(path.read_bytes()))
    except OSError as error:
        raise BrokenSuite(f"The suite {path} cannot be read: {error.strerror}.") from None
    except ValueError as error:
        raise BrokenSuite(f"The suite {path} is not JSON: {error}.") from None


def _hint(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name.lower(), known, n=1)
    return f" (did you mean {close[0]}?)" if close else ""
