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

WESTERN = "cp1252"
_CYRILLIC = "cp1251"
# Cyrillic, Greek, Hebrew, Arabic, Thai, Japanese, Korean, and simplified and traditional Chinese.
_OTHER_CODE_PAGES = (
    _CYRILLIC, "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gb18030", "cp950",
)  # fmt: skip

# Decoding with surrogateescape turns each byte that is not UTF-8 into one of these.
BAD_BYTES = re.compile("[\udc80-\udcff]+")
_SOUND_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
# Digits and most punctuation end a word in every one of these code pages.
_WORD = re.compile(rb"[^\x00-?]+")
_CYRILLIC_WORD = re.compile(rb"[\xb9\xc0-\xff][\xe0-\xff]*")
_OTHER_SCRIPT = re.compile(
    rb"""
      [\xa1-\xfe]{3}                      # a run of letters
    | [\x81-\x83\x88\x89\x8d-\x90]        # the start of a two-byte character
    | \A (?![\xc0\xc8\xd7\xe0\xe8\xe9]\Z) [\xb1-\xfe]?[\xc0-\xfe] \Z  # a short word, not French
    """,
    re.VERBOSE,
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
    """Stray bytes in UTF-8 are read as Windows-1252."""
    return "sharedprint-cp1252" if encoding.startswith("utf-8") else "replace"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WESTERN, "replace"), error.end


codecs.register_error("sharedprint-cp1252", _as_cp1252)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def count_utf8(data: bytes) -> tuple[int, int]:
    """The characters beyond ASCII that are sound UTF-8, and the runs of bytes that are not."""
    text = data.decode(errors="surrogateescape")
    return len(_SOUND_NON_ASCII.findall(text)), len(BAD_BYTES.findall(text))


def is_other_script(data: bytes) -> bool:
    """Whether text is neither UTF-8 nor Western, where accented letters stand among plain ones."""
    words = [word for word in _WORD.findall(data) if not is_utf8(word)]
    return 2 * sum(bool(_OTHER_SCRIPT.search(word)) for word in words) > len(words)


def guess_code_page(data: bytes) -> str:
    """The likeliest Windows code page for text that is not UTF-8."""
    if not is_other_script(data):
        return WESTERN
    from charset_normalizer import from_bytes

    words = [word for word in _WORD.findall(data) if not word.isascii()]
    # A caption or two, such as "Том", is too little for statistics.
    if len(set(words)) < 4 and all(map(_CYRILLIC_WORD.fullmatch, words)):
        return _CYRILLIC
    best = from_bytes(b" ".join(words), cp_isolation=list(_OTHER_CODE_PAGES)).best()
    return best.encoding if best else _CYRILLIC


def decode_text(data: bytes) -> str:
    """Text with plain line ends."""
    sound, bad = count_utf8(data)
    encoding = marked_encoding(data) or (WESTERN if bad > sound else "utf-8")
    text = data.decode(encoding, error_handler(encoding))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\x00")
