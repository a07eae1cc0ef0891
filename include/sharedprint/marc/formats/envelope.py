"""Find the records in an XML document, be it a collection, OAI-PMH or another envelope."""

import re
from collections.abc import Iterable, Iterator

from sharedprint.marc.entry import NOT_MARC, Unreadable
from sharedprint.marc.formats.framing import Frame, cut_before, pieces

_PREFIX = rb"(?:[\w.-]++:)?"
_NOT_MARKUP = rb"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
_RECORD_START = re.compile(rb"<(?:%b|(%brecord)[\s/>])" % (_NOT_MARKUP, _PREFIX), re.DOTALL)
_ANY_RECORD_START = re.compile(rb"<%brecord[\s/>]" % _PREFIX)
_RECORD_END = re.compile(rb"<(?:%b|(/%brecord)\s*>)" % (_NOT_MARKUP, _PREFIX), re.DOTALL)
_FIELD = re.compile(
    rb"<(?:%b|(%b(?:leader|controlfield|datafield))[\s/>])" % (_NOT_MARKUP, _PREFIX), re.DOTALL
)
_ELEMENT = re.compile(rb"<(?:%b|([A-Za-z_][\w.:-]*+)[^<>]*+>)" % _NOT_MARKUP, re.DOTALL)
_DELETED = re.compile(rb"<%bheader\s[^<>]*?status\s*=\s*[\"']deleted" % _PREFIX)
_OAI_ERROR = re.compile(rb"<%berror\s+code\s*=\s*[\"'](?!noRecordsMatch)(\w+)" % _PREFIX)
_EMPTY_ELEMENT = re.compile(rb"<[^<>]*+(?<=/)>")


def frames(blocks: Iterable[bytes]) -> Iterator[Frame]:
    stream = pieces(blocks, _before_records)
    prolog = next(stream)
    if isinstance(prolog, Unreadable):
        yield prolog
        prolog = b""
    if b"<!ENTITY" in prolog and not _find(_RECORD_START, prolog):
        yield Unreadable("the XML declares entities, which are not allowed", prolog)
        return
    document = _Document(prolog)
    for piece in stream:
        yield from document.take(piece)
    yield from document.finish()


def unwrap(frame: bytes) -> tuple[bytes, bool]:
    """A frame's innermost record, and whether an OAI-PMH header marks it as deleted."""
    if b"deleted" in frame and _DELETED.search(frame):
        return _before_records(frame)[-1], True
    return frame, False


def _before_records(data: bytes) -> list[bytes]:
    return cut_before(data, [tag.start() for tag in _RECORD_START.finditer(data) if tag[1]])


def _find(pattern: re.Pattern[bytes], data: bytes) -> re.Match[bytes] | None:
    """The first match outside comments and CDATA."""
    return next((match for match in pattern.finditer(data) if match[1]), None)


def _ends_in_comment_or_cdata(data: bytes) -> bool:
    sections = [match[0] for match in _RECORD_START.finditer(data) if not match[1]]
    return bool(sections) and not sections[-1].endswith((b"-->", b"]]>"))


class _Document:
    """Takes pieces that run from one <record> to the next, be it MARC's or an envelope's."""

    def __init__(self, prolog: bytes) -> None:
        self.root = _find(_ELEMENT, prolog)
        self.latest = prolog
        self.has_records = False
        self.deleted_header = b""

    def take(self, piece: Frame) -> Iterator[Frame]:
        yield from self._frames(self.latest, is_last=False)
        if isinstance(piece, Unreadable):
            yield piece
        self.latest = piece if isinstance(piece, bytes) else b""

    def finish(self) -> Iterator[Frame]:
        if _ends_in_comment_or_cdata(self.latest):
            # It was never closed, so it has hidden the records after it.
            rest, self.latest = self.latest, b""
            for piece in cut_before(
                rest, [tag.start() for tag in _ANY_RECORD_START.finditer(rest)]
            ):
                yield from self.take(piece)
        last = list(self._frames(self.latest, is_last=True))
        yield from last
        name = self.root[1] if self.root else b""
        if error := _OAI_ERROR.search(self.latest):
            yield Unreadable(f"the OAI-PMH server answered {error[1].decode()}", self.latest)
        elif not self.has_records and not self._is_empty_envelope(name):
            yield Unreadable(NOT_MARC, self.latest)
        elif not (self._is_closed() or any(isinstance(frame, Unreadable) for frame in last)):
            yield Unreadable(f"the XML ends before </{name.decode()}>", is_truncated=True)

    def _is_empty_envelope(self, name: bytes) -> bool:
        """A collection of anything but records is some other kind of XML."""
        if name.endswith(b"collection"):
            return sum(bool(tag[1]) for tag in _ELEMENT.finditer(self.latest)) == 1
        return name.endswith((b"OAI-PMH", b"ListRecords"))

    def _is_closed(self) -> bool:
        if not self.root or self.root[0].endswith(b"/>"):
            return True
        end = rb"</%b\s*>" % re.escape(self.root[1])
        return re.search(end, self.latest) is not None

    def _frames(self, piece: bytes, is_last: bool) -> Iterator[Frame]:
        start = _find(_RECORD_START, piece[:200])
        end = _find(_RECORD_END, piece) if start else None
        self.has_records = self.has_records or bool(start)
        if end:
            # An OAI-PMH delete marks every record inside it, so its header goes with each.
            yield self.deleted_header + piece[: end.end()]
            piece = piece[end.end() :]
        elif start and is_last and not _EMPTY_ELEMENT.match(piece):
            yield Unreadable("the XML ends inside a record", piece, is_truncated=True)
            return
        elif start:
            # With fields it is a record that lacks its end tag; without, an envelope's record.
            if _find(_FIELD, piece) or _EMPTY_ELEMENT.match(piece):
                yield piece
            else:
                self.deleted_header = piece if _DELETED.search(piece) else b""
            return
        if _find(_FIELD, piece):
            self.has_records = True
            yield Unreadable("there are fields outside any <record>", piece)
        elif _find(_RECORD_END, piece):
            self.deleted_header = b""
