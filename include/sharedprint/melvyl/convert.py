"""Convert a combined record to CDL's form. Numbers in comments are the conversion spec's."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sharedprint.config import Config
from sharedprint.findings import Finding
from sharedprint.marc import iso2709
from sharedprint.marc.packing import pack
from sharedprint.marc.record import Record
from sharedprint.melvyl.combine import SEGMENT_TAG
from sharedprint.melvyl.field852 import Field852, make_852
from sharedprint.melvyl.locations import Locations, read_locations
from sharedprint.melvyl.segments import segments
from sharedprint.melvyl.sources import Sources
from sharedprint.melvyl.trimming import trimmed
from sharedprint.melvyl.validation import forbidden_character, make_998, non_fatal_errors

NO_009 = "no holdings segment (009)"
NO_BIB_SEGMENT = "no bib segment"
NO_003 = "no 003 in the bib segment"
NO_001 = "no 001 in the bib segment"
NO_852 = "no 852 was made: no holdings segment has an 852 with a $b"

# 5.2: dropped from the bib segment. 5.3: its 856s are moved.
DROPPED = frozenset({"005", "852", *map(str, range(900, 1000))})
_NOT_IN_PLACE = DROPPED | {"856"}

# Raise this with any change of the rules below, so that converted records are sent again.
RULES_VERSION = 2

_998_DATE = re.compile(rb"\x1fd[0-9]{8}(?=\x1fe)")


@dataclass(slots=True)
class Conversion:
    """A record for the load file, and for the error file too if it has `errors`; or a reject."""

    marc: bytes | None = None
    output: Record | None = None
    errors: list[Finding] = field(default_factory=list)
    reason: str = ""

    @property
    def digest(self) -> bytes:
        """The same for the same output, whatever the file date."""
        content = self.reason.encode()
        if output := self.output:
            values = output.values.copy()
            values[output.tags.index("005")] = b""
            for index in range(len(values) - len(self.errors), len(values)):
                values[index] = _998_DATE.sub(b"", values[index])
            codes = output.leader[5:9] + output.leader[17:20]
            content = pack(Record(codes, output.tags, values))
        return hashlib.blake2b(content, digest_size=16).digest()


class Converter:
    """Accepts the 003s of `source`, or of every configured source."""

    def __init__(
        self,
        config: Config,
        file_date: date,
        locations: Locations | None = None,
        source: str | None = None,
    ) -> None:
        melvyl = config.melvyl
        if locations is None and melvyl.locations_file:
            locations = read_locations(Path(melvyl.locations_file))
        self._sources = Sources.of(config, source)
        self._locations = locations
        self._day = file_date.isoformat().replace("-", "").encode()
        self._793s = {
            (institution, location): f"  \x1fa{melvyl.shared_print_title}\x1fp{part}".encode()
            for institution, parts in melvyl.shared_print_parts.items()
            for location, part in parts.items()
        }

    @property
    def fingerprint(self) -> str:
        """Changes when anything but the date that affects the output does."""
        policy = [
            RULES_VERSION,
            sorted(self._sources.institutions.items()),
            self._sources.any_org_code,
            self._sources.default_org_code,
            None if self._locations is None else sorted(self._locations),
            sorted((place, value.decode()) for place, value in self._793s.items()),
        ]
        return hashlib.sha256(json.dumps(policy).encode()).hexdigest()[:16]

    def convert(self, combined: Record) -> Conversion:
        # 2: a bib segment, then one or more holdings segments.
        bib, holdings = segments(combined)
        if not holdings:
            return Conversion(reason=NO_009)
        if not bib.tags:
            return Conversion(reason=NO_BIB_SEGMENT)
        if bib.is_deleted:
            return self._convert(bib, holdings)
        live = _live(holdings)
        return self._convert(bib, live) if live else self.convert_delete(bib)

    def convert_delete(self, bib: Record) -> Conversion:
        """Melvyl's delete for a bib that was deleted or has lost its last holdings."""
        delete = bib.without({SEGMENT_TAG})
        delete.mark_deleted()
        return self._convert(delete, [])

    def _convert(self, bib: Record, holdings: Sequence[Record]) -> Conversion:
        # 3: the 003 names the database. 6.1.1: the 001 is needed too.
        org_code = bib.org_code or self._sources.supply_org_code(bib)
        if not org_code:
            return Conversion(reason=NO_003)
        institution = self._sources.institution(org_code)
        if not institution:
            return Conversion(reason=f"the 003 {org_code[:40]!r} is not that of a known source")
        if not bib.record_id:
            return Conversion(reason=NO_001)
        code = institution.encode()
        made = [cdl_852 for segment in holdings if (cdl_852 := make_852(segment, code))]
        if not made and not bib.is_deleted:
            return Conversion(reason=NO_852)

        # 4 and 5.1 to 5.3: the leader and the bib's fields as found, in their order.
        bib = trimmed(bib)
        output = bib.without(_NOT_IN_PLACE)
        # 5.2: the 005 is made anew from the file date.
        _insert(output, "005", [self._day + b"000000.0"])
        _add_007s(output, holdings)
        locations = dict.fromkeys([cdl_852.location for cdl_852 in made])
        self._add_793s(output, institution, locations)
        _add_local_fields(output, bib, code, made)
        unknown = self._unknown_locations(institution, locations)
        errors = [] if bib.is_deleted else non_fatal_errors(bib, unknown)
        for error in errors:
            output.tags.append("998")
            output.values.append(make_998(error, code, self._day, bib.record_id.encode()))
        return _validated(output, errors)

    def _add_793s(self, output: Record, institution: str, locations: Iterable[str]) -> None:
        """5.5: one for each shared print collection that a location belongs to."""
        for location in locations:
            value = self._793s.get((institution, location))
            if value and value not in output.values_of("793"):
                _insert(output, "793", [value])

    def _unknown_locations(self, institution: str, locations: Iterable[str]) -> list[str]:
        if self._locations is None:
            return []
        return [code for code in locations if (institution.upper(), code) not in self._locations]


def _live(holdings: list[Record]) -> list[Record]:
    """A deleted segment makes no 852, nor does an earlier export of the record that it deletes."""
    deletes = {each.record_id: each.control("005") or "" for each in holdings if each.is_deleted}
    if not deletes:
        return holdings

    def is_deleted_since(segment: Record) -> bool:
        deleted_at = deletes.get(segment.record_id) if segment.record_id else None
        return deleted_at is not None and deleted_at >= (segment.control("005") or "")

    return [each for each in holdings if not (each.is_deleted or is_deleted_since(each))]


def _add_007s(output: Record, holdings: Sequence[Record]) -> None:
    """5.4: those of every holdings segment follow the bib's own, repeats included."""
    values = [value for segment in holdings for value in segment.values_of("007")]
    if values:
        _insert(output, "007", values)


def _add_local_fields(
    output: Record, bib: Record, institution: bytes, made: list[Field852]
) -> None:
    """6.2: the 852s. 5.3: then the bib's 856s. 6.1.2: then the 901, with the 001 as it is."""
    links = bib.values_of("856")
    key = b"  \x1fa%b\x1fb%b" % (institution, bib.values[bib.tags.index("001")])
    output.tags += ["852"] * len(made) + ["856"] * len(links) + ["901"]
    output.values += [cdl_852.value for cdl_852 in made] + links + [key]


def _insert(output: Record, tag: str, values: list[bytes]) -> None:
    """In tag order: after the fields with this tag, or else before the first higher one."""
    tags = output.tags
    at = len(tags)
    if tag in tags:
        at -= tags[::-1].index(tag)
    else:
        for index, other in enumerate(tags):
            if other > tag:
                at = index
                break
    tags[at:at] = [tag] * len(values)
    output.values[at:at] = values


def _validated(output: Record, errors: list[Finding]) -> Conversion:
    """8: the fatal errors that show only in the finished record."""
    try:
        marc = iso2709.write(output)
    except iso2709.TooLong as error:
        return Conversion(reason=f"too long to write: {error}")
    if reason := forbidden_character(output, marc):
        return Conversion(reason=reason)
    return Conversion(marc, output, errors)
