"""What of a holdings record's data fields may leave the library, and in what form."""

import re
from functools import lru_cache

from sharedprint.findings import Finding, Rule
from sharedprint.holdings.fields.actions import COMMITTED, PERMANENT, plain_term, read_retention
from sharedprint.quality.lhr_rules.action_notes import ACTIONS, yyyymmdd
from sharedprint.quality.lhr_rules.standard import (
    FIELD_FORMATS,
    ITEM_TAGS,
    FieldFormat,
    is_private_field,
    is_staff_subfield,
)

INDICATOR_REPAIRED = Rule(
    "indicator-repaired", "An undefined indicator became the least specific one in the LHR.", "note"
)
SUBFIELD_LEFT_OUT = Rule(
    "subfield-left-out", "A subfield that the LHR format has no place for was left out."
)
ACTION_REPAIRED = Rule(
    "action-repaired", "583 $a, $c or $d was rewritten in its standard form in the LHR.", "note"
)
ACTION_LEFT_OUT = Rule(
    "action-left-out", "A 583 of no shared print action or program was left out of the LHR.", "note"
)
REVIEW_PRIVATE = Rule("review-private", "A review was left out of the LHR because it is private.")

_COMMITMENT_ACTION = f"\x1fa{COMMITTED}\x1f".encode()
# What registers a commitment. The rest of a private one, such as who acted, stays at home.
_COMMITMENT_CODES = "3acdfu25"
# An item's cost and source.
_PURCHASE_CODES = "ce"
# Linkage and local control subfields mean nothing outside the catalogue.
_LOCAL_CODES = "0689"
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1e\x7f]+")
STAFF_NOTE = re.compile(rb"\x1fx[^\x1f]*")

# A subfield is its code followed by its text.
Subfields = list[str]


def _faultless_form(tag: str, form: FieldFormat) -> re.Pattern[bytes]:
    """A pattern for fields that need no repair. Most match, and so are never decoded."""
    first = "".join(each for each in form.first_indicators if not is_private_field(tag, each))
    codes = form.once + form.repeatable
    text_codes = "".join(code for code in codes if code != "8" and not is_staff_subfield(tag, code))
    trimmed_text = "[!-~][ -~]*+(?<! )"
    link = f"(?:\x1f8{trimmed_text})?" if "8" in codes else ""
    not_repeated = r"(?!.*\x1f\1)" if tag == "852" else ""
    subfield = f"\x1f([{text_codes}]){trimmed_text}{not_repeated}"
    return re.compile(f"[{first}][{form.second_indicators}]{link}(?:{subfield})+".encode())


# Not 583, which is judged by what it says.
_FAULTLESS = {
    tag: _faultless_form(tag, form) for tag, form in FIELD_FORMATS.items() if tag != "583"
}


def public_field(tag: str, value: bytes, repairs: list[Finding]) -> bytes:
    """A field without staff notes and harmless defects. Empty when nothing of it may be sent."""
    if b"\x1fx" in value and is_staff_subfield(tag, "x"):
        value = STAFF_NOTE.sub(b"", value)
    if tag in _FAULTLESS and _FAULTLESS[tag].fullmatch(value):
        return value
    public, found = _repaired(tag, value)
    repairs += found
    return public


def commits(action_note: bytes) -> bool:
    """Whether a public 583, whose action is by now in its standard form, is a commitment."""
    return _COMMITMENT_ACTION in action_note + b"\x1f"


@lru_cache(maxsize=4096)
def _repaired(tag: str, value: bytes) -> tuple[bytes, tuple[Finding, ...]]:
    head, *parts = _CONTROL_CHARACTERS.sub(" ", value.decode()).split("\x1f")
    indicators = head[:2].ljust(2)
    subfields = [
        part[0].lower() + text
        for part in parts
        if (text := part[1:].strip()) and not is_staff_subfield(tag, part[0])
    ]
    repairs: list[Finding] = []
    if tag == "583":
        subfields = _public_action(indicators, subfields, repairs)
    elif tag in ITEM_TAGS:
        subfields = [subfield for subfield in subfields if subfield[0] not in _PURCHASE_CODES]
    # A 541 names donors and prices, and a blank indicator is no consent to publish them.
    elif is_private_field(tag, indicators[0]) or (tag == "541" and indicators[0] != "1"):
        subfields = []
    if form := FIELD_FORMATS.get(tag):
        subfields = _defined_subfields(tag, subfields, form, repairs)
    if all(subfield[0] == "8" for subfield in subfields):
        return b"", tuple(repairs)
    if form:
        indicators = _defined_indicators(tag, indicators, form, repairs)
    return "\x1f".join([indicators, *subfields]).encode(), tuple(repairs)


def _public_action(indicators: str, subfields: Subfields, repairs: list[Finding]) -> Subfields:
    actions = [plain_term(subfield[1:]) for subfield in subfields if subfield[0] == "a"]
    is_shared_print = any(action in ACTIONS for action in actions)
    if is_private_field("583", indicators[0]):
        if COMMITTED not in actions:
            if is_shared_print:
                message = f'To disclose the "{actions[0]}" 583, set its first indicator to 1.'
                repairs.append(REVIEW_PRIVATE.finding(message))
            return []
        subfields = [subfield for subfield in subfields if subfield[0] in _COMMITMENT_CODES]
    elif not is_shared_print and all(subfield[0] != "f" for subfield in subfields):
        if actions:
            message = "This 583 is taken as a local note. To disclose it, name its program in $f."
            repairs.append(ACTION_LEFT_OUT.finding(message, actions[0]))
        return []
    return [_standardized(each, repairs) if each[0] in "acd" else each for each in subfields]


def _standardized(subfield: str, repairs: list[Finding]) -> str:
    code, text = subfield[0], subfield[1:]
    if code == "a":
        standard = term if (term := plain_term(text)) in ACTIONS else text
    elif code == "d":
        is_other_wording = read_retention(text) == PERMANENT != plain_term(text)
        standard = PERMANENT if is_other_wording else text
    else:
        standard = yyyymmdd(text) or text
    if standard != text:
        repairs.append(ACTION_REPAIRED.finding(f'Write 583 ${code} as "{standard}".', text))
    return code + standard


def _defined_subfields(
    tag: str, subfields: Subfields, form: FieldFormat, repairs: list[Finding]
) -> Subfields:
    kept = []
    # Only in 852 may a repeat be dropped: elsewhere it could be holdings, so the rules stop it.
    taken = ""
    for subfield in subfields:
        code = subfield[0]
        if code in form.repeatable or (code in form.once and code not in taken):
            kept.append(subfield)
            taken += code if tag == "852" else ""
        elif code not in _LOCAL_CODES:
            reason = "takes only one" if code in form.once else "has no"
            message = f"An LHR's {tag} {reason} ${code}. Move the text if it should be sent."
            repairs.append(SUBFIELD_LEFT_OUT.finding(message, subfield[1:]))
    return kept


def _defined_indicators(tag: str, given: str, form: FieldFormat, repairs: list[Finding]) -> str:
    first, second = form.first_indicators, form.second_indicators
    if given[0] in first and given[1] in second:
        return given
    defined = (given[0] if given[0] in first else first[0]) + (
        given[1] if given[1] in second else second[0]
    )
    was, now = given.replace(" ", "#"), defined.replace(" ", "#")
    message = f'The indicators "{was}" of {tag} are not defined; the LHR has "{now}".'
    repairs.append(INDICATOR_REPAIRED.finding(message, was))
    return defined
