"""Open gzip, bzip2, xz, zip and tar by content. Members are streamed, never written to disk."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.faults import raise_machine_fault
from sharedprint.marc.entry import NOT_MARC, Unreadable

BLOCK = 1 << 20
MAX_DEPTH = 4
# MARCXML, the most compressible form, shrinks about 30 times.
MAX_EXPANSION = 300
ALWAYS_ALLOWED = 256 << 20

_COMPRESSIONS: dict[re.Pattern[bytes], Callable[[Any], Any]] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh[1-9]"): bz2.open,
    re.compile(rb"\xfd7zXZ\x00"): lzma.open,
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)
_DESKTOP_LITTER = re.compile(r"(^|/)(__MACOSX/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_LEAVES_FOLDER = re.compile(r"^[/\\]|^[A-Za-z]:[/\\]|(^|[/\\])\.\.([/\\]|$)")


class ArchiveMember(NamedTuple):
    """A plain file's content, or why a part of an archive cannot be had."""

    name: str
    content: "Stream | Unreadable"


class Stream(io.BufferedIOBase):
    """Bytes that end at any damage instead of raising, so that what came before it is kept."""

    def __init__(self, read: Callable[[int], bytes], unpacking: "_Unpacking") -> None:
        self._read = read
        self._unpacking = unpacking
        self._ahead = b""
        self._is_ended = False

    def peek(self, size: int) -> bytes:
        self._ahead = self.read(size) + self._ahead
        return self._ahead[:size]

    def read(self, size: int | None = -1) -> bytes:
        size = BLOCK if size is None or size < 0 else size
        parts, self._ahead = [self._ahead[:size]], self._ahead[size:]
        size -= len(parts[0])
        while size > 0 and (part := self._read_some(min(size, BLOCK))):
            parts.append(part)
            size -= len(part)
        return b"".join(parts)

    def blocks(self) -> Iterator[bytes]:
        return iter(self.read, b"")

    def _read_some(self, size: int) -> bytes:
        try:
            data = b"" if self._is_ended else self._read(size)
        except _DAMAGE as error:
            self._unpacking.note(error)
            data = b""
        self._is_ended = not data
        self._unpacking.count(len(data))
        return data


class _Unpacking:
    """What all the layers of one file share: its allowance, and the first damage met."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.name = name
        self.damage = ""
        self._file = file
        self._packed = self._unpacked = 0

    def read_file(self, size: int) -> bytes:
        data = self._file.read(size)
        self._packed += len(data)
        return data

    def count(self, size: int) -> None:
        self._unpacked += size
        self.allow(0)

    def allow(self, size: int) -> None:
        """Measured against what has been read so far, so that a bomb is refused early."""
        if self._unpacked + size > max(ALWAYS_ALLOWED, MAX_EXPANSION * self._packed):
            raise SharedPrintError(
                f"{self.name} unpacks to more than {MAX_EXPANSION} times its size, which is the "
                "limit; if it is sound, unpack it first."
            )

    def note(self, error: Exception) -> None:
        raise_machine_fault(error)
        self.damage = self.damage or str(error) or "it ends early"


def members(path: Path) -> Generator[ArchiveMember, None, None]:
    """Each must be read before the next is asked for. A plain file is one nameless member."""
    with path.open("rb") as file:
        unpacking = _Unpacking(path.name, file)
        yield from _unpack("", Stream(unpacking.read_file, unpacking), unpacking, 0)
    if unpacking.damage:
        reason = f"the archive is cut short or damaged ({unpacking.damage})"
        yield ArchiveMember("", Unreadable(reason, is_truncated=True))


def _unpack(
    name: str, stream: Stream, unpacking: _Unpacking, depth: int
) -> Iterator[ArchiveMember]:
    head = stream.peek(512)
    opener = next((each for magic, each in _COMPRESSIONS.items() if magic.match(head)), None)
    is_zip = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    is_tar = head[257:263] in (b"ustar\x00", b"ustar ")
    if not (opener or is_zip or is_tar):
        yield ArchiveMember(name, stream)
    elif depth == MAX_DEPTH:
        yield ArchiveMember(name, Unreadable(f"archives are nested more than {MAX_DEPTH} deep"))
    elif opener:
        yield from _unpack(name, Stream(opener(stream).read1, unpacking), unpacking, depth + 1)
    else:
        for inner, content in (_zip_files if is_zip else _tar_files)(stream, unpacking):
            yield from _admit(name, inner, content, unpacking, depth + 1)


def _admit(
    outer: str, inner: str, content: Stream | Unreadable, unpacking: _Unpacking, depth: int
) -> Iterator[ArchiveMember]:
    name = "/".join(filter(None, [outer, "".join(filter(str.isprintable, inner))]))
    if _DESKTOP_LITTER.search(inner):
        return
    if isinstance(content, Unreadable):
        yield ArchiveMember(name, content)
    elif _LEAVES_FOLDER.search(inner):
        reason = "the member's name leads out of the archive's folder"
        yield ArchiveMember(name, Unreadable(reason, content.read()))
    else:
        yield from _unpack(name, content, unpacking, depth)


def _tar_files(stream: Stream, unpacking: _Unpacking) -> Iterator[ArchiveMember]:
    try:
        with tarfile.open(fileobj=stream, mode="r|", bufsize=1 << 16) as archive:
            while info := archive.next():
                # A Primo extract can have a member per record; tarfile would remember them all.
                archive.members.clear()  # type: ignore[attr-defined]
                if info.isfile():
                    yield ArchiveMember(
                        info.name, Stream(_part(archive.fileobj, info.size), unpacking)
                    )
            # tarfile takes a broken or missing header for the end. A true end is all zeros.
            rest = archive.fileobj.read(BLOCK)
            if not rest or rest.strip(b"\x00"):
                raise EOFError("it has no proper end")
        # A checksum is verified only when its stream is read to the end.
        for _ in stream.blocks():
            pass
    except _DAMAGE as error:
        unpacking.note(error)


def _part(file: Any, size: int) -> Callable[[int], bytes]:
    """Unlike `extractfile`, this gives all that there is of a member that was cut short."""

    def read(wanted: int) -> bytes:
        nonlocal size
        data: bytes = file.read(min(wanted, size))
        if size and not data:
            raise EOFError("it ends inside a member")
        size -= len(data)
        return data

    return read


def _zip_files(stream: Stream, unpacking: _Unpacking) -> Iterator[ArchiveMember]:
    # A zip's index is at its end, so it cannot be read from a stream.
    with tempfile.SpooledTemporaryFile(16 * BLOCK) as copy:
        shutil.copyfileobj(stream, copy)
        try:
            archive = zipfile.ZipFile(copy)
        except (*_DAMAGE, ValueError, NotImplementedError) as error:
            raise_machine_fault(error)
            unpacking.note(EOFError("its index is missing or broken"))
            return
        if "[Content_Types].xml" in archive.namelist():
            yield ArchiveMember("", Unreadable(f"{NOT_MARC}, but an Office document"))
            return
        unpacking.allow(sum(info.file_size for info in archive.infolist()))
        for info in archive.infolist():
            if not info.filename.endswith("/"):
                yield ArchiveMember(info.filename, _zip_content(archive, info, unpacking))


def _zip_content(
    archive: zipfile.ZipFile, info: zipfile.ZipInfo, unpacking: _Unpacking
) -> Stream | Unreadable:
    if info.flag_bits & 1:
        return Unreadable("the member is protected by a password")
    try:
        file: IO[bytes] = archive.open(info)
    except (*_DAMAGE, ValueError, NotImplementedError) as error:
        raise_machine_fault(error)
        return Unreadable(f"the member cannot be unpacked ({error})", is_truncated=True)
    return Stream(file.read1, unpacking)  # type: ignore[attr-defined]
