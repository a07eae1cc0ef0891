"""CDL's table of valid locations."""

from pathlib import Path

from sharedprint.errors import SharedPrintError, UsageError

# Pairs of institution, in upper case, and location code.
Locations = frozenset[tuple[str, str]]

_OTHER_HEADERS = {"institution_code": "institution", "location_code": "location"}


def read_locations(path: Path) -> Locations:
    # Imported here, so that converting without a table does not wait for it.
    from sharedprint.spreadsheets import read_table

    if not path.exists() or path.is_dir():
        raise UsageError(f"The location table {path} does not exist.")
    try:
        rows = read_table(path, required=("institution", "location"), aliases=_OTHER_HEADERS)
        rows.warn_if_partly_read()
        pairs = [(row["institution"].upper(), row["location"]) for row in rows]
    except SharedPrintError as error:
        raise UsageError(str(error)) from None
    locations = frozenset(pair for pair in pairs if all(pair))
    if not locations:
        raise UsageError(f"The location table {path} lists no location.")
    return locations
