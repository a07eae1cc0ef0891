"""Tell a record's character encoding by its bytes, since Leader/09 often lies."""

import re

from sharedprint.findings import Finding, Rule
from sharedprint.marc import marc8
from sharedprint.marc.entry import excerpt

MISLABELLED = Rule("marc-encoding-mislabelled", "Leader/09 named the wrong encoding.", "note")
GUESSED = Rule("marc-encoding-guessed", "Text did not fit its encoding, and was guessed at.")
CHARACTERS_LOST = Rule(
    "marc-characters-lost", "Some bytes are no character in any likely encoding."
)

# Decoding with surrogateescape turns each byte that is not UTF-8 into one of these.
_BAD_BYTES = re.compile("[\udc80-\udcff]+")
_GOOD_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
# MARC-8's accents have the codes of Windows' à to þ, and stand before their letter.
_TYPICAL_OF_MARC8 = re.compile(
    rb"""
    [\xe1\xe2\xe3\xe5\xe8][aeiouy]  # grave, acute, circumflex, macron or umlaut on a vowel
    | [\xe2\xe9][csz] | \xe2n | \xe4n[aeiou] | \xe6[agiu] | \xe7[eiz] | \xea[au] | \xf0[cst]
    | \xf2[a-z] | \xeb.\xec | \xf6.\xf6  # dot below; ligature and underline, over two letters
    | [\xa1-\xa7\xae\xb0-\xb8][a-z] | [a-z][\xa7\xb1-\xb8] | \xc3[0-9]  # special letters
    """,
    re.IGNORECASE | re.VERBOSE,
)
_IMPOSSIBLE_IN_MARC8 = re.compile(
    rb"""
    [\x80-\x87\x8f-\x9f\xab\xaf\xbb\xbe\xbf\xc9-\xdf\xfc\xfd\xff]  # no such code, or hardly used
    | [\xe0-\xfe][^a-z\xa1-\xfe]  # an accent with no letter
    | [\xe0\xe1\xe3\xe8][bcdfklmnpqrstvxz] | \xe4[bcdfghklmprstz]
    | \xe7[aou\xe3\xf5] | \xe9[bfmpqv] | \xe9[dlt][eiy] | \xea[mnt] | \xe9o[mr]
    | [\xf3\xf4\xf6\xf8\xfa][bcfjmpvw] | \xeb(?!.{1,2}\xec) | [\xed\xf3]n
    """,
    re.IGNORECASE | re.VERBOSE,
)
_COMMON_IN_WINDOWS = re.compile(rb"[\xe4\xe9\xed\xf1\xf3\xf6]")  # ä é í ñ ó ö
# Э has the code of |, which some systems take for their subfield delimiter. No sound writer
# switches to Cyrillic just before a delimiter.
_LOST_CYRILLIC_E = b"\x1b(N\x1f"


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def to_utf8(values: list[bytes], claims_utf8: bool, findings: list[Finding]) -> list[bytes]:
    """The fields of an ISO 2709 record."""
    data = b"\x1e".join(values)
    if data.isascii():
        is_marc8 = marc8.ESCAPE.search(data) or (not claims_utf8 and b"&#x" in data)
        return _from_marc8(values, claims_utf8, findings) if is_marc8 else values
    if is_utf8(data):
        if not claims_utf8:
            message = "Leader/09 says MARC-8, but the record is UTF-8 and was read as such."
            findings.append(MISLABELLED.finding(message))
        return values
    if _is_marc8(data, claims_utf8):
        return _from_marc8(values, claims_utf8, findings)
    return [decode_damaged(value, findings).encode() for value in values]


def decode_damaged(data: bytes, findings: list[Finding]) -> str:
    """Text that should be UTF-8. What is not is read as Windows-1252, where that looks right."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        first_bad = len(data[: error.start].decode())
    text = data.decode(errors="surrogateescape")
    text = _BAD_BYTES.sub(lambda run: _decode_run(run[0]), text)
    if not _report_losses(text, findings):
        message = "Text that is not UTF-8 was read as Windows-1252; check its accented letters."
        findings.append(GUESSED.finding(message, _around(text, first_bad)))
    return text


def _decode_run(run: str) -> str:
    # Western text has an accented letter or two together; a longer run is something else.
    if len(run) > 3:
        return marc8.LOST
    return run.encode(errors="surrogateescape").decode("cp1252", "replace")


def _is_marc8(data: bytes, claims_utf8: bool) -> bool:
    """As against damaged UTF-8, or Windows-1252."""
    if marc8.ESCAPE.search(data):
        return True
    as_utf8 = data.decode(errors="surrogateescape")
    good, bad = len(_GOOD_NON_ASCII.findall(as_utf8)), len(_BAD_BYTES.findall(as_utf8))
    if good >= bad or (good and claims_utf8):
        return False
    lead = len(_TYPICAL_OF_MARC8.findall(data)) - len(_IMPOSSIBLE_IN_MARC8.findall(data))
    if lead:
        return lead > 0
    return not (claims_utf8 and _COMMON_IN_WINDOWS.search(data))


def _from_marc8(values: list[bytes], claims_utf8: bool, findings: list[Finding]) -> list[bytes]:
    if claims_utf8:
        message = "Leader/09 says UTF-8, but the record is MARC-8 and was read as such."
        findings.append(MISLABELLED.finding(message))
    if any(_LOST_CYRILLIC_E in value for value in values):
        message = "A subfield delimiter that stood for the Cyrillic letter Э was read as that."
        findings.append(GUESSED.finding(message))
        values = [value.replace(_LOST_CYRILLIC_E, b"\x1b(N|") for value in values]
    texts = [marc8.decode(value) for value in values]
    for text in texts:
        _report_losses(text, findings)
    return [text.encode() for text in texts]


def _report_losses(text: str, findings: list[Finding]) -> bool:
    at = text.find(marc8.LOST)
    if at >= 0:
        message = "Bytes that are no character were replaced by U+FFFD; retype them."
        findings.append(CHARACTERS_LOST.finding(message, _around(text, at)))
    return at >= 0


def _around(text: str, at: int) -> str:
    return excerpt(text[max(0, at - 30) : at + 30])
