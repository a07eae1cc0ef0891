"""Make a bib with its holdings and items into ordinary records, whatever the layout."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sharedprint.config.model import ItemField, Source
from sharedprint.findings import Finding, Rule
from sharedprint.marc.entry import Entry
from sharedprint.marc.layouts import joining, strays
from sharedprint.marc.layouts.items import EmbeddedItem, read_item
from sharedprint.marc.record import Record, subfield_values
from sharedprint.marc.repairs import state_lengths

ORDER_IN_DOUBT = Rule(
    "holdings-order-in-doubt", "A bib's statements all follow its last 852, as if sorted by tag."
)

_FIXED_FIELDS = ("006", "007", "008")
_OWN_NUMBER_TAGS = frozenset({"014", "022", "035"})
_HOLDINGS_LEADER = re.compile(rb"[0-9]{5}[a-z ][uvxy][ \\#]{2}")

Fields = list[tuple[str, bytes]]


class Unfolded(NamedTuple):
    """A record as read, and what came inside or after it.

    With `is_set`, these are all the holdings and items that this copy of the bib has.
    """

    entry: Entry
    holdings: Sequence[Entry] = ()
    items: Sequence[EmbeddedItem] = ()
    is_set: bool = False


def unfold(entries: Iterable[Entry], source: Source) -> Iterator[Unfolded]:
    if source.layout == "voyager":
        return map(Unfolded, with_layout_findings(entries))
    if source.layout == "sequence":
        return _with_followers(entries, source)
    return (_unfold(entry, source) for entry in with_layout_findings(entries, of_bibs=False))


def with_layout_findings(entries: Iterable[Entry], of_bibs: bool = True) -> Iterator[Entry]:
    """The entries as they are, with a finding wherever another layout would read more."""
    follows_bib = False
    for entry in entries:
        record = entry.record
        found = []
        if record is None:
            follows_bib = False
        elif not record.is_holdings:
            follows_bib = True
            found = strays.check_bib(record) if of_bibs else []
        elif follows_bib and record.lacks_bib_id and _OWN_NUMBER_TAGS.isdisjoint(record.tags):
            setting = 'layout = "sequence"'
            message = f"It has no 004. A source with {setting} joins it to the bib before it."
            found = [strays.HOLDINGS_FOLLOW_BIB.finding(message, setting)]
        if found:
            entry.findings = [*entry.findings, *found]
        yield entry


def _with_followers(entries: Iterable[Entry], source: Source) -> Iterator[Unfolded]:
    """Add to each bib's set the holdings records that follow it with no 004."""
    last: Unfolded | None = None
    is_next_to_bib = False
    for entry in entries:
        record, bib = entry.record, last.entry.record if last else None
        if record is None and bib and is_next_to_bib and _seems_holdings(entry):
            # Rejected under the bib's id, which tells the warehouse that this set is not whole.
            yield Unfolded(replace(entry, salvaged_id=bib.record_id))
        elif record is None:
            # It may have been the next bib, so from here only the 001 can tell.
            is_next_to_bib = False
            yield Unfolded(entry)
        elif not record.is_holdings:
            yield from filter(None, [last])
            last, is_next_to_bib = _unfold(entry, source), True
        elif (
            last
            and bib
            and record.lacks_bib_id
            and (is_next_to_bib or record.record_id == bib.record_id)
        ):
            taken = [each.record_id for each in last.holdings]
            follower = replace(entry, record=_linked(record, bib, taken))
            last = last._replace(holdings=[*last.holdings, follower])
        else:
            yield Unfolded(entry)
    yield from filter(None, [last])


def _seems_holdings(unreadable: Entry) -> bool:
    return bool(_HOLDINGS_LEADER.search(unreadable.raw[:300]))


def _linked(holdings: Record, bib: Record, taken: list[str]) -> Record:
    holdings_id = holdings.record_id
    if holdings_id in ("", bib.record_id):
        location = next(iter(holdings.values_of("852")), b"")
        holdings_id = joining.made_up_id(bib.record_id, location, taken)
    fields = holdings.without({"001", "003", "004", "005"}).pairs()
    return _holdings_record(holdings.leader, holdings_id, bib, list(fields))


def _unfold(entry: Entry, source: Source) -> Unfolded:
    record = entry.record
    if record is None or record.is_holdings:
        return Unfolded(entry)
    record = _in_standard_form(record, source)
    # Joining the other fields would make holdings records with no location, and pass for success.
    is_unreadable = strays.has_renamed_locations(record)
    owners = [""] * len(record.tags) if is_unreadable else joining.JOINS[source.layout](record)
    findings = list(entry.findings)
    groups: dict[str, Fields] = defaultdict(list)
    item_fields: list[tuple[str, bytes]] = []
    for owner, (tag, value) in zip(owners, record.pairs(), strict=True):
        if tag in joining.ITEM_TAGS or tag == source.item_field.tag:
            item_fields.append((owner, value))
        else:
            groups[owner].append((tag, joining.without_links(value, owner) if owner else value))
    bib = record_of(record.leader, groups.pop("", []))
    if bib.is_deleted:
        return Unfolded(replace(entry, record=bib), is_set=True)
    findings += strays.check_unfolded_bib(bib)
    if source.layout == "sequence":
        findings += _check_order(list(groups.values()))
    items = _read_items(item_fields, groups, source.item_field, findings)
    holdings = [_holdings_entry(entry, bib, *group, source) for group in groups.items()]
    return Unfolded(replace(entry, record=bib, findings=findings), holdings, items, is_set=True)


def _in_standard_form(bib: Record, source: Source) -> Record:
    """With MARC's tags for the library's own, and blanks where Alma may write #."""
    tags = [source.tags.get(tag, tag) for tag in bib.tags]
    values = [
        value.replace(b"#", b" ") if tag in _FIXED_FIELDS else value for tag, value in bib.pairs()
    ]
    record = Record(bib.leader.replace("#", " "), tags, values)
    # The 001 is Alma's own. A 003 is left from wherever the bib was copied, and may come and go.
    if source.layout == "alma" and source.default_org_code and bib.org_code not in source.org_codes:
        record.set_org_code(source.default_org_code)
    return record


def _holdings_entry(
    entry: Entry, bib: Record, holdings_id: str, fields: Fields, source: Source
) -> Entry:
    if source.layout == "alma":
        fields = [
            (tag, swap_library_and_location(value) if tag == "852" else value)
            for tag, value in fields
        ]
    has_statement = any(tag in joining.STATEMENT_TAGS for tag, _ in fields)
    kind = "y" if bib.leader[7] in "si" else "v" if has_statement else "x"
    fields.sort(key=lambda field: field[0])
    record = _holdings_record(holdings_leader(kind), holdings_id, bib, fields)
    return Entry(entry.position, record, b"", strays.check_own_tags(record), entry.member)


def holdings_leader(kind: str) -> str:
    """For a holdings record that came without one. Its encoding level is unknown."""
    return f"00000n{kind}  a2200000un 4500"


def _holdings_record(leader: str, holdings_id: str, bib: Record, fields: Fields) -> Record:
    control = {
        "001": holdings_id,
        "003": bib.org_code,
        "004": bib.record_id,
        "005": bib.control("005"),
    }
    return record_of(
        leader, [(tag, text.encode()) for tag, text in control.items() if text] + fields
    )


def record_of(leader: str, fields: Fields) -> Record:
    record = Record(leader, [tag for tag, _ in fields], [value for _, value in fields])
    state_lengths(record)
    return record


def swap_library_and_location(value: bytes) -> bytes:
    """Alma has the library in 852 $b and the location in $c. Every later step looks in $b."""
    if not subfield_values(value, "c"):
        return value
    indicators, *subfields = value.split(b"\x1f")
    by_code = {
        code: [each for each in subfields if each[:1] == code] for code in (b"a", b"b", b"c")
    }
    locations = [b"b" + each[1:] for each in by_code[b"c"]]
    libraries = [b"c" + each[1:] for each in by_code[b"b"]]
    others = [each for each in subfields if each[:1] not in by_code]
    return b"\x1f".join([indicators, *by_code[b"a"], *locations, *libraries, *others])


def _read_items(
    fields: list[tuple[str, bytes]],
    holdings_ids: Container[str],
    codes: ItemField,
    findings: list[Finding],
) -> list[EmbeddedItem]:
    items, unread = [], []
    for owner, value in fields:
        holdings_id = owner or next(iter(subfield_values(value, codes.holdings)), "")
        if holdings_id in holdings_ids and (item := read_item(value, holdings_id, codes)):
            items.append(item)
        else:
            unread.append(value)
    if unread:
        message = (
            f"Item fields were not read ({len(unread)}). Each needs its id in ${codes.id}, and in "
            f"${codes.holdings} that of one of this bib's holdings; item_field sets these codes."
        )
        findings.append(strays.FIELD_UNREAD.finding(message, strays.shown(codes.tag, unread[0])))
    return items


def _check_order(groups: list[Fields]) -> list[Finding]:
    counts = [sum(tag == "866" for tag, _ in fields) for fields in groups]
    if len(counts) < 2 or any(counts[:-1]) or counts[-1] < len(counts):
        return []
    message = (
        "Every 866 follows the last 852, and was read as that location's. If the export sorts "
        "fields by tag, have it keep each 852 with its own fields."
    )
    return [ORDER_IN_DOUBT.finding(message)]
