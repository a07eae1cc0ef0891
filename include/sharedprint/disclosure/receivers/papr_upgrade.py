"""Fill in the LHRs that PAPR was sent by the first release, whose ledger kept only digests."""

import hashlib
from collections.abc import Iterator
from itertools import groupby, repeat
from pathlib import Path

from sqlalchemy import Connection

from sharedprint.disclosure import ledger
from sharedprint.disclosure.entries import pack_lhrs
from sharedprint.marc.packing import pack
from sharedprint.marc.reading import read_file
from sharedprint.warehouse.bulk import run

_SYMBOLS = """
SELECT DISTINCT symbol FROM ledger_entry
WHERE receiver = 'papr' AND content IS NULL AND NOT is_withdrawn
"""
# In the order of the extract.
_MEMBERS = """
SELECT entry_key, holdings_key FROM ledger_member WHERE receiver = 'papr' AND symbol = :symbol
ORDER BY entry_key, holdings_key
"""
_TODAYS_LHR = """
SELECT marc FROM out_lhr WHERE holdings_key = :holdings_key AND symbol <> ''
ORDER BY title_key = :title_key DESC, title_key
"""
_FILL = """
UPDATE ledger_entry SET content = :content
WHERE entry_key = :title_key AND receiver = 'papr' AND symbol = :symbol
"""


def recall_last_extracts(connection: Connection, home: Path) -> None:
    """Read each symbol's last extract. If it is gone from the outbox, today's LHRs stand in."""
    for symbol in run(connection, _SYMBOLS).scalars().all():
        members = run(connection, _MEMBERS, symbol=symbol).all()
        extract = _last_extract(connection, home, symbol, len(members))
        for title_key, own in groupby(members, key=lambda member: member.entry_key):
            lhrs = {}
            for _, key in own:
                keys = {"holdings_key": key, "title_key": title_key}
                if marc := next(extract) or run(connection, _TODAYS_LHR, **keys).scalar():
                    lhrs[key] = marc
            run(connection, _FILL, content=pack_lhrs(lhrs), title_key=title_key, symbol=symbol)


def _last_extract(
    connection: Connection, home: Path, symbol: str, count: int
) -> Iterator[bytes | None]:
    last = ledger.last_batch(connection, "papr", symbol)
    for file in ledger.files_of(connection, last.batch_id) if last else ():
        path = home / file.path
        if path.suffix == ".mrc" and file.record_count == count and path.is_file():
            with path.open("rb") as stream:
                if hashlib.file_digest(stream, "sha256").hexdigest() == file.sha256:
                    return (pack(e.record) if e.record else None for e in read_file(path))
    return repeat(None)
