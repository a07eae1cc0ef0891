"""CDL's checks on a converted record (conversion spec, section 8)."""

from sharedprint.findings import Finding, Rule
from sharedprint.marc.record import BIB_TYPES, Record

UNKNOWN_LOCATION = Rule("melvyl-location-unknown", "A location is not in CDL's table (998 1003).")
INVALID_TYPE = Rule("melvyl-type-invalid", "Leader/06 is no bibliographic type (998 1004).")
INVALID_LEVEL = Rule("melvyl-level-invalid", "Leader/07 is no bibliographic level (998 1005).")
NO_TITLE = Rule("melvyl-title-missing", "A bib has no 245 (998 1002).")

CDL_CODES = {
    UNKNOWN_LOCATION.code: "1003",
    INVALID_TYPE.code: "1004",
    INVALID_LEVEL.code: "1005",
    NO_TITLE.code: "1002",
}
BIBLIOGRAPHIC_LEVELS = "abcdiIms"
FORBIDDEN = {0x0D: "a carriage return", 0x0A: "a line feed", 0x7F: "the character 0x7F"}


def non_fatal_errors(bib: Record, unknown_locations: list[str]) -> list[Finding]:
    """In the order of their 998s."""
    errors = [
        UNKNOWN_LOCATION.finding(f"The location code {code} is not in CDL's table.", code)
        for code in unknown_locations
    ]
    kind, level = bib.leader[6], bib.leader[7]
    if kind not in BIB_TYPES:
        errors.append(INVALID_TYPE.finding(f"Leader/06 '{kind}' is not a valid type.", kind))
    if level not in BIBLIOGRAPHIC_LEVELS:
        errors.append(INVALID_LEVEL.finding(f"Leader/07 '{level}' is not a valid level.", level))
    if "245" not in bib.tags:
        errors.append(NO_TITLE.finding("The record has no 245."))
    return errors


def make_998(error: Finding, institution: bytes, day: bytes, record_id: bytes) -> bytes:
    code, message = CDL_CODES[error.code].encode(), error.message.encode()
    return b"  \x1fa%b\x1fb%b\x1fc%b\x1fd%b\x1fe%b" % (institution, code, message, day, record_id)


def forbidden_character(output: Record, marc: bytes) -> str:
    """Why the record cannot be loaded, or nothing. `marc` is the record as written."""
    for byte, name in FORBIDDEN.items():
        if byte in marc:
            tag = next(tag for tag, value in output.pairs() if byte in value)
            return f"field {tag} contains {name}"
    return ""
