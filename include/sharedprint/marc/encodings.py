"""Tell a record's character encoding by its bytes, since Leader/09 often lies."""

import re

from sharedprint.findings import Finding, Rule
from sharedprint.marc import marc8
from sharedprint.marc.entry import excerpt

MISLABELLED = Rule("marc-encoding-mislabelled", "Leader/09 named the wrong encoding", "note")
GUESSED = Rule("marc-encoding-guessed", "Text did not fit its encoding, and was guessed at")
CHARACTERS_LOST = Rule("marc-characters-lost", "Some bytes are no character in any likely encoding")

# Decoding with surrogateescape turns each byte that is not UTF-8 into one of these.
_BAD_BYTES = re.compile("[\udc80-\udcff]+")
_GOOD_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
# Windows' à to ï are MARC-8's commonest accents; read as such they land on unlikely letters.
_ACCENTED = re.compile("(.?)([\u0300-\u030c]+)", re.DOTALL)
_LIKELY_LETTERS = {
    "\u0309": "aeiouyơư",  # à
    "\u0300": "aeiouyơư",  # á
    "\u0303": "aeinouyơư",  # ã
    "\u0306": "aegiouz",  # æ
    "\u0307": "cegimnsz",  # ç
    "\u0308": "aeiouy",  # è
    "\u030c": "acdegijlnorstuz",  # é
    "\u030a": "au",  # ê
    "\u030b": "ou",  # î
}
# Grave, acute, macron or umlaut. As Windows-1252 these pairs would be áe, âe, åo or èu.
_ACCENT_THEN_VOWEL = re.compile(rb"[\xe1\xe2\xe5\xe8][aeiouAEIOU]")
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
    text = data.decode(errors="surrogateescape")
    if not (bad := _BAD_BYTES.search(text)):
        return text
    text = _BAD_BYTES.sub(lambda run: _decode_run(run[0]), text)
    if not _report_losses(text, findings):
        message = "Text that is not UTF-8 was read as Windows-1252; check its accented letters."
        findings.append(GUESSED.finding(message, _around(text, bad.start())))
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
    text = marc8.decode(data.replace(b"\x1e", b"\x1f "))
    doubts = text.count(marc8.LOST) + sum(
        not letter.isalpha() or (claims_utf8 and not _is_likely(letter, accent))
        for letter, accents in _ACCENTED.findall(text)
        for accent in accents
    )
    return 4 * doubts < bad or bool(_ACCENT_THEN_VOWEL.search(data))


def _is_likely(letter: str, accent: str) -> bool:
    return accent not in _LIKELY_LETTERS or letter.lower() in _LIKELY_LETTERS[accent]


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
