"""CDL's table of valid locations."""

from pathlib import Path

from sharedprint.errors import UsageError

# Pairs of institution and location code.
Locations = frozenset[tuple[str, str]]


def read_locations(path: Path) -> Locations:
    from sharedprint.spreadsheets import read_table

    rows = read_table(path, required=("institution", "location"))
    pairs = [(row["institution"].strip(), row["location"].strip()) for row in rows]
    locations = frozenset(pair for pair in pairs if all(pair))
    if not locations:
        raise UsageError(f"The location table {path} lists no location.")
    return locations
