"""Read MARCMaker text (.mrk), as MarcEdit writes it and as editors save it again."""

import re
from collections.abc import Iterable, Iterator
from itertools import filterfalse, pairwise

from sharedprint.findings import Finding, Rule
from sharedprint.marc.encodings import decode_damaged, decode_lines
from sharedprint.marc.entry import Unreadable, excerpt
from sharedprint.marc.formats.framing import Frame, cut_before, is_padding, pieces
from sharedprint.marc.formats.mnemonics import expand
from sharedprint.marc.record import Record, is_control_tag
from sharedprint.marc.repairs import FIELD_MALFORMED, mend

LINE_JOINED = Rule("marc-line-joined", "A field in a .mrk file ran over several lines.")
MAYBE_CUT = Rule("marc-maybe-cut-short", "The last record of a .mrk file may be incomplete.")

_EARLY_LINE = re.compile(rb"(?:\A|[\r\n])[ \t\"']*+=(?:LDR|00[0-9])[ \t\xc2\xa0]")
_LEADER = re.compile(rb"=(?:LDR|000)(?:[ \t]|\xc2?\xa0)")
_LEADER_DATA = re.compile(rb" ?[0-9]{5}.{5}22[0-9]{5}")
_BEFORE_LINE = b" \t\"'\x00\x0c\x1a\xef\xbb\xbf"
_BLANK_LINES = re.compile(rb"(?>\r{0,2}\n|\r)(?:[ \t,;\x00\x0c\x1a]*+(?>\r{0,2}\n|\r))++")
_LINE_END = re.compile(r"[\r\n]+")
_FIELD = re.compile(r"=(\w{3})(?:[ \xa0]{1,2}|\t|$)(.*)", re.DOTALL)
_BROKEN_FIELD = re.compile(r"=|\W?(?:[0-9]{3}|LDR)  ")
_PADDED_LEADER = re.compile(r"[\"']*=LDR.{20,22}4500\"?(?P<padding> +|,+|;+)")
_BARE_DOLLAR = re.compile(r"\$(?!\S)")
_TAG = re.compile(rb"=([0-9]{3})[ \t]")
_ID = re.compile(rb"=001[ \t]+([^\r\n]*)")


def is_this_format(head: bytes) -> bool:
    return _EARLY_LINE.search(head) is not None


def frames(blocks: Iterable[bytes]) -> Iterator[Frame]:
    for piece in pieces(blocks, _before_leaders):
        if isinstance(piece, Unreadable):
            yield piece
        else:
            yield from _part_leaderless(piece)


def _before_leaders(data: bytes) -> list[bytes]:
    """Cut at each leader's line; or at the blank line before, where fields precede the leader."""
    starts = []
    searched = 0
    for leader in _LEADER.finditer(data):
        before = data[searched : leader.start()].rstrip(_BEFORE_LINE)
        if before and not before.endswith((b"\r", b"\n")):
            # Files joined end to end, of which the first had no final line end.
            if _LEADER_DATA.match(data, leader.end()):
                starts.append(leader.start())
        elif before or not searched:
            *earlier, last = _BLANK_LINES.split(before)
            is_same_record = (earlier or not searched) and re.match(rb"=00[1-9]", last)
            starts.append(searched + len(before) - (len(last) if is_same_record else 0))
        searched = leader.end()
    return cut_before(data, starts)


def _part_leaderless(piece: bytes) -> Iterator[bytes]:
    """A blank line ends a record, unless what follows is plainly more of its fields."""
    paragraphs = cut_before(piece, [blank.end() for blank in _BLANK_LINES.finditer(piece)])
    records = [paragraphs[:1]]
    for before, paragraph in pairwise(paragraphs):
        if _starts_anew(before, paragraph):
            records.append([])
        records[-1].append(paragraph)
    return filterfalse(is_padding, map(b"".join, records))


def _starts_anew(before: bytes, paragraph: bytes) -> bool:
    if is_padding(paragraph.translate(None, b",;")):
        return False
    if not paragraph.lstrip(_BEFORE_LINE).startswith(b"="):
        return True
    # A line by itself is a field in a double-spaced file.
    earlier, tags = _TAG.findall(before), _TAG.findall(paragraph)
    goes_back = bool(earlier and tags) and (tags[0] < earlier[-1] or b"001" in {*tags} & {*earlier})
    return goes_back and len(paragraph.strip().splitlines()) > 1


def parse(frame: bytes, findings: list[Finding]) -> Record:
    leader = ""
    tags, texts = [], []
    for tag, text in _fields(_decode(frame, findings), findings):
        if tag in ("LDR", "000") and not leader:
            leader = text.replace("\\", " ")
        else:
            tags.append(tag)
            texts.append(text)
    is_marc8 = leader[9:10] != "a"
    values = [
        expand(_delimit(tag, text, findings), is_marc8).encode()
        for tag, text in zip(tags, texts, strict=True)
    ]
    record = mend(leader, tags, values, findings)
    # Nothing marks the end of a .mrk record, and editing leaves lengths stale: this is a doubt.
    is_shorter = leader[:5].isdecimal() and leader[:5] > record.leader[:5]
    if is_shorter and not frame.rstrip(b" \x00\x1a").endswith((b"\r", b"\n")):
        message = "The file ends in mid-line, and the record is shorter than its leader says."
        findings.append(MAYBE_CUT.finding(message, excerpt(texts[-1][-80:])))
    return record


def _decode(frame: bytes, findings: list[Finding]) -> str:
    leader = _LEADER.search(frame)
    if not leader or frame[leader.start() + 15 : leader.start() + 16] == b"a":
        return decode_damaged(frame, findings)
    # Most tools write mnemonics, but some leave MARC-8's own bytes.
    return decode_lines(frame, findings)


def _fields(text: str, findings: list[Finding]) -> list[tuple[str, str]]:
    fields: list[tuple[str, list[str]]] = []
    for line in _lines(text):
        if field := _FIELD.match(line):
            fields.append((field[1], [field[2]]))
        elif not fields or not "010" <= fields[-1][0] <= "999" or _BROKEN_FIELD.match(line):
            raise Unreadable(f"the line {line[:40]!a} is not of the form =TAG  data")
        else:
            tag, parts = fields[-1]
            parts[-1:] = [parts[-1].rstrip(), line]
            message = f"A line that is no field was joined to the {tag} before it; check it."
            findings.append(LINE_JOINED.finding(message, excerpt(line)))
    return [(tag, " ".join(parts)) for tag, parts in fields]


def _lines(text: str) -> list[str]:
    """Without what an editor or a spreadsheet has put around them."""
    lines = [
        line.lstrip(" \t\ufeff\x00\x0c\x1a").rstrip("\t\x00\x1a") for line in _LINE_END.split(text)
    ]
    lines = [line for line in lines if line.strip(" \t,;")]
    # A leader never ends in blanks or empty cells, so every line has been padded like it.
    if lines and (padded := _PADDED_LEADER.fullmatch(lines[0])):
        lines = [line.rstrip(padded["padding"]) for line in lines]
    return [line if line.startswith("=") else _unquote(line) for line in lines]


def _unquote(line: str) -> str:
    """A spreadsheet quotes a cell that has a comma or a quote, and may mark it as no formula."""
    if line.startswith(('"=', "\"'=")) and line.endswith('"'):
        line = line[1:-1].replace('""', '"')
    return line[1:] if line.startswith("'=") else line


def _delimit(tag: str, text: str, findings: list[Finding]) -> str:
    if is_control_tag(tag):
        return text.replace("\\", " ")
    if _BARE_DOLLAR.search(text):
        message = f"A $ in {tag} has no subfield code, and was kept as text; check it."
        findings.append(FIELD_MALFORMED.finding(message, excerpt(text)))
        text = _BARE_DOLLAR.sub("{dollar}", text)
    start, dollar, subfields = text.partition("$")
    return start[:2].replace("\\", " ") + start[2:] + (dollar + subfields).replace("$", "\x1f")


def salvage_id(frame: bytes) -> str:
    match = _ID.search(frame)
    return match[1].decode(errors="replace").replace("\\", " ") if match else ""
