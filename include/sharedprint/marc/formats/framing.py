"""Cut a stream into pieces, with a limit on their size."""

import re
from collections.abc import Callable, Iterable, Iterator

from sharedprint.marc.entry import Unreadable

# Room for a combined record with some twenty thousand holdings, as MARCXML.
MAX_FRAME = 32 << 20
KEPT_OF_OVERSIZE = 1 << 20

# One record's bytes, or what stands in the place of a record.
Frame = bytes | Unreadable

# What transfers and editors leave around records: blanks, line ends, NULs, Ctrl-Z, a BOM.
PADDING = b" \t\r\n\x0b\x0c\x00\x1a\x1d"
_LEADING_PADDING = re.compile(rb"(?:[%b]++|\xef\xbb\xbf)*+" % PADDING)


def strip_padding(data: bytes) -> bytes:
    """Without the padding at its start."""
    return data[_LEADING_PADDING.match(data).end() :]  # type: ignore[union-attr]


def is_padding(data: bytes) -> bool:
    return _LEADING_PADDING.fullmatch(data) is not None


def cut_before(data: bytes, starts: Iterable[int]) -> list[bytes]:
    edges = [0, *filter(None, starts)]
    return [data[start:end] for start, end in zip(edges, [*edges[1:], None], strict=True)]


def pieces(blocks: Iterable[bytes], split: Callable[[bytes], list[bytes]]) -> Iterator[Frame]:
    """What `split` would make of the whole stream. Its last piece is taken as unfinished."""
    rest = b""
    is_skipping = False
    unsplit: list[bytes] = []
    for block in _then_empty(blocks):
        unsplit.append(block)
        size = sum(map(len, unsplit))
        # A long piece is searched again only when it has doubled, which keeps the time linear.
        if block and size < len(rest) and size + len(rest) <= MAX_FRAME:
            continue
        *whole, rest = split(b"".join([rest, *unsplit]))
        unsplit.clear()
        yield from whole[is_skipping:]
        is_skipping = is_skipping and not whole
        if len(rest) > MAX_FRAME and not is_skipping:
            reason = f"the record is longer than the limit of {MAX_FRAME >> 20} MB"
            yield Unreadable(reason, rest[:KEPT_OF_OVERSIZE])
            is_skipping = True
        if is_skipping:
            rest = rest[-1024:]
    if rest and not is_skipping:
        yield rest


def _then_empty(blocks: Iterable[bytes]) -> Iterator[bytes]:
    yield from filter(None, blocks)
    yield b""
