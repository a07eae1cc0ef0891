"""The gate's results for a load, stored so that they outlive the trial of a held load."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sqlalchemy import Connection, delete, insert, select

from sharedprint.warehouse.tables.checks import check as table

Severity = Literal["critical", "warning", "info"]

SAMPLE_SIZE = 20


class Sample(NamedTuple):
    """A record that fails a check, and what is wrong with it."""

    record_id: str
    value: str
    title: str = ""

    def __str__(self) -> str:
        title = f" ({self.title})" if self.title else ""
        return f"{self.record_id or 'no id'}{title}: {self.value}"


class Check(NamedTuple):
    code: str
    description: str
    observed: str
    # None when there was nothing to judge.
    is_passed: bool | None
    severity: Severity = "critical"
    # The rows that an expectation judged. None for the gate's own limits.
    suite: str | None = None
    unexpected_count: int | None = None
    judged_count: int | None = None
    # What would mend a failure.
    advice: str | None = None
    samples: Sequence[Sample] = ()

    @property
    def is_failed(self) -> bool:
        return self.is_passed is False

    @property
    def holds_load(self) -> bool:
        return self.is_failed and self.severity == "critical"


def save_checks(connection: Connection, load_id: int, checks: Sequence[Check]) -> None:
    connection.execute(delete(table).where(table.c.load_id == load_id))
    rows = [
        {
            "load_id": load_id,
            "ordinal": ordinal,
            **check._asdict(),
            "samples": [sample._asdict() for sample in check.samples],
        }
        for ordinal, check in enumerate(checks)
    ]
    connection.execute(insert(table), rows)


def checks_of(connection: Connection, load_id: int) -> list[Check]:
    query = select(*(table.c[name] for name in Check._fields)).where(table.c.load_id == load_id)
    return [
        Check(*row)._replace(samples=[Sample(**sample) for sample in row.samples])
        for row in connection.execute(query.order_by(table.c.ordinal))
    ]
