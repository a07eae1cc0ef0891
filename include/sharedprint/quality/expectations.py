"""Run checks through Great Expectations."""

import gc
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from typing import Any, NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.quality.suites import Check


class BrokenExpectation(SharedPrintError):
    """An expectation could not be evaluated. That is a fault of ours, not of the load."""


class Outcome(NamedTuple):
    code: str
    description: str
    observed: str
    is_passed: bool


@contextmanager
def loading_meanwhile() -> Iterator[None]:
    """Great Expectations takes seconds to import, which a spare core can do while SQL runs."""
    with ThreadPoolExecutor(1) as pool:
        loaded = pool.submit(_load)
        yield
        loaded.result()


def _load() -> None:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    if "great_expectations" in sys.modules:
        return
    # What the import makes is never garbage, so the collector need not keep searching it.
    gc.disable()
    try:
        # A third of the import, for statistical expectations that the gate does not use.
        _import_on_first_use("scipy.stats")
        import_module("great_expectations")
    finally:
        gc.freeze()
        gc.enable()


def _import_on_first_use(name: str) -> None:
    spec = None if name in sys.modules else find_spec(name)
    if spec and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        sys.modules[name] = module = module_from_spec(spec)
        spec.loader.exec_module(module)
        package, _, child = name.rpartition(".")
        setattr(sys.modules[package], child, module)


def evaluate(checks: Sequence[Check]) -> list[Outcome]:
    return [_outcome(check, validate(check)) for check in checks]


def validate(check: Check) -> Any:
    """Great Expectations' own result."""
    definition = _batch_definition()
    import great_expectations as gx
    import pandas as pd

    frame = pd.DataFrame(check.rows)
    if frame.empty or frame.isna().any(axis=None):
        # Great Expectations would pass these.
        raise BrokenExpectation(f"The expectation {check.code} has no values to judge.")
    expectation = getattr(gx.expectations, check.expectation)(**check.arguments)
    suite = gx.ExpectationSuite(check.code, [expectation])
    batch = definition.get_batch({"dataframe": frame})
    return batch.validate(suite, result_format="COMPLETE").results[0]


@cache
def _batch_definition() -> Any:
    _load()
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    # A file context would store connection details, and its Data Docs load outside assets.
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("staged load").add_dataframe_asset("measures")
    return asset.add_batch_definition_whole_dataframe("all rows")


def _outcome(check: Check, result: Any) -> Outcome:
    if not result.result:
        raise BrokenExpectation(f"The expectation {check.code} is broken: {_cause(result)}")
    observed = check.observed
    if "{names}" in observed:
        names = [check.rows[index]["name"] for index in result.result["unexpected_index_list"]]
        observed = observed.format(names=", ".join(names)) if names else "all files"
    return Outcome(check.code, check.description, observed, bool(result.success))


def _cause(result: Any) -> str:
    """The message stands either in `exception_info` or in one of its entries, by metric."""
    info = result.exception_info or {}
    entries = [info] if "exception_message" in info else info.values()
    return next((str(entry["exception_message"]) for entry in entries), "it gave no result.")
