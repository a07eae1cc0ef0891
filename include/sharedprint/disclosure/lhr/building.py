"""Make an LHR from a holdings record, its title's numbers and the symbol that it goes under."""

from typing import NamedTuple

from sharedprint.disclosure.lhr.data_fields import commits, public_field
from sharedprint.disclosure.lhr.fixed_fields import build_007s, build_008, build_leader
from sharedprint.disclosure.lhr.links import repair_links
from sharedprint.findings import Finding, Rule
from sharedprint.holdings import Coverage, parse_statement, read_holdings
from sharedprint.holdings.ranges.series import Section
from sharedprint.marc.identifiers import issn_of, oclc_number_of
from sharedprint.marc.record import Record, decode_field
from sharedprint.quality.lhr_rules.standard import FAMILIES, HOLDINGS_TAGS, ITEM_TAGS, LHR_TAGS

OWNERSHIP_SUPPLIED = Rule(
    "ownership-supplied", "The campus symbol was given as the original owner in 561.", "note"
)
LOCATION_LEFT_OUT = Rule(
    "location-left-out", "A holdings record has several 852s, and its LHR only the first."
)
IDENTIFIER_DIFFERS = Rule(
    "identifier-differs", "A holdings record's own ISSN or OCLC number is not its bib's."
)
STATEMENT_NARROWED = Rule(
    "statement-narrowed", "The LHR states only the part of the run that 583 $3 commits.", "note"
)
NARROWED_IN_DOUBT = Rule(
    "statement-narrowed-in-doubt",
    "A run was divided by 583 $3, though the holdings were read with a doubt.",
)

# These are made anew; 004 and 014 go, so that the OCLC number is in one place.
_COPIED_TAGS = LHR_TAGS - {"001", "004", "007", "008", "014", "022", "035"}
_TEXT_TAGS: dict[Section, str] = {"main": "866", "supplement": "867", "index": "868"}

# Each tag's fields, in the record's order.
Fields = dict[str, list[bytes]]


class Title(NamedTuple):
    oclc_number: str | None
    issn: str | None
    bib: Record | None


class Placement(NamedTuple):
    """An empty `holding_location` keeps 852 $b; an empty `campus_symbol` supplies no 561."""

    symbol: str
    holding_location: str
    campus_symbol: str
    is_shared_print: bool = True
    # The source's setting, by which a statement is read when it has to be narrowed.
    semicolon_is_gap: bool = False


class Lhr(NamedTuple):
    record: Record
    findings: list[Finding]


def build_lhr(holdings: Record, title: Title, placement: Placement, id_suffix: str = "") -> Lhr:
    """The LHR as PAPR gets it, and the repairs that it needed."""
    repairs = _identifier_conflicts(holdings, title)
    fields = _public_fields(holdings, repairs)
    commitments = list(filter(commits, fields.get("583", ())))
    # A private 561 may name another owner, so none is supplied in its place.
    if commitments and not holdings.subfields("561", "a") and placement.campus_symbol:
        fields["561"] = [f"  \x1fa{placement.campus_symbol}".encode()]
        message = f"The LHR names {placement.campus_symbol} as first owner. If not, add a 561."
        repairs.append(OWNERSHIP_SUPPLIED.finding(message))
    # Under the campus's own symbol there is no second LHR to state the rest of the run.
    is_apart = placement.is_shared_print and placement.symbol != placement.campus_symbol
    if is_apart and commitments and all(b"\x1f3" in value for value in commitments):
        _narrow_to_commitment(holdings.leader, fields, placement, repairs)
    lhr = _assemble(holdings, fields, title, placement, id_suffix, repairs)
    return Lhr(lhr, list(dict.fromkeys(repairs)))


def remainder_lhr(
    holdings: Record, remainder: Coverage, title: Title, placement: Placement, id_suffix: str = ""
) -> Lhr:
    """The LHR that stays under the campus symbol when only part of a run is committed."""
    repairs: list[Finding] = []
    fields = _public_fields(holdings, repairs)
    fields.pop("583", None)
    # Nothing shows that unread text is committed, and leaving it out would erase it at OCLC.
    unread = {tag: _unread_statements(tag, fields) for tag in _TEXT_TAGS.values()}
    _replace_statement(fields, remainder, holdings.leader)
    for tag, values in unread.items():
        if values:
            fields.setdefault(tag, []).extend(values)
    lhr = _assemble(holdings, fields, title, placement, id_suffix, repairs)
    return Lhr(lhr, list(dict.fromkeys(repairs)))


def analysis_lhr(
    holdings: Record, title: Title, placement: Placement, id_suffix: str = ""
) -> Record:
    """Any journal's whole holdings, for PAPR's collection analysis."""
    unreported: list[Finding] = []
    fields = _public_fields(holdings, unreported)
    return _assemble(holdings, fields, title, placement, id_suffix, unreported)


def _identifier_conflicts(holdings: Record, title: Title) -> list[Finding]:
    # A bound-with's own numbers can be those of only one of its titles.
    if title.bib is None or holdings.tags.count("004") > 1:
        return []
    return [
        IDENTIFIER_DIFFERS.finding(
            f"The LHR has the bib's {name}, {chosen}. Correct the holdings record's, or the bib.",
            own,
        )
        for name, own, chosen in (
            ("ISSN", issn_of(holdings), title.issn),
            ("OCLC number", oclc_number_of(holdings), title.oclc_number),
        )
        if own and chosen and own != chosen
    ]


def _public_fields(holdings: Record, repairs: list[Finding]) -> Fields:
    fields: Fields = {}
    for tag, value in holdings.pairs():
        if tag in _COPIED_TAGS and (public := public_field(tag, value, repairs)):
            fields.setdefault(tag, []).append(public)
    return fields


def _narrow_to_commitment(
    leader: str, fields: Fields, placement: Placement, repairs: list[Finding]
) -> None:
    # Read from the public fields, so that no private note shapes what is sent.
    public = Record(leader, *_in_tag_order(fields))
    held = read_holdings(public, semicolon_is_gap=placement.semicolon_is_gap)
    if not held.is_partial or not held.committed:
        return
    _replace_statement(fields, held.committed, leader)
    message = f"The LHR states {held.committed.display()}, the part that 583 $3 commits."
    if not held.is_division_in_doubt:
        repairs.append(STATEMENT_NARROWED.finding(message, held.statement))
    else:
        message += " Check it, or give the committed volumes their own holdings record."
        repairs.append(NARROWED_IN_DOUBT.finding(message, held.statement))


def _unread_statements(tag: str, fields: Fields) -> list[bytes]:
    return [
        value
        for value in fields.get(tag, ())
        if parse_statement(decode_field(tag, value).get("a") or "").status == "refused"
    ]


def _public_notes(tags: tuple[str, ...], fields: Fields) -> str:
    stated = (decode_field(tag, value) for tag in tags for value in fields.get(tag, ()))
    notes = dict.fromkeys(note for field in stated for note in field.get_subfields("z"))
    return "".join(f"\x1fz{note}" for note in notes)


def _replace_statement(fields: Fields, coverage: Coverage, leader: str) -> None:
    notes = {text: _public_notes((coded, text), fields) for _, coded, text in FAMILIES}
    # OCLC wants the first indicator to repeat the leader's level of holdings.
    level = leader[17] if leader[17] in "345" else "3"
    # Items go too: nothing says on which side of the division each one falls.
    for tag in HOLDINGS_TAGS | ITEM_TAGS:
        fields.pop(tag, None)
    for section, tag in _TEXT_TAGS.items():
        if text := coverage.display(section):
            fields[tag] = [f"{level}1\x1f80\x1fa{text}{notes[tag]}".encode()]


def _assemble(
    holdings: Record,
    fields: Fields,
    title: Title,
    placement: Placement,
    id_suffix: str,
    repairs: list[Finding],
) -> Record:
    if record_id := holdings.record_id:
        fields["001"] = [f"{record_id}{id_suffix}".encode()]
    fields["007"] = build_007s(holdings, repairs)
    fields["008"] = [build_008(holdings, repairs)]
    if title.issn:
        fields["022"] = [f"  \x1fa{title.issn}".encode()]
    if title.oclc_number:
        fields["035"] = [f"  \x1fa(OCoLC){title.oclc_number}".encode()]
    fields["852"] = [_location(fields.get("852", [b"  "]), placement, repairs)]
    repair_links(fields, repairs)

    lhr = Record(holdings.leader, *_in_tag_order(fields))
    lhr.leader = build_leader(lhr, _is_serial(title), repairs)
    return lhr


def _in_tag_order(fields: Fields) -> tuple[list[str], list[bytes]]:
    tags: list[str] = []
    values: list[bytes] = []
    for tag in sorted(fields):
        for value in fields[tag]:
            tags.append(tag)
            values.append(value)
    return tags, values


def _is_serial(title: Title) -> bool | None:
    if title.bib is not None:
        return title.bib.leader[7] in "si"
    return True if title.issn else None


def _location(locations: list[bytes], placement: Placement, repairs: list[Finding]) -> bytes:
    if len(locations) > 1:
        message = "An LHR has one location. Make a holdings record for each 852."
        repairs.append(LOCATION_LEFT_OUT.finding(message))
    indicators, *subfields = locations[0].split(b"\x1f")
    sublocation = f"b{placement.holding_location}".encode() if placement.holding_location else b""
    others = []
    for subfield in subfields:
        if subfield[0] not in b"ab":
            others.append(subfield)
        elif subfield[:1] == b"b":
            sublocation = sublocation or subfield
    first = [indicators, f"a{placement.symbol}".encode(), sublocation]
    return b"\x1f".join(filter(None, first + others))
