"""Judge a frame of rows with Great Expectations, and turn its results into checks."""

import gc
import logging
import os
import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from sharedprint.quality.staged_rows import RECORD_ID
from sharedprint.quality.suite_files import Expectation
from sharedprint.warehouse.checks import SAMPLE_SIZE, Check, Sample

if TYPE_CHECKING:
    import pandas as pd

_RESULT_FORMAT = {"result_format": "SUMMARY", "partial_unexpected_count": SAMPLE_SIZE}
# These say something true of a column with no values. Any other would pass it unseen.
_ABOUT_NULLS = re.compile("null|to_exist")
_MAX_VALUE_LENGTH = 200


def import_library() -> Any:
    """Import Great Expectations on first use, because that takes seconds."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    if "great_expectations" not in sys.modules:
        # What the import makes is never garbage, so the collector need not keep searching it.
        gc.disable()
        try:
            import_module("great_expectations")
        finally:
            gc.freeze()
            gc.enable()
    return import_module("great_expectations")


def judge(
    expectations: Sequence[Expectation], frame: "pd.DataFrame", parameters: Mapping[str, Any]
) -> list[Check]:
    """The frame has the column RECORD_ID, and those that the expectations need."""
    built = [_build(each, index, frame) for index, each in enumerate(expectations)]
    without_values = [_without_values(each, frame) for each in expectations]
    asked = [index for index, check in enumerate(without_values) if not check]
    on_several = [index for index in asked if len(expectations[index].columns) > 1]
    values = frame.drop(columns=RECORD_ID)
    comparable = _comparable(values, [expectations[index] for index in on_several])
    try:
        results = _validate([built[i] for i in asked if i not in on_several], values, parameters)
        results |= _validate([built[i] for i in on_several], comparable, parameters)
    except (MemoryError, OSError):
        raise
    except Exception as error:
        if len(expectations) == 1:
            raise expectations[0].broken(_one_line(error)) from error
        # The error does not say whose it is, so ask each alone.
        return [judge([each], frame, parameters)[0] for each in expectations]
    return [
        (check or _check_of(each, results[index], frame))._replace(
            severity=built[index].severity.value
        )
        for index, (each, check) in enumerate(zip(expectations, without_values, strict=True))
    ]


def _build(expectation: Expectation, index: int, frame: "pd.DataFrame") -> Any:
    import_library()
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    kwargs = expectation.kwargs
    try:
        if any(frame[name].dtype.kind == "M" for name in expectation.columns):
            kwargs = {key: _as_timestamp(key, value) for key, value in kwargs.items()}
        # Results come back in another order; the index in `meta` tells whose each is.
        ours: dict[str, Any] = {"kwargs": kwargs, "meta": {"index": index}, "id": None}
        # One by one, because a suite would drop what it cannot read, with no error.
        return ExpectationConfiguration(**expectation.stored | ours).to_domain_obj()
    except Exception as error:
        raise expectation.broken(_one_line(error.__cause__ or error)) from error


def _as_timestamp(key: str, value: Any) -> Any:
    """Left as it is, "2035-12-31" becomes a date, which pandas will not compare with its own."""
    if isinstance(value, list) and key == "value_set":
        return [_as_timestamp(key, each) for each in value]
    is_date = isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)
    return datetime.fromisoformat(value) if is_date else value


def _comparable(frame: "pd.DataFrame", on_several: Sequence[Expectation]) -> "pd.DataFrame":
    """Great Expectations cannot compare two columns of nullable integers, but can of floats."""
    paired = {name for each in on_several for name in each.columns}
    return frame.astype({name: "float64" for name in paired if frame[name].dtype == "Int64"})


def _validate(
    built: Sequence[Any], frame: "pd.DataFrame", parameters: Mapping[str, Any]
) -> dict[int, Any]:
    """One call for many expectations, which then share their counts."""
    if not built:
        return {}
    batch = _batch_definition().get_batch({"dataframe": frame})
    suite = import_library().ExpectationSuite("staged rows", built)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This pattern .* has match groups")
        answer = batch.validate(
            suite, result_format=_RESULT_FORMAT, expectation_parameters=parameters
        )
    return {result.expectation_config.meta["index"]: result for result in answer.results}


@cache
def _batch_definition() -> Any:
    gx = import_library()
    from great_expectations.data_context.types.base import ProgressBarsConfig

    # A file context would store connection details, and its Data Docs load outside assets.
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("staged load").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("all rows")


def _without_values(expectation: Expectation, frame: "pd.DataFrame") -> Check | None:
    """Great Expectations would pass an empty frame, or a column of nulls."""
    if frame.empty and "row_count" not in expectation.stored["type"]:
        return _check(expectation, f"the load has no {expectation.view}", None)
    if _ABOUT_NULLS.search(expectation.stored["type"]) or "row_condition" in expectation.kwargs:
        return None
    empty = [name for name in expectation.columns if not frame[name].count()]
    return _no_values(expectation, len(frame), empty) if empty else None


def _no_values(expectation: Expectation, row_count: int, columns: Sequence[str]) -> Check:
    verb = "are" if len(columns) > 1 else "is"
    observed = f"{' and '.join(columns)} {verb} empty in all {row_count:,} {expectation.view}"
    return _check(expectation, observed, None if expectation.meta.get("may_be_empty") else False)


def _check_of(expectation: Expectation, result: Any, frame: "pd.DataFrame") -> Check:
    if cause := _exception_message(result.exception_info or {}):
        raise expectation.broken(_one_line(cause))
    found, is_passed = result.result, bool(result.success)
    if "element_count" not in found:
        return _aggregate_check(expectation, found, is_passed)
    if not found["element_count"]:
        return _check(expectation, f"no {expectation.view} meet its row condition", None)
    judged = int(found["element_count"] - (found.get("missing_count") or 0))
    if not judged:
        return _no_values(expectation, found["element_count"], expectation.columns)
    unexpected = int(found["unexpected_count"])
    return _check(
        expectation, f"{unexpected:,} of {judged:,} {expectation.view} are unexpected", is_passed
    )._replace(
        unexpected_count=unexpected,
        judged_count=judged,
        samples=_samples(expectation, frame, found.get("partial_unexpected_index_list") or []),
    )


def _aggregate_check(expectation: Expectation, found: Mapping[str, Any], is_passed: bool) -> Check:
    """Of a whole column or frame, such as a mean or a count of rows: no single row is to blame."""
    if unexpected := found.get("partial_unexpected_list"):
        observed = f"{found['unexpected_count']:,} values are unexpected: {_shown(unexpected)}"
    elif found.get("observed_value") is not None:
        observed = f"the value found is {_shown([found['observed_value']])}"
    else:
        observed = "it is as expected" if is_passed else "it is not as expected"
    check = _check(expectation, observed, is_passed)
    return check._replace(unexpected_count=found.get("unexpected_count"))


def _check(expectation: Expectation, observed: str, is_passed: bool | None) -> Check:
    kind, kwargs = expectation.stored["type"], expectation.kwargs
    code = expectation.meta.get("code") or ".".join([expectation.view, *expectation.columns, kind])
    arguments = _one_line(", ".join(f"{key}={value}" for key, value in kwargs.items()))
    description = expectation.stored.get("description") or f"{kind}({arguments})"
    advice = expectation.meta.get("advice") or (
        f"Mend these records, or change expectation {expectation.number} in {expectation.path}."
    )
    return Check(
        str(code), str(description), observed, is_passed, suite=expectation.view, advice=str(advice)
    )


def _samples(expectation: Expectation, frame: "pd.DataFrame", rows: list[int]) -> list[Sample]:
    chosen = frame.loc[rows, [RECORD_ID, *expectation.columns]].itertuples(index=False)
    return [Sample(record_id, _shown(values)) for record_id, *values in chosen]


def _shown(values: Sequence[Any]) -> str:
    import pandas as pd

    texts = ("(empty)" if pd.isna(value) is True else str(value) for value in values)
    return _one_line(", ".join(text.removesuffix(" 00:00:00") for text in texts))


def _exception_message(info: Mapping[str, Any]) -> str:
    """The error message, from `exception_info` itself or from its entry for a metric."""
    entries = [info] if "raised_exception" in info else info.values()
    return next(
        (str(each["exception_message"]) for each in entries if each["raised_exception"]), ""
    )


def _one_line(value: object) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= _MAX_VALUE_LENGTH else f"{text[:_MAX_VALUE_LENGTH]}…"
