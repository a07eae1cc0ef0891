"""What is expected of each file, of each load, and of a load beside the weeks before it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from sharedprint.config.model import Gate, Limit
from sharedprint.quality.measures import Measures

_SHARES = {
    "rejects": ("Few records are rejected", "records were rejected"),
    "orphans": (
        "Holdings have their bibs",
        "holdings records have no bib and no ISSN or OCLC number",
    ),
    "conflicting_ids": ("Ids are unique", "records differ from another with their id and 005"),
    "bad_issns": ("ISSNs are valid", "ISSNs are invalid"),
    "unread_statements": ("Holdings statements can be read", "statements could not be read"),
    "deletes": ("There is no mass delete", "live records would be deleted"),
    "vanished_commitments": ("Commitments do not vanish", "commitments would vanish"),
}


class Check(NamedTuple):
    """One expectation, on its own rows.

    `observed` is what the report says. On named rows it has a `{names}` for those that fail.
    """

    code: str
    description: str
    rows: list[dict[str, Any]]
    expectation: str
    arguments: dict[str, Any]
    observed: str


def checks_for(measures: Measures, gate: Gate) -> list[Check]:
    return [
        *_file_checks(measures.files, gate),
        *_share_checks(measures, gate),
        *_volume_check(measures, gate),
    ]


def _file_checks(files: list[dict[str, Any]], gate: Gate) -> Iterator[Check]:
    yield Check(
        "counts_reconcile",
        "Every record read is stored or rejected",
        files,
        "ExpectColumnPairValuesToBeEqual",
        {"column_A": "read_count", "column_B": "stored_count"},
        "the counts do not add up for {names}",
    )
    yield Check(
        "files_complete",
        "Each file can be read to its end",
        files,
        "ExpectColumnValuesToBeBetween",
        {"column": "truncated_count", "max_value": 0},
        "{names} is truncated, or could not be read to its end",
    )
    # Nothing may have been deleted this week; but what has bytes should have records.
    optional = ("deletes", "items", "changes") if gate.allow_empty_files else ("deletes", "items")
    if needed := [file for file in files if file["read_count"] or file["role"] not in optional]:
        yield Check(
            "files_not_empty",
            "Each file has records",
            needed,
            "ExpectColumnValuesToBeBetween",
            {"column": "readable_count", "min_value": 1},
            "{names} is empty, or has no readable record",
        )


def _share_checks(measures: Measures, gate: Gate) -> Iterator[Check]:
    for code, (description, what) in _SHARES.items():
        limit: Limit = getattr(gate, code)
        part, total = measures.shares[code]
        allowed = limit.allowed(total)
        observed = f"{part:,} of {total:,} {what} (at most {allowed:,} allowed)"
        yield _between(code, description, part, 0, allowed, observed)


def _volume_check(measures: Measures, gate: Gate) -> Iterator[Check]:
    volume, usual = measures.volume, measures.usual_volume
    if volume is None or usual is None:
        return
    least = math.ceil(usual / gate.volume_factor) if usual >= gate.volume_min_count else 0
    most = max(int(usual * gate.volume_factor), gate.volume_min_count - 1)
    observed = f"{volume:,} records came, against a usual {usual:,} ({least:,} to {most:,} allowed)"
    yield _between(
        "volume", "The volume is like that of other weeks", volume, least, most, observed
    )


def _between(code: str, description: str, value: int, least: int, most: int, text: str) -> Check:
    bounds = {"column": code, "min_value": least, "max_value": most}
    return Check(code, description, [{code: value}], "ExpectColumnValuesToBeBetween", bounds, text)
