"""Four invented weeks of Voyager exports. Their titles, numbers and publishers are made up.

Each week's folder has SOURCE.mrk, and may have SOURCE-deleted.mrk, SOURCE-items.csv and
partners.mrk.

week1  The catalogue. Journal of Pacific tidal research (410001) is at four locations, where
       uncommitted copies fill the committed runs' gaps. 520008 and 520021 use B/U/N notation,
       520009 has coded pairs, 520010 is committed in part, 520012 is a second copy, 520013 is a
       bound-with, 410010 has no ISSN, 520015 is committed but kept for five years only, and
       520019 has a legacy retention code.
week2  A missing volume turns up (520005). A review notes an issue missing from a run that is
       stated as whole (520024). 520025 comes before its bib. Two partners send their commitments
       in Alma's layout, and neither keeps v.31-v.40 of 410001.
week3  520007 moves to storage. The late bib arrives. A commitment is deleted (520023).
       410012 comes with OCLC's 003, and is rejected.
week4  410016 gets a new OCLC number. An uncommitted copy is deleted (520018). The items show a
       missing and a damaged volume in 520001.
"""

import os
from bisect import bisect
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

from sharedprint.errors import SharedPrintError
from sharedprint.marc import iso2709
from sharedprint.marc.reading import read_file

# Each source's folder on the server, and its code in CDL's file names.
FILE_CODES = {"ucla": "la", "ema": "ema", "ftv": "ftv"}


def write_samples(folder: Path, last_week: date) -> list[date]:
    """Lay the weeks out as the default configuration expects them, and return their dates."""
    weeks = sorted(Path(__file__).parent.glob("week*"))
    dates = [last_week - timedelta(weeks=back) for back in reversed(range(len(weeks)))]
    for source, code in FILE_CODES.items():
        served = folder / source
        served.mkdir(parents=True, exist_ok=True)
        deleted = b""
        for week, day in zip(weeks, dates, strict=True):
            changes = _export(week / f"{source}.mrk", day)
            _serve(served / f"eip.en.{code}.trans.d{day:%y%m%d}", changes, day)
            if (deletes := week / f"{source}-deleted.mrk").exists():
                deleted += _export(deletes, day)
                _serve(served / "deleted.mfhd.marc", deleted, day)
            if (items := week / f"{source}-items.csv").exists():
                _serve(served / f"items.d{day:%y%m%d}.csv", items.read_bytes(), day)
    (folder / "partners").mkdir(exist_ok=True)
    for week, day in zip(weeks, dates, strict=True):
        if (theirs := week / "partners.mrk").exists():
            _serve(folder / f"partners/commitments.{day:%Y%m%d}.mrc", _export(theirs, day), day)
    return dates


def _export(path: Path, day: date) -> bytes:
    """The records as ISO 2709, each last changed on the afternoon before the export."""
    changed = f"{day - timedelta(days=1):%Y%m%d}153000.0".encode()
    exported = []
    for entry in read_file(path):
        if (record := entry.record) is None:
            raise SharedPrintError(f"{path}, record {entry.position}: {entry.reason}.")
        place = bisect(record.tags, "005")
        record.tags.insert(place, "005")
        record.values.insert(place, changed)
        exported.append(iso2709.write(record))
    return b"".join(exported)


def _serve(path: Path, content: bytes, day: date) -> None:
    path.write_bytes(content)
    written = datetime.combine(day, time(), UTC).timestamp()
    os.utime(path, (written, written))
