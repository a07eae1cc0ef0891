"""Decode text files as editors and spreadsheets save them."""

import codecs
import re

# UTF-32 first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes show, by a byte-order mark or by UTF-16's NULs."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:16:2], head[1:16:2]
    if len(odd) >= 2 and not any(odd) and all(even):
        return "utf-16-le"
    if len(odd) >= 2 and not any(even) and all(odd):
        return "utf-16-be"
    return None


def error_handler(encoding: str) -> str:
    """Bytes that are not UTF-8 are read as Windows-1252, be they all of a file or a stray few."""
    return "sharedprint-cp1252" if encoding.startswith("utf-8") else "replace"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("sharedprint-cp1252", _as_cp1252)


def is_other_code_page(data: bytes) -> bool:
    """Western text has its accented letters one or two at a time; other scripts have runs."""
    if marked_encoding(data):
        return False
    escaped = data.decode(errors="surrogateescape")
    runs = re.findall(r"[^\x00-\x7f]{3,}", escaped)
    return any(re.search("[\udc80-\udcff]", run) for run in runs)


def decode_text(data: bytes) -> str:
    """Text with plain line ends."""
    encoding = marked_encoding(data) or "utf-8"
    text = data.decode(encoding, error_handler(encoding))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\x00")
