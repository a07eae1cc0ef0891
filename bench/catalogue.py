"""A seeded, invented catalogue for the source `ucla`, and weeks of changes to it.

Each title has a random stream of its own, so any one can be made again without the others.
"""

import mmap
from array import array
from collections.abc import Iterable, Iterator
from itertools import accumulate, count, islice
from pathlib import Path
from random import Random

from stdnum import issn

from bench.notation import Run, holdings_fields, some_run
from sharedprint.marc import iso2709
from sharedprint.marc.record import Record

Fields = list[tuple[str, str]]

SERIAL_SHARE = 0.6
# Of serials' holdings, which makes about one in ten of all.
COMMITTED_SHARE = 0.115
DEFECT_SHARE = 0.003
NON_ASCII_SHARE = 0.15
# A title's holdings ids are its number and three more digits.
MAX_HOLDINGS = 600
PROGRAMS_LINK = "$uhttps://sharedprint.example.org/programs"

_SYLLABLES = ("ar", "ben", "cor", "del", "en", "fal", "gra", "hy", "is", "lo", "mar", "ne", "os")
WORDS = [a + b + c for a in _SYLLABLES for b in _SYLLABLES for c in ("al", "ics", "ogy", "tion")]
FOREIGN_WORDS = ("e\u0301tudes", "für", "år", "przegląd", "Вестник", "研究", "año", "Öko")
PLACES = ("London", "New York", "Berlin", "Paris", "Chicago, Ill.", "Los Angeles", "Tokyo")
LOCATIONS = (
    "sr",
    "sr",
    "sr",
    "srucl2",
    "srucl3",
    "yr",
    "yr",
    "yrper",
    "bi",
    "sm",
    "cl",
    "mg",
    "lw",
)
PROGRAMS = ("", "$fJSTOR", "$fWEST$fWEST Bronze", "$fWEST$fWEST Silver", "$fWEST$fWEST Gold")


def write_catalogue(
    path: Path, records: int, seed: int = 1, *, shuffled: bool = False, reloaded: bool = False
) -> int:
    """Write exactly so many records, each bib before its holdings or all in any order.

    When `reloaded`, every hundredth title is edited.
    Returns the number of titles, which `write_weeks` needs.
    """
    sizes = array("L")
    titles = 0
    with path.open("wb") as stream:
        while len(sizes) < records:
            titles += 1
            edited = reloaded and titles % 100 == 0
            for record in title_records(seed, titles, edited=edited)[: records - len(sizes)]:
                sizes.append(stream.write(iso2709.write(record)))
    if shuffled:
        _shuffle(path, sizes, seed)
    return titles


def write_weeks(paths: Iterable[Path], records: int, titles: int, seed: int = 1) -> None:
    """Edits and a few deletes spread over the whole catalogue, and some new titles."""
    changes = _changes(seed, titles)
    for path in paths:
        with path.open("wb") as stream:
            stream.writelines(map(iso2709.write, islice(changes, records)))


def write_offer(path: Path, rows: int, titles: int, seed: int = 1) -> None:
    """A few volumes of each of so many titles, by ISSN or by OCLC number."""
    random = Random(seed)
    lines = ["ISSN,OCLC,Volumes"]
    for number in random.choices(range(1, titles + 1), k=rows):
        first = random.randint(1, 40)
        numbers = f"{_issn(number)}," if number % 2 else f",{_oclc_number(number)}"
        lines.append(f"{numbers},v.{first}-v.{first + random.randint(1, 5)}")
    path.write_text("\n".join(lines), encoding="ascii")


def title_records(seed: int, number: int, *, edited: bool = False) -> list[Record]:
    """A bib and its holdings. When `edited`, the bib gains a note and the holdings differ."""
    random = Random(seed << 32 | number)
    is_serial = random.random() < SERIAL_SHARE
    first_year = random.randint(1850, 2010)
    volumes = random.randint(5, min(120, 2025 - first_year)) if is_serial else 0
    copies = int(random.paretovariate(1.5) * 2) - 1 if is_serial else random.choice((1, 1, 1, 2))
    changed = f"20{random.randint(10, 25)}0612093000.0"
    bib = _bib_fields(random, number, first_year, volumes)
    if edited:
        changed = "20260305101500.0"
        bib.append(("590", "  $aRevised."))
    records = [_record(f"ca{'s' if is_serial else 'm'}", " a", number, changed, bib)]
    for copy in range(min(copies, MAX_HOLDINGS)):
        fields = [("004", str(number)), *_holdings_fields(random, first_year, volumes, edited)]
        kind = "cy " if is_serial else "cx "
        records.append(_record(kind, "3n", number * 1000 + copy, changed, fields))
    return records


def _changes(seed: int, titles: int) -> Iterator[Record]:
    random = Random(seed)
    new_numbers = count(titles + 1)
    for number in random.sample(range(1, titles + 1), titles):
        bib, *holdings = title_records(seed, number, edited=True)
        draw = random.random()
        if draw < 0.03:
            holdings[0].leader = f"{holdings[0].leader[:5]}d{holdings[0].leader[6:]}"
        elif draw < 0.35:
            yield bib
        yield from holdings[: random.randint(1, 3)]
        if draw > 0.93:
            yield from title_records(seed, next(new_numbers))
    for number in new_numbers:
        yield from title_records(seed, number)


def _words(random: Random, least: int, most: int) -> str:
    return " ".join(random.choices(WORDS, k=random.randint(least, most))).capitalize()


def _bib_fields(random: Random, number: int, first_year: int, volumes: int) -> Fields:
    title, body = _words(random, 2, 7), _words(random, 2, 4)
    if random.random() < NON_ASCII_SHARE:
        title += f" {random.choice(FOREIGN_WORDS)}"
    last_year = first_year + volumes - 1
    dates = f"d{first_year}{last_year}cauqr p" if volumes else f"s{first_year}    cau    "
    fields = [
        ("008", f"850614{dates}       0   a0eng d"),
        ("010", f"  $a   {50_000_000 + number} "),
        ("035", f"  $a(OCoLC)ocm{_oclc_number(number):08}"),
        ("040", "  $aDLC$beng$cDLC$dOCoLC$dCLU"),
        ("050", f"00$aQ{random.randint(1, 999)}$b.{title[0]}{random.randint(11, 99)}"),
        ("245", f"00$a{title} :$b{_words(random, 3, 8)} /$c{body}."),
        ("246", f"30$a{_words(random, 2, 4)}"),
        ("260", f"  $a{random.choice(PLACES)} :$b{_words(random, 1, 3)} Press,$c{first_year}"),
        ("300", "  $avolumes :$billustrations ;$c24 cm"),
        *[("500", f"  $a{_words(random, 4, 12)}.") for _ in range(random.randint(0, 3))],
        *[("650", f" 0$a{_words(random, 1, 3)}$xHistory.") for _ in range(random.randint(1, 4))],
        ("710", f"2 $a{body}."),
        ("910", f"  $arcp {random.randint(100_000, 999_999)}"),
    ]
    if volumes:
        fields += [("310", "  $aQuarterly"), ("362", f"0 $aVol. 1 ({first_year})-")]
        if random.random() < 0.9:
            is_mistyped = random.random() < DEFECT_SHARE
            fields.append(("022", f"0 $a{_issn(number)[: 8 if is_mistyped else 9]}"))
    return fields


def _oclc_number(title_number: int) -> int:
    return 1_000_000 + title_number * 7


def _issn(title_number: int) -> str:
    digits = f"{3_000_000 + title_number:07}"
    return f"{digits[:4]}-{digits[4:]}{issn.calc_check_digit(digits)}"


def _holdings_fields(title: Random, first_year: int, volumes: int, edited: bool) -> Fields:
    """An edit changes the run and the notes, but neither the location nor the commitment."""
    location = "" if title.random() < DEFECT_SHARE else f"$b{title.choice(LOCATIONS)}"
    is_committed = title.random() < COMMITTED_SHARE
    random = Random(title.getrandbits(32) + edited)
    shelf = f"$hQ{random.randint(1, 999)}$i.A{random.randint(11, 999)}"
    note = f"$x{_words(random, 2, 9)}" if random.random() < 0.25 else ""
    fields = [
        ("007", "ta"),
        ("008", f"9907255p    8   {2 if volumes else 4}001aaeng0140717"),
        ("852", f"0 $aCLU{location}{shelf}{note}"),
    ]
    if volumes:
        run = some_run(random, first_year, volumes)
        fields += holdings_fields(random, run)
        if is_committed:
            fields += _commitment(random, run)
    return fields


def _commitment(random: Random, run: Run) -> Fields:
    program = random.choice(PROGRAMS)
    when = f"$c20{random.randint(12, 25)}0{random.randint(1, 9)}15"
    programs = f"$fUCL Shared Print{program}"
    fields = [
        ("561", "  $aCLU"),
        ("583", f"1 $acommitted to retain{when}$dDecember 31, 2035{programs}{PROGRAMS_LINK}"),
    ]
    if program.endswith(("Silver", "Gold")):
        missing = run.missing() and f"$lmissing volumes$zmissing v.{run.missing()}"
        fields.append(("583", f"1 $acompleteness reviewed{when}{programs}$iissue-level{missing}"))
    if program.endswith("Gold"):
        fields.append(("583", f"1 $acondition reviewed{when}{programs}$iissue-level"))
    return fields


def _record(kind: str, level: str, record_id: int, changed: str, fields: Fields) -> Record:
    fields = [("001", str(record_id)), ("003", "CLU"), ("005", changed), *fields]
    fields.sort(key=lambda field: field[0])
    return Record(
        f"00000{kind} a2200000{level} 4500",
        [tag for tag, _ in fields],
        [text.replace("$", "\x1f").encode() for _, text in fields],
    )


def _shuffle(path: Path, sizes: Iterable[int], seed: int) -> None:
    starts = array("Q", accumulate(sizes, initial=0))
    order = array("L", range(len(starts) - 1))
    Random(seed).shuffle(order)
    shuffled = path.with_suffix(".shuffled")
    with (
        path.open("rb") as grouped,
        mmap.mmap(grouped.fileno(), 0, access=mmap.ACCESS_READ) as content,
        shuffled.open("wb") as stream,
    ):
        stream.writelines(content[starts[index] : starts[index + 1]] for index in order)
    shuffled.replace(path)
