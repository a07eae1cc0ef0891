"""The holdings fields that a spreadsheet's row stands for."""

import re
from collections.abc import Iterable

from sharedprint.exports.titles import statement_in
from sharedprint.holdings.fields.actions import COMMITTED, read_date
from sharedprint.spreadsheets import BadRow, Row
from sharedprint.spreadsheets.cells import code_in, flag_in, text_in

Fields = list[tuple[str, bytes]]

# The start of an 007, by a word of the format.
_CARRIERS = {
    re.compile(r"fiche"): "he",
    re.compile(r"micro|film"): "hu",
    re.compile(r"online|electronic|digital|\be-?journal"): "cu",
    re.compile(r"^(print(ed)?|paper|text|bound|unbound)$"): "ta",
}
_NO_GAPS = re.compile(r"[-–—]*|no|none|no gaps|complete", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? AM)$")
_YEAR_OR_MONTH = re.compile(r"(19|2[0-9])[0-9]{2}(-?(0[1-9]|1[0-2]))?")
_DIGITS_ONLY = re.compile(r"[0-9][0-9 ,./:-]*")


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Fields:
    """The field without its empty subfields, or no field if all are empty."""
    parts = [f"\x1f{code}{' '.join(text.split())}" for code, text in subfields if text.strip()]
    return [(tag, f"{indicators}{''.join(parts)}".encode(errors="replace"))] if parts else []


def holdings_fields(row: Row, is_partner: bool) -> Fields:
    """Our own symbol comes from the configuration, so only a partner's is read."""
    location = [
        ("a", code_in(row, "symbol").upper() if is_partner else ""),
        ("b", code_in(row, "location")),
        ("h", text_in(row, "call_number")),
        ("z", text_in(row, "note")),
    ]
    fields = _carrier(row) + data_field("852", "  ", location)
    statements = {
        "866": statement_in(row),
        "867": text_in(row, "supplements"),
        "868": text_in(row, "indexes"),
    }
    for tag, text in statements.items():
        fields += _statement(tag, "a", text)
    if not _NO_GAPS.fullmatch(gaps := text_in(row, "gaps")):
        is_worded = gaps.lower().startswith(("lack", "missing", "wanting"))
        fields += _statement("866", "z", gaps if is_worded else f"Lacks {gaps}")
    return fields


def commitment_fields(row: Row, is_partner: bool) -> Fields:
    """Without a yes or no, a row is committed if it has any terms, or if it is a partner's."""
    terms = [
        ("c", _date(row, "commitment_date")),
        ("d", _date(row, "retain_until")),
        *(("f", program) for program in re.split(r"[;|\n]", text_in(row, "program"))),
    ]
    volumes = text_in(row, "committed_volumes")
    is_committed = _is_committed(row)
    if is_committed is None:
        is_committed = any(text for _, text in terms) or (is_partner and "committed" not in row)
    if not is_committed:
        return []
    link = text_in(row, "program_url")
    return data_field("583", "1 ", [("3", volumes), ("a", COMMITTED), *terms, ("u", link)])


def _is_committed(row: Row) -> bool | None:
    try:
        return flag_in(row, "committed", COMMITTED, "committed", "retained")
    except BadRow:
        raise row.fault(
            f"committed is {row['committed'][:40]!r}, which is neither Y nor N; a program belongs "
            "under program, and dates under commitment_date and retain_until"
        ) from None


def _statement(tag: str, code: str, text: str) -> Fields:
    """$8 0 says that the text is not linked to coded holdings."""
    return data_field(tag, " 0", [("8", "0"), (code, text)]) if text else []


def _carrier(row: Row) -> Fields:
    text = text_in(row, "format").lower()
    if not text:
        return []
    codes = next((codes for words, codes in _CARRIERS.items() if words.search(text)), None)
    if not codes:
        raise row.fault(f"the format {text[:40]!r} is not print, microfilm, microfiche or online")
    return [("007", codes.encode())]


def _date(row: Row, name: str) -> str:
    """Words such as "permanent" pass as they are, to be judged as in any 583."""
    text = _MIDNIGHT.sub("", text_in(row, name))
    if day := read_date(text):
        return day.isoformat().replace("-", "")
    if _YEAR_OR_MONTH.fullmatch(text):
        return text.replace("-", "")
    if _DIGITS_ONLY.fullmatch(text):
        raise row.fault(f"the {name}, {text[:40]}, is no date or could be two; write YYYY-MM-DD")
    return text
