"""A faultless LHR, and ways to spoil it one field at a time."""

from tests.support import records
from tests.support.records import HOLDINGS_008, record

COMMITMENT = f"{records.COMMITMENT}$uhttps://example.org/program"
LEADER = "00000cy  a22000003n 4500"
FIELDS = (
    "001 501",
    "007 ta",
    f"008 {HOLDINGS_008}",
    "022    $a2000-0073",
    "035    $a(OCoLC)1007",
    "561    $aCLU",
    COMMITMENT,
    "852 0  $aZASSP$bsr",
    "866 31 $80$av.1(1950)-v.10(1959)",
)


def lhr(*lines, leader=LEADER):
    """Each line replaces the fields with its tag; a bare tag removes them."""
    replaced = {line[:3] for line in lines}
    kept = [line for line in FIELDS if line[:3] not in replaced]
    added = [line for line in lines if len(line) > 3]
    return record(leader, *sorted(kept + added, key=lambda line: line[:3]))


def recoded(text, position, code):
    return text[:position] + code + text[position + len(code) :]


def with_008(position, code):
    return f"008 {recoded(HOLDINGS_008, position, code)}"


def lines_of(marc, *tags):
    """The fields with these tags, or all, in the notation that `record` reads."""
    lines = []
    for tag, value in zip(marc.tags, marc.values, strict=True):
        text = value.decode().replace("\x1f", "$")
        if not tags or tag in tags:
            lines.append(f"{tag} {text}" if tag < "010" else f"{tag} {text[:2]} {text[2:]}")
    return lines


def codes(findings):
    return sorted({finding.code for finding in findings})
