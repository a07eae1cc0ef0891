"""Take files that a person names into the archive, telling what kind each is."""

import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from sharedprint.config.model import Source
from sharedprint.errors import UsageError
from sharedprint.exports import is_holdings_sheet, is_table
from sharedprint.pipeline.archive import archive_file
from sharedprint.pipeline.workspace import Workspace
from sharedprint.primo.items import is_items_file
from sharedprint.warehouse.source_files import Role

log = logging.getLogger(__name__)

_DATE_IN_NAME = re.compile(r"[0-9]{2}[-._]?(0[1-9]|1[0-2])[-._]?(0[1-9]|[12][0-9]|3[01])")
_WHOLE_DATE = re.compile(r"(?<![0-9])20[0-9]{2}-?[0-9]{2}-?[0-9]{2}(?![0-9])")


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    source: str
    file_date: date
    is_full: bool = False
    force: bool = False
    reprocess: bool = False


def archive_files(workspace: Workspace, request: Request) -> list[int]:
    source = workspace.source(request.source)
    dated_names = [path.name for path in set(request.paths) if _is_dated(path.name)]
    if len(set(dated_names)) < len(dated_names):
        raise UsageError(
            "Two of the files have the same dated name, so one would replace the other."
        )
    _warn_of_other_dates(request)
    roles = [_role(path, source, request.is_full) for path in request.paths]
    return [
        archive_file(
            workspace,
            request.source,
            path,
            name=path.name,
            file_date=request.file_date,
            role=role,
            is_dated=_is_dated(path.name),
        )
        for path, role in zip(request.paths, roles, strict=True)
    ]


def _warn_of_other_dates(request: Request) -> None:
    """Under a later date, an old file would undo every correction made since."""
    for path in request.paths:
        # With no date in the name, or digits that are none, there is nothing to compare.
        with suppress(IndexError, ValueError):
            day = date.fromisoformat(_WHOLE_DATE.findall(path.name)[0])
            if abs((request.file_date - day).days) >= 7:
                message = "%s is named for %s, but is loaded as of %s. Is --date right?"
                log.warning(message, path.name, day, request.file_date)


def _is_dated(name: str) -> bool:
    return bool(_DATE_IN_NAME.search(name))


def _role(path: Path, source: Source, is_full: bool) -> Role:
    if source.holds_deletes(path.name):
        return "deletes"
    # A table that is neither is taken for items, and told which columns it lacks.
    if (is_table(path) or is_items_file(path)) and not is_holdings_sheet(path):
        return "items"
    return "full" if is_full else "changes"
