"""The gate's own limits: on each file, on each load, and on a load beside the weeks before it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sharedprint.config import Config
from sharedprint.config.model import Gate, Limit
from sharedprint.quality.measures import Measures
from sharedprint.warehouse.checks import Check
from sharedprint.warehouse.loads import Load

_SEND_AGAIN = "Have the export sent again under the same name."


class _Wording(NamedTuple):
    description: str
    failing: str
    question: str = ""


def _losing(what: str, field: str) -> _Wording:
    return _Wording(
        f"Records keep their {what}s",
        f"records would lose their {what}",
        f"Does the export still include {field}?",
    )


_SHARES = {
    "rejects": _Wording("Few records are rejected", "records were rejected"),
    "orphans": _Wording(
        "Holdings have their bibs",
        "holdings records have no bib and no ISSN or OCLC number",
        "Is the file of bibs missing, or do its 003s differ from the holdings'?",
    ),
    "conflicting_ids": _Wording(
        "Ids are unique",
        "records differ from another with their id and 005",
        "Were two catalogues exported together?",
    ),
    "bad_issns": _Wording("ISSNs are valid", "ISSNs are invalid", "Has the export changed 022 $a?"),
    "unread_statements": _Wording(
        "Holdings statements can be read",
        "statements could not be read",
        "Try some with `sharedprint holdings`.",
    ),
    "deletes": _Wording(
        "There is no mass delete",
        "live records would be deleted",
        "Was a file of changes loaded as a full one?",
    ),
    "vanished_commitments": _Wording(
        "Commitments do not vanish",
        "commitments would vanish",
        "Does the export still include 583?",
    ),
    "lost_issns": _losing("ISSN", "022"),
    "lost_oclc_numbers": _losing("OCLC number", "035"),
    "lost_statements": _losing("statement", "853-868"),
    "lost_locations": _losing("location", "852"),
}
# These judge values, so with none they have nothing to say.
_WITHOUT_VALUES = {
    "bad_issns": "the load has no ISSNs",
    "unread_statements": "the load has no statements",
}
# A partner's records are never disclosed, and losing some can only make a title look rarer. So its
# load is held only when it was not read as it should be.
_HOLD_A_PARTNER = frozenset(
    {"counts_reconcile", "files_complete", "files_not_empty", "records_staged", "layout", "rejects"}
)


def limit_checks(measures: Measures, config: Config, load: Load) -> list[Check]:
    checks = [
        *_file_checks(measures, config.gate),
        _staged_check(measures, load),
        _layout_check(measures, load),
        *_share_checks(measures, config.gate),
        *_volume_check(measures, config.gate),
    ]
    if not config.source(load.source).partner:
        return checks
    return [c if c.code in _HOLD_A_PARTNER else c._replace(severity="warning") for c in checks]


def _file_checks(measures: Measures, gate: Gate) -> Iterator[Check]:
    def check(code: str, description: str, fault: str, names: list[str], advice: str) -> Check:
        observed = fault.format(", ".join(names)) if names else "all files"
        return Check(code, description, observed, not names, advice=advice)

    files = measures.files
    yield check(
        "counts_reconcile",
        "Every record read is stored or rejected",
        "the counts do not add up for {}",
        [file["name"] for file in files if file["read_count"] != file["stored_count"]],
        "Load the files again with --reprocess.",
    )
    yield check(
        "files_complete",
        "Each file can be read to its end",
        "{} is truncated, or could not be read to its end",
        [file["name"] for file in files if file["is_truncated"]],
        _SEND_AGAIN,
    )
    # Nothing may have been deleted this week; but what has bytes should have records.
    optional = ("deletes", "items", "changes") if gate.allow_empty_files else ("deletes", "items")
    if needed := [file for file in files if file["read_count"] or file["role"] not in optional]:
        empty = [file for file in needed if not file["readable_count"]]
        may_be_quiet = all(file["role"] == "changes" and not file["read_count"] for file in empty)
        quiet_weeks = " If a week may have no changes, set allow_empty_files under [gate]."
        yield check(
            "files_not_empty",
            "Each file has records",
            "{} is empty, or has no readable record",
            [file["name"] for file in empty],
            _SEND_AGAIN + quiet_weeks * may_be_quiet,
        )


def _staged_check(measures: Measures, load: Load) -> Check:
    """One bad record alone in a week is only a reject, and the run says why."""
    read, rejected = measures.counts.read_count, measures.counts.reject_count
    is_lost = rejected == read and read >= (1 if load.is_full else 2)
    observed = "every record was rejected" if is_lost else f"{read - rejected:,} of {read:,} staged"
    return Check("records_staged", "The load is not wholly rejected", observed, not is_lost)


def _layout_check(measures: Measures, load: Load) -> Check:
    check = Check("layout", "The files have the source's layout", "no other is plain", True)
    if not (other := measures.other_layout):
        return check
    observed = (
        f"it has no holdings records, but {other.bibs.part:,} of its {other.bibs.total:,} bibs"
        " have holdings inside them"
    )
    if not other.settings:
        return check._replace(observed=observed, is_passed=False, advice=other.message)
    return check._replace(
        observed=f"{observed}, which {other.settings} would read",
        is_passed=False,
        advice=f"Set {other.settings} under [sources.{load.source}],"
        " and load the files again with --reprocess.",
    )


def _share_checks(measures: Measures, gate: Gate) -> Iterator[Check]:
    for code, wording in _SHARES.items():
        limit: Limit = getattr(gate, code)
        part, total, samples = measures.shares[code]
        if not total and code in _WITHOUT_VALUES:
            yield Check(code, wording.description, _WITHOUT_VALUES[code], None)
            continue
        allowed = limit.allowed(total)
        yield Check(
            code,
            wording.description,
            f"{part:,} of {total:,} {wording.failing} (at most {allowed:,} allowed)",
            part <= allowed,
            unexpected_count=part,
            judged_count=total,
            advice=f"{wording.question} The limit is {code} under [gate].".lstrip(),
            samples=samples,
        )


def _volume_check(measures: Measures, gate: Gate) -> Iterator[Check]:
    volume, usual = measures.volume, measures.usual_volume
    if volume is None or usual is None:
        return
    least = math.ceil(usual / gate.volume_factor) if usual >= gate.volume_min_count else 0
    most = max(int(usual * gate.volume_factor), gate.volume_min_count - 1)
    yield Check(
        "volume",
        "The volume is like that of other weeks",
        f"{volume:,} records came, against a usual {usual:,} ({least:,} to {most:,} allowed)",
        least <= volume <= most,
        advice="Was this an unusual week? The limit is volume_factor under [gate].",
    )
