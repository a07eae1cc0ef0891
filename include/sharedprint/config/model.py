"""The shape of the configuration. `default.toml` explains each key."""

import hashlib
import json
import re
from collections.abc import Sequence
from datetime import date
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    field_validator,
    model_validator,
)

from sharedprint.errors import UsageError
from sharedprint.findings import Severity

SourceName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$")]
# Symbols and the ILS name go into file names, where OCLC allows only letters and digits.
Symbol = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]{1,20}$")]
CollectionId = Annotated[str, StringConstraints(pattern=r"^([0-9]{7})?$")]
DatedPattern = Annotated[str, StringConstraints(pattern=r"\{(yymmdd|yyyymmdd|yyyy-mm-dd)\}")]
Layout = Literal["voyager", "alma", "scsb", "sequence"]
OwnTag = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]{3,12}$")]
DataTag = Annotated[str, StringConstraints(pattern=r"^(0[1-9]|[1-9][0-9])[0-9]$")]
Codes = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]{0,6}$")]
Code = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]$")]
Mark = Annotated[str, StringConstraints(pattern=r"^\w{3}([\w#]{2})?\$\w=\S.*$")]


def _retention_meaning(value: object) -> str:
    text = str(value)
    if not re.fullmatch(r"permanent|[0-9]{1,3} years?", text):
        try:
            return date.fromisoformat(text).isoformat()
        except ValueError:
            raise ValueError('give "permanent", a date, or such as "25 years"') from None
    return text


RetentionMeaning = Annotated[str, BeforeValidator(_retention_meaning)]
Cadence = Literal["weekly", "monthly", "quarterly", "yearly"]
ReviewLevel = Literal["volume-level", "issue-level", "page-level"]
JrnlFile = Literal["bibliographic", "archive_status", "holdings", "gaps"]
JrnlValue = Literal[
    "issn", "oclc_number", "title", "publisher", "lccn", "publication_dates", "symbol",
    "programs", "archive_status", "commitment_date", "retain_until", "description", "gaps",
    "confirmation_type", "complete_run", "publicly_accessible", "circulation_status",
    "document_delivery",
]  # fmt: skip

# Alma names its files PREFIX_JOB_yyyymmdd_hhmmss[nnn]_new[_n].xml.tar.gz, or …_delete.tar.gz.
_ALMA_FILES = {"changes": ["*_{yyyymmdd}_*_new*"], "deletes": ["*_{yyyymmdd}_*_delete*"]}
_DATE_PLACE = re.compile(r"\{[ymd-]+\}")


def matches(name: str, patterns: Sequence[str]) -> bool:
    return any(_matches(name, pattern) for pattern in patterns)


@lru_cache(maxsize=65_536)
def _matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name.lower(), pattern.lower())


class Section(BaseModel):
    # Ids typed without quotes arrive as numbers.
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False
    )


class WarehouseSettings(Section):
    url: str


class Schedule(Section):
    cron: Annotated[str, StringConstraints(pattern=r"^\s*(\S+\s+){4}\S+\s*$")]
    timezone: str
    wait_hours: float = Field(ge=0)
    watch: Literal["fetched", "always", "never"]
    deadline_hours: float = Field(ge=0, le=10_000)
    question_days: float = Field(ge=0, le=10_000)
    settle_seconds: float = Field(ge=0)
    notify: list[str]
    smtp_connection: str


class ItemField(Section):
    tag: OwnTag = "876"
    holdings: Code = "0"
    id: Code = "a"
    barcode: Codes = "p"
    status: Codes = "j"
    enumeration: Codes = "3"
    chronology: Codes = "4"


class Source(Section):
    layout: Layout = "voyager"
    tags: dict[OwnTag, DataTag] = {}
    item_field: ItemField = ItemField()
    suppression_marks: list[Mark] = ["999ff$t=1"]
    semicolon_is_gap: bool = False
    org_codes: dict[str, str] = {}
    any_org_code: bool = False
    default_org_code: str = ""
    melvyl: bool = True
    campus_symbol: str = ""
    connection: str = "voyager_sftp"
    folder: str = "."
    changes: list[DatedPattern] = ["marc.exp.{yyyymmdd}.*"]
    full: list[DatedPattern] = []
    deletes: list[str] = ["deleted.*"]
    items: list[DatedPattern] = ["items.d{yymmdd}.csv"]
    marker: Literal["", ".done", ".md5"] = ""
    partner: bool = False
    availability_tag: Annotated[str, StringConstraints(pattern=r"^([0-9]{3})?$")] = ""
    suppressed_locations: list[str] = []
    suppressed_bib_ids: list[str] = []
    suppressed_holdings_ids: list[str] = []

    @model_validator(mode="after")
    def _accepts_something(self) -> Self:
        if not (self.org_codes or self.any_org_code or self.default_org_code or self.partner):
            raise ValueError("give org_codes, default_org_code or any_org_code = true")
        return self

    def holds_deletes(self, name: str) -> bool:
        """Whether a file, or a member of an archive, is a file of deletes."""
        patterns = [_DATE_PLACE.sub("*", pattern) for pattern in self.deletes]
        return matches(PurePosixPath(name).name, patterns)

    def institution(self, org_code: str) -> str | None:
        """Melvyl's code for a 003, or None if this source does not send that 003."""
        if org_code in self.org_codes:
            return self.org_codes[org_code]
        accepted = self.any_org_code or self.partner or org_code == self.default_org_code
        return org_code if accepted and org_code else None


class Location(Section):
    match: str
    symbol: Symbol
    source: str = ""
    holding_location: str = ""


class SymbolSettings(Section):
    name: str = ""
    shared_print: bool = True
    collection_id: CollectionId = ""
    delete_collection_id: CollectionId = ""
    connection: str = ""


class Programs(Section):
    known: list[str]
    required: list[str]
    retain_until: dict[str, date]
    retention_phrases: dict[str, RetentionMeaning]
    reviews: dict[str, dict[Literal["completeness", "condition"], ReviewLevel]]

    @property
    def names(self) -> tuple[str, ...]:
        """Every program that the configuration mentions."""
        return (*self.known, *self.required, *self.reviews)


class CollectionSettings(Section):
    wanted_copies: int = Field(ge=1)
    non_print_locations: list[str]


class Melvyl(Section):
    locations_file: str
    shared_print_title: str
    shared_print_parts: dict[str, dict[str, str]]


class Oclc(Section):
    connection: str
    folder: str
    reports_folder: str
    retention_date: Literal["yyyymmdd", "catalogued"]


class Papr(Section):
    connection: str
    folder: str
    ils: Symbol
    cadence: Cadence
    analysis_cadence: Cadence | Literal["never"]


class Reconcile(Section):
    connection: str
    oclc_folder: str
    papr_folder: str
    papr_columns: dict[
        Literal["symbol", "oclc_number", "issn", "holdings", "program", "retain_until"], str
    ]


class Jrnl(Section):
    key: Literal["issn", "oclc"]
    publish_gaps_in_doubt: bool
    publicly_accessible: Literal["", "Yes", "No"]
    circulation_status: Literal["", "Circulating", "In Building Use Only", "Non-Circulating"]
    document_delivery: Literal["", "EDD preferred", "EDD only"]
    columns: dict[JrnlFile, dict[JrnlValue, str]]

    @model_validator(mode="after")
    def _files_carry_the_key(self) -> Self:
        for name, columns in self.columns.items():
            if not {"issn", "oclc_number"} <= columns.keys():
                raise ValueError(f"columns.{name} needs both issn and oclc_number")
        return self


class Limit(Section):
    max_share: float = Field(ge=0, le=1)
    min_count: int = Field(ge=1)

    def allowed(self, total: int) -> int:
        """The largest count that passes, so that small totals never trip on a share alone."""
        return max(self.min_count - 1, int(self.max_share * total))


class Gate(Section):
    rejects: Limit
    orphans: Limit
    conflicting_ids: Limit
    bad_issns: Limit
    unread_statements: Limit
    deletes: Limit
    vanished_commitments: Limit
    lost_issns: Limit
    lost_oclc_numbers: Limit
    lost_statements: Limit
    lost_locations: Limit
    volume_factor: float = Field(gt=1, le=1e9)
    volume_min_count: int = Field(ge=0)
    allow_empty_files: bool
    suites: list[str]


class Guard(Section):
    withdrawals: Limit


class RetentionLocations(Section):
    science_periodicals: list[str]
    science_reading_room: list[str]
    reading_room: list[str]
    periodicals: list[str]


class Retention(Section):
    unit: Literal["e", "y", "i"]
    science_periodicals_policy: Literal["", "l1y", "l1e"]
    science_reading_room_policy: Literal["l1y", "l1e", "l6m"]
    transfer_to: dict[str, str]
    locations: RetentionLocations


class Primo(Section):
    institutions: dict[str, str]
    libraries: dict[str, str]
    location_names: dict[str, str]
    non_preferred: list[str]
    excluded_happening_locations: list[str]
    excluded_operators: list[str]
    online_locations: list[str]


def _layout_defaults(name: str, source: dict[str, Any]) -> dict[str, Any]:
    """Systems that put holdings inside the bib mostly send no 003, or that of the bib's origin."""
    layout = source.get("layout", "voyager")
    if layout == "voyager":
        return {}
    codes = source.get("org_codes")
    own = next(iter(codes)) if isinstance(codes, dict) and len(codes) == 1 else name
    defaults = {"default_org_code": own, "any_org_code": not codes}
    return defaults | _ALMA_FILES if layout == "alma" else defaults


class Config(Section):
    warehouse: WarehouseSettings
    schedule: Schedule
    sources: dict[SourceName, Source] = Field(min_length=1)
    locations: list[Location]
    symbols: dict[Symbol, SymbolSettings]
    programs: Programs
    rules: dict[str, Severity]
    collection: CollectionSettings
    melvyl: Melvyl
    oclc: Oclc
    papr: Papr
    reconcile: Reconcile
    jrnl: Jrnl
    gate: Gate
    guard: Guard
    retention: Retention
    primo: Primo

    @field_validator("sources", mode="before")
    @classmethod
    def _with_defaults_of_layouts(cls, sources: Any) -> Any:
        if not isinstance(sources, dict):
            return sources
        return {
            name: _layout_defaults(name, source) | source if isinstance(source, dict) else source
            for name, source in sources.items()
        }

    @model_validator(mode="after")
    def _references_resolve(self) -> Self:
        used = [location.symbol for location in self.locations]
        used += [source.campus_symbol for source in self.sources.values() if source.campus_symbol]
        for symbol in used:
            if symbol not in self.symbols:
                raise ValueError(f"the symbol {symbol} is used, but has no [symbols.{symbol}]")
        for symbol in filter(None, (source.campus_symbol for source in self.sources.values())):
            if self.symbols[symbol].shared_print:
                raise ValueError(f"{symbol} is a campus_symbol, so give it shared_print = false")
        for location in self.locations:
            if location.source and location.source not in self.sources:
                raise ValueError(f"[[locations]] names the unknown source {location.source}")
        return self

    def source(self, name: str) -> Source:
        if name not in self.sources:
            known = ", ".join(self.sources)
            raise UsageError(f"There is no source {name!r}; the configuration has {known}.")
        return self.sources[name]

    def location(self, source: str, location_code: str) -> Location | None:
        """The first rule that gives this location a symbol."""
        for rule in self.locations:
            if rule.source in ("", source) and _matches(location_code, rule.match):
                return rule
        return None

    def campus_symbol(self, source: str) -> str:
        """Where a source's uncommitted holdings stand at OCLC, if that is known."""
        return self.sources[source].campus_symbol or next(
            (
                rule.symbol
                for rule in self.locations
                if rule.source in ("", source) and not self.symbols[rule.symbol].shared_print
            ),
            "",
        )

    @property
    def own_symbols(self) -> set[str]:
        """Those that our holdings can have. [symbols] may also list other members of a program."""
        campuses = {source.campus_symbol for source in self.sources.values() if not source.partner}
        return ({location.symbol for location in self.locations} | campuses) - {""}

    def oclc_connection(self, symbol: str) -> str:
        own = self.symbols[symbol].connection if symbol in self.symbols else ""
        return own or self.oclc.connection

    def fingerprint(self, *sections: str) -> str:
        """A digest of some sections, by which a step notices that its policy has changed."""
        text = json.dumps(self.model_dump(mode="json", include=set(sections)))
        return hashlib.sha256(text.encode()).hexdigest()[:16]
