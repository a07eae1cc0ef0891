"""Tell a record's character encoding by its bytes, since Leader/09 often lies."""

from sharedprint.findings import Finding, Rule
from sharedprint.marc import marc8
from sharedprint.marc.entry import excerpt
from sharedprint.marc.spelling import lead_of_marc8
from sharedprint.text import BAD_BYTES, WESTERN, count_utf8, is_utf8

MISLABELLED = Rule("marc-encoding-mislabelled", "Leader/09 named the wrong encoding.", "note")
GUESSED = Rule("marc-encoding-guessed", "Text did not fit its encoding, and was guessed at.")
CHARACTERS_LOST = Rule(
    "marc-characters-lost", "Some bytes are no character in any likely encoding."
)

# The characters in which Windows-1252 differs from Latin-1, with their codes.
_WINDOWS_CODES = {
    ord(character): code
    for code in range(0x80, 0xA0)
    for character in bytes([code]).decode(WESTERN, "ignore")
}
# Э has the code of |, which some systems take for their subfield delimiter. No sound writer
# switches to Cyrillic just before a delimiter.
_LOST_CYRILLIC_E = b"\x1b(N\x1f"


def to_utf8(values: list[bytes], claims_utf8: bool, findings: list[Finding]) -> list[bytes]:
    """The fields of an ISO 2709 record."""
    data = b"\x1e".join(values)
    if data.isascii():
        is_marc8 = marc8.ESCAPE.search(data) or (not claims_utf8 and marc8.REFERENCE.search(data))
        return _from_marc8(values, claims_utf8, findings) if is_marc8 else values
    if is_utf8(data):
        if not claims_utf8:
            message = "Leader/09 says MARC-8, but the record is UTF-8 and was read as such."
            findings.append(MISLABELLED.finding(message))
        return values
    if _is_marc8(data, claims_utf8, findings):
        return _from_marc8(values, claims_utf8, findings)
    return [decode_damaged(value, findings).encode() for value in values]


def decode_lines(data: bytes, findings: list[Finding]) -> str:
    """Text that is labelled MARC-8. Such bytes are rare in a text file, so they must be evident."""
    if is_utf8(data) or not _is_marc8(data, True, findings):
        return decode_damaged(data, findings)
    return b"\n".join(_from_marc8(data.splitlines(), False, findings)).decode()


def undo_second_encoding(record: bytes, findings: list[Finding]) -> bytes:
    """An editor that takes ISO 2709 for Western text saves each of its bytes as a character.

    The leader then counts characters. Some writers count so too, but their text is not mojibake.
    """
    if record.isascii() or not is_utf8(record):
        return record
    text = record.decode()
    if text[:5] != f"{len(text) + 1:05}":
        return record
    try:
        original = text.translate(_WINDOWS_CODES).encode("latin-1")
    except UnicodeEncodeError:
        return record
    if not (is_utf8(original) or (text[9:10] != "a" and lead_of_marc8(original) > 0)):
        return record
    message = "The record had been encoded as UTF-8 once more, which was undone; check its accents."
    findings.append(GUESSED.finding(message))
    return original


def decode_damaged(data: bytes, findings: list[Finding]) -> str:
    """Text that should be UTF-8. What is not is read as Windows-1252, where that looks right."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        first_bad = len(data[: error.start].decode())
    text = data.decode(errors="surrogateescape")
    text = BAD_BYTES.sub(lambda run: _decode_run(run[0]), text)
    if not _report_losses(text, findings):
        message = "Text that is not UTF-8 was read as Windows-1252; check its accented letters."
        findings.append(GUESSED.finding(message, _around(text, first_bad)))
    return text


def _decode_run(run: str) -> str:
    # Western text has an accented letter or two together; a longer run is something else.
    if len(run) > 3:
        return marc8.LOST
    return run.encode(errors="surrogateescape").decode(WESTERN, "replace")


def _is_marc8(data: bytes, expects_utf8: bool, findings: list[Finding]) -> bool:
    """As against damaged UTF-8, or Windows-1252."""
    if marc8.ESCAPE.search(data):
        return True
    sound, bad = count_utf8(data)
    if sound >= bad or (sound and expects_utf8):
        return False
    lead = lead_of_marc8(data)
    if lead == 0 and not expects_utf8:
        field = next(value for value in data.split(b"\x1e") if not value.isascii())
        message = "Text was read as MARC-8, but could be Windows-1252; check its accented letters."
        findings.append(GUESSED.finding(message, excerpt(marc8.decode(field))))
        return True
    return lead > 0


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
