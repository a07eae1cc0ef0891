"""The warehouse's bibs, as the Primo export needs them."""

from collections.abc import Iterator

from sharedprint.marc.record import Record
from sharedprint.pipeline.workspace import Workspace
from sharedprint.primo.availability import Availability
from sharedprint.warehouse.availability import live_bibs


def bibs_with_availability(
    workspace: Workspace, source: str | None = None
) -> Iterator[tuple[str, Record, list[Availability]]]:
    with workspace.reading() as connection:
        yield from live_bibs(connection, source)
