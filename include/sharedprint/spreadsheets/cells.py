"""Read the values that several tables have: ids, codes, and yes or no."""

import unicodedata

from sharedprint.spreadsheets.reading import Row, ungrouped

_FLAGS = dict.fromkeys(("y", "yes", "t", "true", "1", "-1", "x"), True)
_FLAGS |= dict.fromkeys(("n", "no", "f", "false", "0"), False)
# How database tools write an empty value.
_NULLS = frozenset({"NULL", "null", "(null)", "\\N", "NaN", "nan", "N/A", "n/a", "#N/A"})


def text_in(row: Row, name: str) -> str:
    text = row[name]
    return "" if text in _NULLS else text


def id_in(row: Row, name: str) -> str:
    if text := text_in(row, name):
        return ungrouped(text)
    raise row.fault(f"the {name} is empty")


def code_in(row: Row, name: str) -> str:
    """Without the full-width letters or closing period that would keep it from matching."""
    return unicodedata.normalize("NFKC", text_in(row, name)).rstrip(".")


def flag_in(row: Row, name: str, *also_yes: str) -> bool | None:
    """None for an empty cell."""
    text = code_in(row, name)
    if text.lower() in also_yes:
        return True
    if text and text.lower() not in _FLAGS:
        raise row.fault(f"{name} is {text[:40]!r}, which is neither Y nor N")
    return _FLAGS.get(text.lower())
