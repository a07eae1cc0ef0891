"""Run the expectation suites on a load's rows; or, for `doctor`, on made-up ones."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime, time
from functools import partial
from itertools import chain
from typing import Any

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.parallel import Feed, side_process
from sharedprint.quality import suite_files
from sharedprint.quality.expectations import import_library, judge
from sharedprint.quality.staged_rows import (
    RECORD_ID,
    VIEWS,
    columns_of,
    staged_pages,
    title_of_record,
)
from sharedprint.quality.suite_files import BrokenSuite, Expectation
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.checks import Check
from sharedprint.warehouse.loads import Load, counts_of

_LARGE_FRAME = 50_000
# A smaller load is accepted so fast that there is nothing to do during the import.
_MIN_RECORDS_FOR_A_PROCESS = 5_000


def expectations_for(config: Config, load: Load) -> list[Expectation]:
    """The suites judge our own catalogue's views, where a partner's records never stand."""
    if config.source(load.source).partner:
        return []
    return [*suite_files.shipped_expectations(), *suite_files.read_suites(config.gate.suites)]


def known_locations(connection: Connection, source: str) -> list[str]:
    query = "SELECT location_code FROM policy_location WHERE source = :source ORDER BY 1"
    return list(run(connection, query, source=source).scalars())


def start_judging(
    connection: Connection, load: Load, expectations: Sequence[Expectation]
) -> AbstractContextManager[Feed]:
    """Great Expectations takes seconds to import, and 300 MB that only a process's end frees."""
    is_large = counts_of(connection, load.load_id).read_count >= _MIN_RECORDS_FOR_A_PROCESS
    return side_process(import_library, is_worthwhile=is_large and bool(expectations))


def suite_checks(
    connection: Connection,
    feed: Feed,
    config: Config,
    load: Load,
    expectations: Sequence[Expectation],
    earlier_locations: list[str],
) -> list[Check]:
    # A source's first load sets the locations that later ones are compared with.
    parameters = _parameters(config, earlier_locations or known_locations(connection, load.source))
    # Where holdings are inside the bib, an export may rightly repeat it for each copy or item.
    repeats = config.source(load.source).layout == "voyager"
    checks = []
    for view in VIEWS:
        if own := [each for each in expectations if each.view == view]:
            columns = _needed_columns(connection, own)
            pages = staged_pages(connection, load.load_id, view, columns, repeats=repeats)
            checks += feed(partial(_judge_pages, own, columns, parameters), pages)
    return [_with_titles(connection, load, check) for check in checks]


def _judge_pages(
    expectations: Sequence[Expectation],
    columns: Sequence[str],
    parameters: dict[str, Any],
    pages: Iterator[list[tuple[Any, ...]]],
) -> list[Check]:
    """The whole load in one frame, so that shares, uniqueness and averages are the load's own."""
    from sharedprint.warehouse.typed_rows import as_frame, typed_table

    frame = as_frame(typed_table([RECORD_ID, *columns], chain.from_iterable(pages)))
    checks = judge(expectations, frame, parameters)
    if len(frame) > _LARGE_FRAME:
        del frame
        _release_memory()
    return checks


def _release_memory() -> None:
    """Great Expectations holds a frame in cycles, and Arrow keeps the memory that it has freed."""
    import pyarrow as pa

    gc.collect()
    pa.default_memory_pool().release_unused()


def suite_faults(connection: Connection, config: Config) -> Iterator[str]:
    """Try each of the library's expectations on a made-up row, and say which are broken."""
    for path in suite_files.suite_paths(config.gate.suites):
        try:
            expectations = list(suite_files.read_suite(path))
        except BrokenSuite as fault:
            yield str(fault)
            continue
        for expectation in expectations:
            try:
                _try_out(connection, config, expectation)
            except BrokenSuite as fault:
                yield str(fault)


def _try_out(connection: Connection, config: Config, expectation: Expectation) -> None:
    from sharedprint.warehouse.typed_rows import made_up_frame

    columns = _needed_columns(connection, [expectation])
    judge([expectation], made_up_frame([RECORD_ID, *columns]), _parameters(config, ["main"]))


def _needed_columns(connection: Connection, expectations: Sequence[Expectation]) -> list[str]:
    available = columns_of(connection, expectations[0].view)
    needed = {name for each in expectations for name in each.needed_columns(available)}
    return [name for name in available if name in needed]


def _parameters(config: Config, locations: list[str]) -> dict[str, Any]:
    """What a suite can name as {"$PARAMETER": "today"}."""
    known = "|".join(map(re.escape, config.programs.names))
    today = date.today()
    return {
        "today": datetime.combine(today, time.max),
        "next_year": today.year + 1,
        "known_locations": locations,
        "known_programs_regex": rf"(?i)^({known})\.?(; ({known})\.?)*$" if known else ".*",
    }


def _with_titles(connection: Connection, load: Load, check: Check) -> Check:
    """A held load's rows leave the views with its trial, so their titles are looked up now."""
    if not (check.holds_load and check.suite):
        return check
    titled = [
        sample._replace(
            title=title_of_record(connection, check.suite, load.source, sample.record_id)
        )
        for sample in check.samples
    ]
    return check._replace(samples=titled)
