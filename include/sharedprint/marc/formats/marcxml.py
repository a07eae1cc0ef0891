"""Read and write MARCXML.

Each record is parsed by itself, so a broken one costs no other, and no DTD is ever read.
"""

import codecs
import re
from contextlib import suppress
from xml.parsers import expat

from sharedprint.faults import raise_machine_fault
from sharedprint.findings import Finding, Rule
from sharedprint.marc.encodings import decode_damaged
from sharedprint.marc.entry import NOT_MARC, HeaderOnly, Unreadable
from sharedprint.marc.formats.envelope import frames, unwrap
from sharedprint.marc.record import Record, is_control_tag
from sharedprint.marc.repairs import data_field, mend
from sharedprint.text import is_utf8

__all__ = ["declared_encoding", "frames", "is_this_format", "parse", "salvage_id", "write"]

XML_MENDED = Rule("marc-xml-mended", "MARCXML held a bare & or a character that XML forbids.")

NAMESPACE = "http://www.loc.gov/MARC21/slim"

_ENCODING = re.compile(rb"<\?xml[^<>]*?encoding\s*=\s*[\"']([\w.-]+)")
_ID = re.compile(rb"tag\s*=\s*[\"']001[\"']\s*>([^<]*+)<")
_FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));",
    re.IGNORECASE,
)
# A parser would turn a literal CR into LF, and in an attribute CR, LF and tab into blanks.
_SPECIAL = re.compile(r'[&<>"\r\n\t]')
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w++;)", re.DOTALL)


def is_this_format(head: bytes) -> bool:
    return head.startswith(b"<")


def declared_encoding(head: bytes) -> str:
    with suppress(LookupError, UnicodeError):
        if (match := _ENCODING.match(head)) and b"<a".decode(match[1].decode()) == "<a":
            return codecs.lookup(match[1].decode()).name
    return "utf-8"


def parse(
    frame: bytes,
    findings: list[Finding],
    encoding: str = "utf-8",
    long_tags: dict[str, str] | None = None,
) -> Record:
    frame, is_deleted = unwrap(frame)
    text = _decode(frame, encoding, findings)
    try:
        content = _Content(text, findings)
    except expat.ExpatError as error:
        raise_machine_fault(error)
        content = _parse_mended(text, findings)
    if is_deleted and not content.tags:
        return _header_only(content.identifier)
    if content.leader is None and not content.tags:
        raise Unreadable(NOT_MARC)
    tags = [long_tags.get(tag, tag) for tag in content.tags] if long_tags else content.tags
    record = mend(content.leader, tags, content.values, findings)
    if is_deleted:
        record.mark_deleted()
    return record


def _decode(frame: bytes, encoding: str, findings: list[Finding]) -> str:
    # Files that were saved again as UTF-8 keep their old declaration.
    if encoding == "utf-8" or is_utf8(frame):
        return decode_damaged(frame, findings)
    try:
        return frame.decode(encoding)
    except UnicodeError:
        return decode_damaged(frame, findings)


def _parse_mended(text: str, findings: list[Finding]) -> "_Content":
    text = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", _FORBIDDEN.sub("", text))
    message = "A bare & was kept as text, or a character that XML forbids was removed."
    findings[:] = [*dict.fromkeys(findings), XML_MENDED.finding(message)]
    try:
        return _Content(text, findings)
    except expat.ExpatError as error:
        raise_machine_fault(error)
        problem = f"{expat.ErrorString(error.code)} on its line {error.lineno}"
        raise Unreadable(f"the record is not well-formed XML: {problem}") from None


def _header_only(identifier: str) -> Record:
    """oai:library.example.edu:12345 stands for the bib 12345."""
    record_id = re.split("[:/]", identifier.strip())[-1]
    if not record_id:
        raise Unreadable("the deleted OAI-PMH header has no identifier")
    record = mend("00000dam a2200000   4500", ["001"], [record_id.encode()], [])
    return HeaderOnly(record.leader, record.tags, record.values)


class _Content:
    """What one <record> holds. Prefixes are ignored, as their declarations lie outside it."""

    def __init__(self, text: str, findings: list[Finding]) -> None:
        self.leader: str | None = None
        self.identifier = ""
        self.tags: list[str] = []
        self.values: list[bytes] = []
        self._findings = findings
        self._open: list[dict[str, str]] = []
        self._text: list[str] = []
        self._subfields: list[tuple[str, str]] = []
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.Parse(text, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append(attributes)
        # Markup inside a subfield, such as <i>, must not cost the text before it.
        if name.endswith(("field", "leader", "identifier")):
            self._text.clear()

    def _end(self, name: str) -> None:
        attributes = self._open.pop()
        name = name.rpartition(":")[2]
        if name == "subfield":
            self._subfields.append((attributes.get("code", ""), "".join(self._text)))
            self._text.clear()
        elif name == "datafield":
            self._add_data_field(attributes)
        elif name == "controlfield":
            self.tags.append(attributes.get("tag", ""))
            self.values.append("".join(self._text).encode())
        elif name == "leader":
            if self.leader is not None:
                raise Unreadable("the record has two leaders")
            self.leader = "".join(self._text)
        elif name == "identifier":
            self.identifier = self.identifier or "".join(self._text)

    def _add_data_field(self, attributes: dict[str, str]) -> None:
        tag = attributes.get("tag", "")
        indicators = [attributes.get("ind1"), attributes.get("ind2")]
        value = data_field(tag, indicators, self._subfields, self._findings)
        loose_text = "" if self._subfields else "".join(self._text).strip()
        self.tags.append(tag)
        self.values.append(value + loose_text.encode())
        self._subfields = []


def salvage_id(frame: bytes) -> str:
    match = _ID.search(frame)
    return match[1].decode(errors="replace") if match else ""


def write(record: Record) -> bytes:
    """One <record>, of any size, that reads back the same."""
    lines = [f'<record xmlns="{NAMESPACE}">', f"<leader>{_escape(record.leader)}</leader>"]
    for tag, value in record.pairs():
        if is_control_tag(tag):
            lines.append(f'<controlfield tag="{tag}">{_escape(value.decode())}</controlfield>')
            continue
        text = value.decode()
        first, second = _escape(text[0]), _escape(text[1])
        subfields = "".join(
            [
                f'<subfield code="{_escape(part[0])}">{_escape(part[1:])}</subfield>'
                for part in text.split("\x1f")[1:]
                if part
            ]
        )
        lines.append(
            f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{subfields}</datafield>'
        )
    return "\n".join([*lines, "</record>\n"]).encode()


def _escape(text: str) -> str:
    return _SPECIAL.sub(_reference, text) if _SPECIAL.search(text) else text


def _reference(character: re.Match[str]) -> str:
    return f"&#{ord(character[0])};"
