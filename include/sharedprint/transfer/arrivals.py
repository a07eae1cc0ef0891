"""Sort the files in a source's folder by what they hold and the date that they are for."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Literal, NamedTuple

from sharedprint.config.model import Source
from sharedprint.transfer.listing import RemoteFile
from sharedprint.transfer.patterns import date_in_name, has_date, matches_name

Role = Literal["deletes", "items", "full", "changes"]

# The narrower kinds first, since a pattern for changes may be as wide as "*.{yymmdd}.mrc".
_ROLES: tuple[Role, ...] = ("deletes", "items", "full", "changes")
EXPORT_ROLES: tuple[Role, ...] = ("full", "changes")


class Arrival(NamedTuple):
    file: RemoteFile
    role: Role
    file_date: date | None


def recognise(source: Source, files: Iterable[RemoteFile]) -> list[Arrival]:
    return [arrival for file in files if (arrival := _recognise(source, file))]


def missing_patterns(source: Source, role: Role, names: Collection[str]) -> list[str]:
    """What one date's files still lack, such as the holdings half of a pair."""
    patterns: list[str] = getattr(source, role) if role in EXPORT_ROLES else []
    missing = [each for each in patterns if not any(matches_name(each, name) for name in names)]
    # Files that match none were loaded by hand, under names of their own.
    return missing if missing != patterns else []


def _recognise(source: Source, file: RemoteFile) -> Arrival | None:
    for role in _ROLES:
        for pattern in getattr(source, role):
            if has_date(pattern):
                if file_date := date_in_name(pattern, file.name):
                    return Arrival(file, role, file_date)
            elif matches_name(pattern, file.name):
                # Voyager's files of deletes grow. Other systems' tell of the day in their name.
                is_of_one_day = source.layout != "voyager"
                named = date_in_name("*{yyyymmdd}*", file.name) if is_of_one_day else None
                return Arrival(file, role, named)
    return None
