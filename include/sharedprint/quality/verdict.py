"""Explain the gate's decision on a load: what failed, which records, and what to do next."""

import re
from collections import Counter
from typing import NamedTuple

from sqlalchemy import Connection, select

from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.checks import Check, Sample, checks_of
from sharedprint.warehouse.loads import Load, counts_of
from sharedprint.warehouse.tables import raw

SAMPLES_IN_LOG = 5

# Releasing a load that failed one of these would accept what was not read as it should be.
_MISREAD = frozenset({"counts_reconcile", "files_complete", "records_staged", "layout"})
# Reasons for a reject that a setting of the source mends.
_SETTINGS = {
    r"no 003 field.*": 'set default_org_code = "YOUR MARC CODE"',
    r"003 (.+) is not a code of source.*": r"add \1 to org_codes, or set any_org_code = true,",
}
_PLACE_IN_REASON = re.compile(r"^line \d+: | \(in .*\)$")

_REASONS = """
SELECT reason, COUNT(*) FROM raw_reject WHERE version_id BETWEEN :first AND :last
GROUP BY reason ORDER BY MIN(version_id)
"""
_SHEET_COLUMNS = f"""
SELECT DISTINCT message FROM {keys.of_load("stage_finding")} AS f
WHERE code = 'sheet-columns' ORDER BY message
"""


class Verdict(NamedTuple):
    checks: list[Check]
    # Why the load is held, or "".
    reason: str
    # What to do about rejects, and about the checks that hold the load.
    remedies: list[str]
    # How to settle a held load, or bring back a withdrawn one; else "".
    last_step: str
    may_release: bool
    # What else a person should know of how the files were read.
    remarks: list[str]

    @property
    def advice(self) -> list[str]:
        return [*self.remedies, *filter(None, [self.last_step])]

    @property
    def at_stake(self) -> list[Sample]:
        """A sample of the records behind each check that holds the load."""
        return [sample for check in self.checks if check.holds_load for sample in check.samples]

    @property
    def warnings(self) -> list[Check]:
        """Failures that are only reported."""
        return [check for check in self.checks if check.is_failed and not check.holds_load]

    @property
    def log_lines(self) -> list[str]:
        return [check_line(check) for check in self.checks]


def verdict_of(connection: Connection, load: Load) -> Verdict:
    checks = checks_of(connection, load.load_id)
    is_held = load.status == "held"
    holding = [check for check in checks if check.holds_load and is_held]
    about_rejects, is_mendable = _reject_advice(connection, load)
    counts = counts_of(connection, load.load_id)
    failed = {check.code for check in holding}
    may_release = (
        load.status in ("held", "withdrawn")
        and counts.read_count > counts.reject_count
        and not failed & _MISREAD
        and not (is_mendable and "rejects" in failed)
    )
    # While the load is misread, its other failures are most likely the result of that.
    causes = [check for check in holding if check.code in _MISREAD] or holding
    remedies = [*about_rejects, *dict.fromkeys(check.advice for check in causes if check.advice)]
    last_step = f"To set the load aside: sharedprint withdraw {load.load_id}" if is_held else ""
    if may_release:
        last_step = f"If the load is right as it is: sharedprint release {load.load_id}"
    reason = load.note if is_held else ""
    return Verdict(checks, reason, remedies, last_step, may_release, _remarks(connection, load))


def result_of(check: Check) -> str:
    if check.is_passed is None:
        return "Not judged"
    return "Passed" if check.is_passed else "Failed" if check.holds_load else "Warning"


def check_line(check: Check) -> str:
    line = f"{result_of(check)}: {check.description} [{check.code}]: {check.observed}."
    shown = check.samples[:SAMPLES_IN_LOG] if check.is_failed else ()
    return f"{line} For example {'; '.join(map(str, shown))}" if shown else line


def _remarks(connection: Connection, load: Load) -> list[str]:
    remarks = list(run(connection, _SHEET_COLUMNS, **keys.version_range(load.load_id)).scalars())
    if connection.scalar(select(raw.load.c.is_cut_short).filter_by(load_id=load.load_id)):
        remarks.append("This full load is cut short, so what is absent from it is not deleted.")
    return remarks


def _reject_advice(connection: Connection, load: Load) -> tuple[list[str], bool]:
    """The commonest reason for a reject, and whether a setting would mend it."""
    reasons: Counter[str] = Counter()
    for reason, count in run(connection, _REASONS, **keys.version_range(load.load_id)):
        reasons[_PLACE_IN_REASON.sub("", reason)] += count
    if not reasons:
        return [], False
    [(reason, count)] = reasons.most_common(1)
    told = (
        f"Commonest reason for a reject ({count:,} of {reasons.total():,}): {reason.rstrip('.')}."
    )
    for form, setting in _SETTINGS.items():
        if found := re.fullmatch(form, reason):
            mend = f"If these records belong here, {found.expand(setting)}"
            place = f"under [sources.{load.source}], and load the files again with --reprocess."
            return [told, f"{mend} {place}"], True
    return [told], False
