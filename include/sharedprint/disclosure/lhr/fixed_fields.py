"""An LHR's leader, 007 and 008. A missing or undefined code becomes "unknown", never a claim."""

from sharedprint.findings import Finding, Rule
from sharedprint.holdings.retention.field008 import LENGTH, UNKNOWN_008
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.standard import (
    ENCODING_LEVEL,
    FIELD_008,
    ITEM_TAGS,
    STATEMENT_TAGS,
    VALID_007,
    VALID_008,
    is_unfilled,
)

LEADER_REPAIRED = Rule(
    "leader-repaired", "The LHR's leader was recoded where blank or unlike the record.", "note"
)
SUPPLIED_007 = Rule("007-supplied", 'The LHR was given the 007 "tu", having no valid one.', "note")
SUPPLIED_008 = Rule("008-supplied", 'The LHR was given an 008 of "unknown" codes, having none.')
REPAIRED_008 = Rule(
    "008-repaired", "The LHR's 008 was cut to 32 characters, or its blanks were coded.", "note"
)
REPLACED_008 = Rule("008-code-replaced", 'An undefined 008 code became "unknown" in the LHR.')

REGULAR_PRINT = "ta"
UNSPECIFIED_TEXT = "tu"
# Every LHR replaces what the receiver has, whatever the catalogue last did to it.
_STATUS = "c"


def build_leader(lhr: Record, is_serial: bool | None, repairs: list[Finding]) -> str:
    """`lhr` still has its source's leader. `is_serial` is None when nothing shows the kind."""
    source = lhr.leader
    has_statement = not STATEMENT_TAGS.isdisjoint(lhr.tags)
    kind = _record_type(source[6], is_serial, has_statement)
    level = _encoding_level(lhr, has_statement)
    items = "n" if ITEM_TAGS.isdisjoint(lhr.tags) else "i"

    recoded = [] if source[5] in "cdn" else [f"05 to {_STATUS}"]
    if kind != source[6]:
        recoded.append(f"06 to {kind}")
    if level != source[17]:
        recoded.append(f"17 to {level}")
    # A catalogue that keeps its items in other records is right to say "i".
    if source[18] not in "in":
        recoded.append(f"18 to {items}")
    if recoded:
        message = f"Set Leader/{', '.join(recoded)} in the catalogue, as in the LHR."
        repairs.append(LEADER_REPAIRED.finding(message, source))
    return f"00000{_STATUS}{kind}  a2200000{level}{items} 4500"


def _encoding_level(lhr: Record, has_statement: bool) -> str:
    catalogued = lhr.leader[17]
    if not has_statement:
        return catalogued if ENCODING_LEVEL.pattern.match(catalogued) else "2"
    if catalogued in "345m":
        return catalogued
    stated = {chr(value[0]) for tag, value in lhr.pairs() if tag in STATEMENT_TAGS} - {" "}
    return "m" if len(stated) > 1 else next(iter(stated), "3")


def _record_type(catalogued: str, is_serial: bool | None, has_statement: bool) -> str:
    if is_serial:
        return "y"  # Systems give new holdings "x", single-part, and nobody changes it.
    if catalogued in "uvxy":
        return catalogued
    if is_serial is None:
        return "y" if has_statement else "u"
    return "v" if has_statement else "x"


def build_007s(holdings: Record, repairs: list[Finding]) -> list[bytes]:
    if holdings.controls("007") == [REGULAR_PRINT]:
        return [REGULAR_PRINT.encode()]
    catalogued = [text.rstrip().lower() for text in holdings.controls("007")]
    # For text, anything past the second position is padding.
    trimmed = [text[:2] if text[:1] == "t" else text for text in catalogued]
    if valid := [text.encode() for text in dict.fromkeys(trimmed) if VALID_007.fullmatch(text)]:
        return valid
    message = 'The LHR has the 007 "tu" (text, unspecified). Add "ta" for regular print.'
    repairs.append(SUPPLIED_007.finding(message, " ".join(catalogued)))
    return [UNSPECIFIED_TEXT.encode()]


def build_008(holdings: Record, repairs: list[Finding]) -> bytes:
    fixed = holdings.control("008") or ""
    if VALID_008.fullmatch(fixed):
        return fixed.encode()
    if is_unfilled(fixed):
        message = "Add an 008, with at least the retention (12) and lending (20) policies."
        repairs.append(SUPPLIED_008.finding(message))
        return UNKNOWN_008.encode()

    codes = []
    blank: list[str] = []
    undefined: list[str] = []
    for element in FIELD_008:
        code = element.of(fixed).lower()
        if not element.pattern.fullmatch(code):
            (blank if is_unfilled(code) else undefined).append(element.positions)
            code = element.of(UNKNOWN_008)
        codes.append(code)
    if undefined:
        message = f"Correct 008/{', '.join(undefined)}; the LHR has the default there."
        repairs.append(REPLACED_008.finding(message, fixed))
    elif blank or len(fixed) != LENGTH:
        repairs.append(REPAIRED_008.finding(_harmless_008_repairs(fixed, blank), fixed))
    else:
        repairs.append(REPAIRED_008.finding("Write the 008's codes in lower case.", fixed))
    return "".join(codes).encode()


def _harmless_008_repairs(fixed: str, blank: list[str]) -> str:
    length = f"The 008 has {len(fixed)} characters; the LHR has {LENGTH}. "
    blanks = f"008/{', '.join(blank)} is not coded; the LHR has the default there."
    return ((length if len(fixed) != LENGTH else "") + (blanks if blank else "")).strip()
