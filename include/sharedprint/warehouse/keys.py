"""How records and their versions are named in the warehouse."""

from typing import Literal

Kind = Literal["bib", "holdings"]

MAX_ID_LENGTH = 255
MAX_FILES_PER_LOAD = 10_000

_POSITIONS_PER_FILE = 10**9
_VERSIONS_PER_LOAD = MAX_FILES_PER_LOAD * _POSITIONS_PER_FILE


def record_key(source: str, org_code: str, kind: Kind, record_id: str) -> str:
    """One text for (source, 003, bib or holdings, 001), such as `ucla|CLU|b|3806866`."""
    if "|" in org_code or "%" in org_code:
        org_code = org_code.replace("%", "%25").replace("|", "%7C")
    return f"{source}|{org_code}|{kind[0]}|{record_id}"


def source_of(key: str) -> str:
    return key.partition("|")[0]


def record_id_of(key: str) -> str:
    return key.split("|", 3)[3]


def source_range(source: str) -> dict[str, str]:
    """Bounds between which all of a source's keys sort: `}` follows `|`."""
    return {"first_key": f"{source}|", "last_key": f"{source}}}"}


def first_version_id(load_id: int, file_ordinal: int = 0) -> int:
    """A file's versions are numbered on from this, so that a load is a range of ids."""
    return load_id * _VERSIONS_PER_LOAD + file_ordinal * _POSITIONS_PER_FILE


def version_range(load_id: int) -> dict[str, int]:
    return {"first": first_version_id(load_id), "last": first_version_id(load_id + 1) - 1}


def of_load(table: str) -> str:
    """SQL for a stage table's rows for one load, given the parameters of `version_range`.

    A record that came unchanged has no rows of its own, but those of an earlier version.
    """
    return f"""(
      SELECT * FROM {table} WHERE version_id BETWEEN :first AND :last
      UNION ALL
      SELECT shared.* FROM raw_record AS unchanged CROSS JOIN {table} AS shared
      WHERE unchanged.version_id BETWEEN :first AND :last AND unchanged.same_as IS NOT NULL
        AND shared.version_id = unchanged.same_as)"""
