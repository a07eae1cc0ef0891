"""Report holdings and commitments that a layout left unread, and the setting that reads them."""

import re

from sharedprint.findings import Finding, Rule
from sharedprint.marc.entry import excerpt
from sharedprint.marc.layouts.joining import STATEMENT_TAGS, alma_id, linked_layout
from sharedprint.marc.record import Record

HOLDINGS_IN_BIB = Rule(
    "holdings-in-bib", "A bib has holdings inside it that its source's layout does not read."
)
COMMITMENT_ON_BIB = Rule(
    "commitment-on-bib", "A commitment is on a bib, not on a holdings record, and is not disclosed."
)
FIELD_UNREAD = Rule(
    "holdings-field-unread", "A field that looks like holdings or an item was not read as such."
)
HOLDINGS_FOLLOW_BIB = Rule(
    "holdings-follow-bib", "A holdings record has no 004, and may belong to the bib before it."
)

_COMMITMENT = re.compile(rb"\x1fa\s*committed\s+to\s+retain", re.IGNORECASE)
_STATEMENT = re.compile(rb"\x1fa(?:v|vol|no)\. ?[0-9][^\x1f]*-", re.IGNORECASE)
# Such as H66 for 866. The first digit gave way to a letter.
_RENAMED = re.compile(r"[A-Za-z](5[2-5]|6[3-8]|83)")
# A local extract that wraps each holdings field in a 999, with its tag in $2.
_WRAPPED = re.compile(rb"\x1f2(?:85[2-5]|86[3-8])(?:\x1f|\Z)")
_WATCHED_TAGS = STATEMENT_TAGS | {"583", "852"}


def check_bib(bib: Record) -> list[Finding]:
    """Findings for what is still in a bib once its source's layout has taken what it reads."""
    if bib.is_deleted or not _may_have_holdings(bib):
        return []
    tags = own_tags(bib)
    standard = Record(bib.leader, [tags.get(tag, tag) for tag in bib.tags], bib.values)
    findings = _unread_holdings(standard, tags)
    for value in filter(_COMMITMENT.search, standard.values_of("583")):
        message = "This commitment is not disclosed. " + (
            "It is read with the holdings that are inside the bib."
            if findings and findings[0].code == HOLDINGS_IN_BIB.code
            else "Nothing shows which copy is kept: put the 583 in that copy's holdings record."
        )
        findings.append(COMMITMENT_ON_BIB.finding(message, shown("583", value)))
    return findings


def check_unfolded_bib(bib: Record) -> list[Finding]:
    """Where holdings come inside the bib, even a lone 852 may be one of them."""
    findings = check_bib(bib)
    if any(finding.code == HOLDINGS_IN_BIB.code for finding in findings):
        return findings
    message = (
        "This 852 has no holdings id, so it was taken as the bib's own. If it is a holdings "
        "record, export it with its id."
    )
    lone = [FIELD_UNREAD.finding(message, shown("852", value)) for value in bib.values_of("852")]
    return findings + lone


def check_own_tags(holdings: Record) -> list[Finding]:
    """Findings for the fields of an unfolded holdings record that `tags` should have renamed."""
    return [
        FIELD_UNREAD.finding(
            f'{tag} looks like {standard}, and was not read. If it is, add {tag} = "{standard}" '
            "to the source's tags.",
            shown(tag, holdings.values_of(tag)[0]),
        )
        for tag, standard in own_tags(holdings, is_joined=True).items()
    ]


def has_renamed_locations(bib: Record) -> bool:
    """Whether its 852s plainly have a tag of the library's own, which `tags` does not name."""
    return not any(map(alma_id, bib.values_of("852"))) and any(
        tag >= "A" and alma_id(value) and _standard_tag(tag, value, is_joined=False) == "852"
        for tag, value in bib.pairs()
    )


def own_tags(record: Record, is_joined: bool = False) -> dict[str, str]:
    """The local tags that seem to stand for holdings fields, each with the standard tag."""
    tags: dict[str, str] = {}
    for tag, value in record.pairs():
        if tag >= "900" and (standard := _standard_tag(tag, value, is_joined)):
            tags.setdefault(tag, standard)
    # Of the other fields with a holdings id, the first is most likely the location.
    if not is_joined and "852" not in tags.values():
        joined = (tag for tag, value in record.pairs() if tag >= "900" and alma_id(value))
        tag = next((tag for tag in joined if tag not in tags), "")
        if tag and not any(map(alma_id, record.values_of("852"))):
            tags[tag] = "852"
    return tags


def shown(tag: str, value: bytes) -> str:
    return excerpt(f"{tag} {value[2:].decode()}")


def _may_have_holdings(bib: Record) -> bool:
    """A quick look, which most bibs fail."""
    if not _WATCHED_TAGS.isdisjoint(bib.tags):
        return True
    for tag, value in bib.pairs():
        if tag >= "900" and (
            tag >= "999" or b"\x1f822" in value or b"ommitted" in value or b"OMMITTED" in value
        ):
            return True
    return False


def _standard_tag(tag: str, value: bytes, is_joined: bool) -> str:
    if renamed := _RENAMED.fullmatch(tag):
        return "583" if renamed[1] == "83" else f"8{renamed[1]}"
    if _COMMITMENT.search(value):
        return "583"
    if tag.upper() == "HLD" and not is_joined:
        return "852"
    return "866" if (is_joined or alma_id(value)) and _STATEMENT.match(value, 2) else ""


def _unread_holdings(bib: Record, tags: dict[str, str]) -> list[Finding]:
    """`bib` has the standard tags in place of its own `tags`."""
    statements = [(tag, value) for tag, value in bib.pairs() if tag in STATEMENT_TAGS]
    has_commitment = any(map(_COMMITMENT.search, bib.values_of("583")))
    if "852" in bib.tags:
        layout = linked_layout(bib) or ("sequence" if statements or _follows_852(bib) else None)
        if layout:
            return [_name_settings(layout, tags)]
        if has_commitment:
            message = (
                "The bib has an 852 and a commitment, but nothing joins them. Export holdings "
                'records, or put each 583 after its 852 and set layout = "sequence".'
            )
            return [HOLDINGS_IN_BIB.finding(message, 'layout = "sequence"')]
    if any(map(_WRAPPED.search, bib.values_of("999"))):
        message = (
            "The bib's 999s wrap holdings fields, in a form that no layout reads. Export the "
            "holdings as MARC records, or as a spreadsheet."
        )
        return [HOLDINGS_IN_BIB.finding(message)]
    if statements:
        message = (
            "A holdings statement in the bib belongs to no 852, and was not read. Export it with "
            'its holdings id (layout "alma" or "scsb"), or after its 852 (layout "sequence").'
        )
        return [FIELD_UNREAD.finding(message, shown(*statements[0]))]
    return []


def _follows_852(bib: Record) -> bool:
    return "583" in bib.tags[bib.tags.index("852") :]


def _name_settings(layout: str, tags: dict[str, str]) -> Finding:
    settings = f'layout = "{layout}"'
    if tags:
        pairs = ", ".join(f'{tag} = "{standard}"' for tag, standard in sorted(tags.items()))
        settings += f" and tags = {{ {pairs} }}"
    message = f"Holdings inside this bib were not read. A source with {settings} reads them."
    return HOLDINGS_IN_BIB.finding(message, settings)
