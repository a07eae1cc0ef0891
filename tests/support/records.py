"""Record builders for tests."""

from sharedprint.marc import iso2709
from sharedprint.marc.record import Record, is_control_tag

COMMITMENT = "583    $acommitted to retain$c20140717$dDecember 31, 2035$fUCL Shared Print"
BIB_008 = "750514c19009999caumr p       0   a0eng d"
HOLDINGS_008 = "9907254p    8   1001aaeng0990725"


def record(leader, *lines):
    """Lines are "001 123" or "245 00 $aTitle": the tag, a space, two indicators, a space."""
    tags, values = [], []
    for line in filter(None, lines):
        tag, rest = line[:3], line[4:]
        value = rest if is_control_tag(tag) else rest[:2] + rest[3:].replace("$", "\x1f")
        tags.append(tag)
        values.append(value.encode())
    return Record(leader, tags, values)


def issn(number):
    """A valid ISSN made from any small number."""
    digits = f"{2_000_000 + int(number):07}"
    check = -sum(int(digit) * (8 - place) for place, digit in enumerate(digits)) % 11
    return f"{digits[:4]}-{digits[4:]}{'X' if check == 10 else check}"


def bib(
    bib_id, *extra, title=None, oclc="auto", issn_text="auto", org="CLU", status="c", changed=""
):
    oclc = 1000 + int(bib_id) if oclc == "auto" else oclc
    issn_text = issn(bib_id) if issn_text == "auto" else issn_text
    return record(
        f"00000{status}as a2200000 a 4500",
        f"001 {bib_id}",
        org and f"003 {org}",
        changed and f"005 {changed}",
        f"008 {BIB_008}",
        issn_text and f"022 0  $a{issn_text}",
        oclc and f"035    $a(OCoLC){oclc}",
        f"245 00 $a{title or f'Journal {bib_id}'}.",
        *extra,
    )


def holdings(
    holdings_id,
    bib_ids,
    *extra,
    location="sr",
    statement="v.1(1950)-v.10(1959)",
    committed=False,
    org="CLU",
    status="c",
    changed="",
):
    bib_ids = bib_ids if isinstance(bib_ids, list | tuple) else [bib_ids]
    return record(
        f"00000{status}y  a22000003n 4500",
        f"001 {holdings_id}",
        org and f"003 {org}",
        *[f"004 {bib_id}" for bib_id in bib_ids],
        changed and f"005 {changed}",
        "007 ta",
        f"008 {HOLDINGS_008}",
        committed and COMMITMENT,
        location and f"852 0  $b{location}",
        statement and f"866 31 $80$a{statement}",
        *extra,
    )


def write_marc(path, *records):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(iso2709.write(each) for each in records))
    return path
