"""The cells that name a title and its volumes, in an offer or a sheet of holdings."""

import re
import unicodedata
from collections.abc import Callable

from sharedprint.marc.identifiers import normalize_issn, normalize_oclc_number
from sharedprint.spreadsheets import Row
from sharedprint.spreadsheets.cells import text_in
from sharedprint.spreadsheets.reading import ungrouped

OTHER_HEADERS = {
    "issn": ("print_issn", "issn_print", "pissn", "issns", "022", "022a"),
    "oclc_number": ("oclc", "oclc_no", "oclc_num", "ocn", "oclc_control_number", "035", "035a"),
    "holdings": (
        "holdings_statement", "statement", "summary_holdings", "holdings_offered", "offered",
        "volumes_offered", "volumes", "coverage", "run", "866", "866a",
    ),
    "title": ("journal_title", "journal", "245"),
}  # fmt: skip

# What people type where there is no number.
_NO_NUMBER = re.compile(r"[-–—?]*|#?n/?a|nan|none|null|no issn", re.IGNORECASE)
_ISSN_DIGITS = re.compile(r"[0-9]{4,7}")
_ISSN_IN_TEXT = re.compile(r"[0-9]{4}\W{0,3}[0-9]{3}[0-9Xx]")
_COUNT = re.compile(r"[0-9]{1,3}")
# What a spreadsheet makes of 1-12: 12-Jan, Jan-12, 1/12/2026 or 2026-01-12.
_MADE_A_DATE = re.compile(
    r"[0-9]{1,2}-[A-Z][a-z]{2}(-[0-9]{2,4})?|[A-Z][a-z]{2}-[0-9]{2}"
    r"|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2}"
)


def issn_in(row: Row) -> str | None:
    return _number(row, "issn", "ISSN", _issn)


def oclc_number_in(row: Row) -> str | None:
    return _number(row, "oclc_number", "OCLC number", _oclc_number)


def statement_in(row: Row) -> str:
    text = text_in(row, "holdings")
    if _MADE_A_DATE.fullmatch(text):
        raise row.fault(
            f"the holdings are {text}, which a spreadsheet may have made of volume numbers; "
            "write them with v."
        )
    if _COUNT.fullmatch(text) and row.is_under("holdings", "volumes"):
        raise row.fault(f"{text} under Volumes may be a count; for the volume, write v.{text}")
    return text


def _number(row: Row, name: str, label: str, read: Callable[[str], str | None]) -> str | None:
    if _NO_NUMBER.fullmatch(text := unicodedata.normalize("NFKC", text_in(row, name))):
        return None
    if found := read(text):
        return found
    raise row.fault(f"{text[:60]!r} is not one valid {label}")


def _issn(text: str) -> str | None:
    """A spreadsheet takes an ISSN with no dash for a number, and drops its leading zeros."""
    if len(set(map(normalize_issn, _ISSN_IN_TEXT.findall(text)))) > 1:
        return None
    text = ungrouped(text)
    return normalize_issn(text.zfill(8) if _ISSN_DIGITS.fullmatch(text) else text)


def _oclc_number(text: str) -> str | None:
    return normalize_oclc_number(ungrouped(text).lstrip("#"))
