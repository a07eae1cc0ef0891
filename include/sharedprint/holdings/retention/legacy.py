"""Translate the NOTIS retention codes left in 852, such as `r=8.09`, into the holdings 008."""

import re
from typing import NamedTuple

from pymarc import Field, Subfield

from sharedprint.config.model import Retention, matches
from sharedprint.findings import Finding, Rule
from sharedprint.holdings.retention import field008
from sharedprint.marc.record import Record, decode_field, encode_field

CODE_UNKNOWN = Rule(
    "retention-code-unknown", "A legacy r= retention code in 852 is not in the translation table."
)
CODES_CONFLICT = Rule(
    "retention-codes-conflict", "A holdings record carries two different legacy retention codes."
)
LOCATION_UNKNOWN = Rule(
    "retention-location-unknown",
    "The legacy retention code 8.09 is at a location for which the table has no row.",
)
UNIT_CHOSEN = Rule(
    "retention-unit-chosen",
    "A legacy retention code allows several policies, and the configuration chose one.",
    "note",
)
POLICY_REPLACED = Rule(
    "retention-policy-replaced",
    "A legacy retention code replaced a different general retention policy in 008/12.",
    "note",
)
TRANSFER_UNKNOWN = Rule(
    "retention-transfer-unknown",
    "Volumes move on after 10, 15 or 20 years, but no destination is configured.",
)
BINDING_CODE_MISSING = Rule(
    "retention-binding-code-missing",
    'Science periodicals with the legacy retention code 8.09 lack the "bd" code in 852 $x.',
)


class Row(NamedTuple):
    general: str
    # The choices for 008/13-15. An empty one is "no specific policy".
    specific: tuple[str, ...] = ("",)
    # The key under [retention] that chooses among them.
    setting: str = ""
    years_before_transfer: int = 0
    may_transfer: bool = False
    is_bound_later: bool = False


_LATEST_ONE = ("l1e", "l1y", "l1i")

# Codes are text: 8.1 is not 8.10.
TABLE = {
    "8.0": Row("8"),
    "8.1": Row("6", _LATEST_ONE, "unit", may_transfer=True),
    "8.2": Row("6", ("l2y",)),
    "8.5": Row("6", ("l5y",)),
    "8.10": Row("6", years_before_transfer=10),
    "8.15": Row("6", years_before_transfer=15),
    "8.20": Row("6", years_before_transfer=20),
    "6.01": Row("6", _LATEST_ONE, "unit"),
    "6.04": Row("6", ("l4m",)),
    "6.06": Row("6", ("l6m",)),
    "6.1": Row("6", ("l1y",)),
    "6.2": Row("6", ("l2y",)),
    "6.8": Row("5"),
    "6.9": Row("4"),
}
LOCATION_DEPENDENT_CODE = "8.09"
# Keyed as [retention.locations] is. The first match wins.
ROWS_BY_LOCATION = {
    "science_periodicals": Row(
        "6", ("", "l1y", "l1e"), "science_periodicals_policy", is_bound_later=True
    ),
    "science_reading_room": Row("6", ("l1y", "l1e", "l6m"), "science_reading_room_policy"),
    "reading_room": Row("6", ("l1y",)),
    "periodicals": Row("8"),
}

_MONOGRAPH_TYPES = "vx"
_EQUALS = ord("=")
# Not the end of a word ("vendor=8"), nor a parameter in a link ("?r=8").
_LEGACY_CODE = re.compile(r"(?<![\w?&])r\s*=\s*(\w+(?:\.\w+)*)", re.IGNORECASE)
_BINDING_CODE = re.compile(r"(?<![a-z])bd(?![a-z])", re.IGNORECASE)


class Translation(NamedTuple):
    record: Record
    findings: list[Finding]
    is_changed: bool
    # Whether the table says what the record's code means.
    is_known: bool = False


def legacy_codes(record: Record) -> dict[str, int]:
    """Each code in the record, with the index of the first 852 that carries it."""
    codes: dict[str, int] = {}
    index = -1
    for _ in range(record.tags.count("852")):
        index = record.tags.index("852", index + 1)
        if _EQUALS in record.values[index]:
            for _, text in decode_field("852", record.values[index]).subfields:
                for code in _LEGACY_CODE.findall(text):
                    codes.setdefault(code, index)
    return codes


def translate(record: Record, settings: Retention) -> Translation:
    """The record with the 008 and 852 $x that its legacy code means. The code itself stays."""
    codes = legacy_codes(record)
    if not codes:
        return Translation(record, [], False)
    code, index = next(iter(codes.items()))
    location = decode_field("852", record.values[index])
    row = _row(code, location, settings)
    if row is None or len(codes) > 1:
        return Translation(record, [_why_untranslated(list(codes), location)], False)

    findings: list[Finding] = []
    translated = Record(record.leader, list(record.tags), list(record.values))
    if _add_transfer_note(location, row, settings, findings):
        translated.values[index] = encode_field(location)
    if row.is_bound_later and not _BINDING_CODE.search(" ".join(location.get_subfields("x"))):
        message = 'Add "bd" to 852 $x if these issues are bound and sent to the stacks.'
        findings.append(BINDING_CODE_MISSING.finding(message, f"r={code}"))
    _set_008(translated, _translated_008(record, code, row, settings, findings))
    is_changed = translated.values != record.values
    return Translation(translated if is_changed else record, findings, is_changed, True)


def _location_code(location: Field) -> str:
    return _LEGACY_CODE.sub("", location.get("b") or "").strip()


def _row(code: str, location: Field, settings: Retention) -> Row | None:
    if code != LOCATION_DEPENDENT_CODE:
        return TABLE.get(code)
    # NOTIS had a location and a sublocation, which may have come over as separate subfields.
    full_name = " ".join(_LEGACY_CODE.sub("", " ".join(location.get_subfields("b", "c"))).split())
    for name in (_location_code(location), full_name):
        for kind, row in ROWS_BY_LOCATION.items():
            if matches(name, getattr(settings.locations, kind)):
                return row
    return None


def _why_untranslated(codes: list[str], location: Field) -> Finding:
    excerpt = " ".join(f"r={code}" for code in codes)
    if len(codes) > 1:
        return CODES_CONFLICT.finding("Keep one of the retention codes in 852.", excerpt)
    if codes[0] == LOCATION_DEPENDENT_CODE:
        message = (
            f'The meaning of r=8.09 depends on the location: add "{_location_code(location)}" '
            "to [retention.locations], or code 008/12-16 by hand."
        )
        return LOCATION_UNKNOWN.finding(message, excerpt)
    message = f"The table has no code {codes[0]}: correct it, or code 008/12-16 by hand."
    return CODE_UNKNOWN.finding(message, excerpt)


def _translated_008(
    record: Record, code: str, row: Row, settings: Retention, findings: list[Finding]
) -> str:
    fixed = (record.control("008") or field008.UNKNOWN_008).ljust(field008.LENGTH)
    if fixed[12] not in ("0", row.general) and fixed[12] in field008.GENERAL_RETENTION:
        was, now = (field008.GENERAL_RETENTION[each] for each in (fixed[12], row.general))
        message = f'008/12 said "{was}", but r={code} means "{now}". Remove the code if it is old.'
        findings.append(POLICY_REPLACED.finding(message, f"r={code}"))
    specific = _specific_policy(fixed, code, row, settings, findings)
    if row.general != "8":
        completeness = "0"
    else:
        completeness = "4" if record.leader[6] in _MONOGRAPH_TYPES else fixed[16]
    return f"{fixed[:12]}{row.general}{specific:3}{completeness}{fixed[17:]}"


def _specific_policy(
    fixed: str, code: str, row: Row, settings: Retention, findings: list[Finding]
) -> str:
    if not row.setting:
        return row.specific[0]
    catalogued = fixed[13:16].strip()
    if catalogued and fixed[12] == row.general and catalogued in row.specific:
        return catalogued  # A cataloguer has made the choice for this title.
    chosen = f"l1{settings.unit}" if row.setting == "unit" else str(getattr(settings, row.setting))
    meaning = field008.specific_retention(chosen) or "no specific policy"
    message = (
        f'r={code} allows a choice, and retention.{row.setting} chose "{meaning}". '
        "Code 008/13-15 by hand if this title differs."
    )
    findings.append(UNIT_CHOSEN.finding(message, f"r={code}"))
    return chosen


def _add_transfer_note(
    location: Field, row: Row, settings: Retention, findings: list[Finding]
) -> bool:
    """Add the 852 $x that the row asks for, unless staff already wrote one."""
    here = _location_code(location)
    destination = next((to for at, to in settings.transfer_to.items() if matches(here, [at])), "")
    notes = location.get_subfields("x")
    if any("transfer to" in note.lower() for note in notes):
        destination = ""
    elif row.years_before_transfer and not destination:
        message = f'Say where volumes go from "{here}", in retention.transfer_to or in 852 $x.'
        findings.append(TRANSFER_UNKNOWN.finding(message, here))

    period = f"Retain {row.years_before_transfer} years"
    retain = f"{period} in {here}" if here else period
    if row.years_before_transfer and not any(period.lower() in note.lower() for note in notes):
        location.add_subfield(
            "x", f"{retain}; transfer to {destination}" if destination else retain
        )
    elif destination and retain in notes:
        # Written by an earlier run, before the destination was configured.
        position = location.subfields.index(Subfield("x", retain))
        location.subfields[position] = Subfield("x", f"{retain}; transfer to {destination}")
    elif destination and (row.may_transfer or row.years_before_transfer):
        location.add_subfield("x", f"Transfer to {destination}")
    return location.get_subfields("x") != notes


def _set_008(record: Record, fixed: str) -> None:
    if "008" not in record.tags:
        position = next(index for index, tag in enumerate(record.tags) if tag > "008")
        record.tags.insert(position, "008")
        record.values.insert(position, b"")
    record.values[record.tags.index("008")] = fixed.encode()
