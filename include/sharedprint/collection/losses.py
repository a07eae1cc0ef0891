"""Evidence of loss and damage: in notes, 583 actions and 876-878."""

import re
from collections.abc import Iterator

from sharedprint.collection.bib_cache import once_per_bib
from sharedprint.collection.evidence import (
    IN_DOUBT,
    MISSING,
    WITHDRAWN,
    Evidence,
    can_place,
    in_other_series,
    placed,
)
from sharedprint.collection.items import if_clean, is_on_shelf
from sharedprint.collection.note_words import MAIN_RUN, SAYS_GONE
from sharedprint.collection.remarks import (
    Remark,
    judge_remark,
    only_volumes_in,
    risk_in,
    says_not_ours,
)
from sharedprint.holdings import Coverage, RecordHoldings, parse_statement, read_holdings
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    CONDITION_REVIEWED,
    ActionNote,
    action_notes,
    plain_term,
)
from sharedprint.holdings.fields.linked import LinkedField, subfields_of
from sharedprint.holdings.fields.mentions import volumes_in
from sharedprint.holdings.fields.notes import NAMES_LEAVES, MissingNote, heads_absences
from sharedprint.holdings.fields.review import is_placed
from sharedprint.holdings.fields.sections import SECTIONS, SectionTags
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.marc.record import Record

_SURE_LOSS = re.compile(
    r"(?:declared |item )?(withdrawn|discarded|deaccessioned|weeded|destroyed|lost|missing|stolen)"
    r"(?:\W+(?:and paid|from collection|[0-9]+))*"
)
# Actions that leave the volumes where and as they were, or better.
_HARMLESS_ACTION = re.compile(
    r"(?:(?:will|queued for|request) )?(?:\w+ review(?:ed)?|review(?:ed)?"
    r"|digiti[sz]\w+|retain(?:ed)?"
    r"|conserv\w+|preserv\w+|repair(?:ed)?|(?:re)?b(?:ou|i)nd|(?:re)?housed?|boxed|stabilized"
    r"|(?:mass )?deacidif\w+|inventoried|catalog\w+|accessioned|acquired|processed|validated"
    r"|scanned|exhibit\w*|appraised|received|)"
)
_LOSS_MARK = re.compile(
    r"w(?:ith|/)?dra?wn?|discard|deaccess|weeded|missing|(?<![a-z])(?:lost|wdn?)(?![a-z])", re.I
)
_ITEM_TAGS = dict(zip(("876", "877", "878"), SECTIONS, strict=True))
_SECTION_OF = {tag: tags for tags in SECTIONS for tag in tags.every} | _ITEM_TAGS
# Subfields to judge: notes, condition and $3; in an item, also status and temporary location.
_NOTE_CODES, _ITEM_NOTE_CODES = "zxq3", "zxjlh"
_NOTE_TAGS = frozenset(["500", "562", "563", "590", "591", "599"])
# Provenance and terms of use: free prose, which matters only if it gives another owner.
_OWNERSHIP_TAGS = frozenset(["541", "561", "845"])
LOCAL_NOTES = ("590", "591", "599")
_HAS_NOTE = re.compile(rb"\x1f[zxq3]")
_OUR_COPY = re.compile(r"\b(?:library|our cop|this cop)", re.IGNORECASE)


def evidence_of_loss(
    record: Record, bib: Record | None, held: RecordHoldings
) -> Iterator[Evidence]:
    stated = held.coverage
    for note in held.notes:
        yield from _of_missing_note(note, stated)
    for action in action_notes(record):
        yield from _of_action(action, stated)
    yield from _of_fields(record, stated)
    for remark in _bib_remarks(bib) if bib else ():
        yield from judge_remark(remark, stated)


def _of_missing_note(note: MissingNote, stated: Coverage) -> Iterator[Evidence]:
    """Doubts that a note of missing pieces leaves. What it clearly names is a gap already."""
    read, words = note.statement, "" if note.is_private else note.statement.text
    name = f'the note "{words}"' if words else "a private note of missing pieces"
    scope = None if note.section == "main" else stated.section(note.section)
    evidence = Evidence(f"{name} calls pieces missing", scope, MISSING, public_note=words)
    named = read.missing | read.unpublished
    if read.status != "clean" and (some := only_volumes_in(read.text, note.section)):
        yield from placed(evidence, some, stated)
    elif read.status == "refused" or not can_place(named, stated):
        reason = f"{name} could not be placed in the run (missing-note-unread)"
        yield evidence._replace(reason=reason)
    elif read.status == "warned":
        yield evidence._replace(reason=f"{name} was read with a doubt (missing-note-in-doubt)")
    else:
        yield from in_other_series(evidence, read.missing, stated)


def _of_action(note: ActionNote, stated: Coverage) -> Iterator[Evidence]:
    named = if_clean(note.materials) if note.materials else NOTHING
    for action in map(plain_term, note.texts_of("a")):
        if action == COMMITTED or (
            _HARMLESS_ACTION.fullmatch(action) and not SAYS_GONE.search(action)
        ):
            continue
        loss = _SURE_LOSS.fullmatch(action)
        reason = "a private 583 records another action"
        reason = reason if note.is_private else f'a 583 says "{action}"'
        evidence = Evidence(reason, None, _risk_of(action))
        if note.materials:
            yield from placed(evidence._replace(is_sure=bool(loss)), named, stated)
        else:
            yield evidence
    scope = stated & named if named and is_placed(named, stated) else None
    for remark in _action_remarks(note):
        yield from judge_remark(remark._replace(scope=scope or None), stated)


def _risk_of(status: str) -> str:
    if loss := _SURE_LOSS.fullmatch(status):
        return {"lost": "volume lost", "missing": MISSING, "stolen": MISSING}.get(
            loss[1], WITHDRAWN
        )
    return MISSING if SAYS_GONE.search(status) else IN_DOUBT


def _action_remarks(note: ActionNote) -> Iterator[Remark]:
    is_condition = note.action == CONDITION_REVIEWED
    for term, texts in note.statuses:
        if heads_absences(term) and not is_condition:
            # The listed pieces are gaps already. Only mentions of damage remain to be judged.
            damaged = (text for text in texts if NAMES_LEAVES.search(text))
            yield from (Remark(text, "583", note.is_private, is_applied=True) for text in damaged)
            continue
        for text in texts or [""]:
            # $z may be a bare "v.3", with what happened to it in $l, so they are read together.
            words = text if term in text.lower() else f"{term}: {text}".strip(": ")
            is_applied = not is_condition and words == text
            # Under a $3, any note is about volumes.
            heading = term or (text if note.materials and note.action != COMMITTED else "")
            remark = Remark(words, "583", note.is_private, can_be_sure=False, term=heading)
            yield remark._replace(is_applied=is_applied)
    for text in note.texts_of("x"):
        yield Remark(text, "583 $x", is_private=True, can_be_sure=not note.materials)
    for text in note.field.get_subfields("e", "i", "n", "o"):
        yield Remark(text, "583", note.is_private, can_be_sure=False)


def _of_fields(record: Record, stated: Coverage) -> Iterator[Evidence]:
    parts = None
    for tag, value in record.pairs():
        if tag < "500":
            continue
        if tag == "852":
            yield from _of_location(value, stated)
        elif tag in _ITEM_TAGS or (tag in _SECTION_OF and _HAS_NOTE.search(value)):
            parts = parts or _Parts(record, stated)
            yield from _of_part(LinkedField(tag, value), parts, stated)
        elif tag in _NOTE_TAGS:
            for text in _texts(value):
                yield from judge_remark(Remark(text, tag, tag.startswith("59")), stated)
        elif tag in _OWNERSHIP_TAGS and any(map(says_not_ours, _texts(value))):
            yield Evidence(f"its {tag} suggests that it belongs to someone else")
        elif tag >= "9" and _is_local_loss(tag, value):
            yield Evidence(f"its local field {tag} gives a status of loss", None, MISSING)


def _texts(field: bytes) -> list[str]:
    return [text for _, text in subfields_of(field.decode())]


def _is_local_loss(tag: str, field: bytes) -> bool:
    return tag[0] == "9" and any(_SURE_LOSS.fullmatch(plain_term(text)) for text in _texts(field))


def _of_location(field: bytes, stated: Coverage) -> Iterator[Evidence]:
    for code, text in subfields_of(field.decode()):
        if code in "zx":
            remark = Remark(text, f"852 ${code}", code == "x", is_applied=code == "z")
            yield from judge_remark(remark, stated)
        elif code in "bchkm" and _LOSS_MARK.search(text):
            yield Evidence(f'its 852 ${code} says "{text}"', None, MISSING)
        elif code == "q" or (code == "3" and not if_clean(text)):
            yield from judge_remark(Remark(text, f"852 ${code}", False, can_be_sure=False), stated)


class _Parts:
    """Finds the volumes that one field of a record stands for."""

    def __init__(self, record: Record, stated: Coverage) -> None:
        self._record, self._stated = record, stated
        self._pairs: dict[str, dict[tuple[int | None, int], bytes]] = {}
        self._captions: dict[str, list[bytes]] = {}

    def named_by(self, field: LinkedField, tags: SectionTags) -> Coverage:
        code = "a" if field.tag == tags.text else "3"
        if text := ", ".join([text for each, text in field.subfields if each == code]):
            statement = parse_statement(text.rstrip(": "), tags.section)
            return statement.coverage if statement.status == "clean" else NOTHING
        if field.tag == tags.enumeration:
            return self._coded(field.value, tags)
        if field.tag in _ITEM_TAGS and (value := self._linked(tags).get(_link_of(field))):
            return self._coded(value, tags)
        return NOTHING

    def _linked(self, tags: SectionTags) -> dict[tuple[int | None, int], bytes]:
        tag = tags.enumeration
        if tag not in self._pairs:
            values = self._record.values_of(tag)
            self._pairs[tag] = {_link_of(LinkedField(tag, value)): value for value in values}
        return self._pairs[tag]

    def _coded(self, value: bytes, tags: SectionTags) -> Coverage:
        if tags.captions not in self._captions:
            self._captions[tags.captions] = self._record.values_of(tags.captions)
        captions = self._captions[tags.captions]
        bare = re.sub(rb"\x1f[zx][^\x1f]*", b"", value)
        field_tags = [*[tags.captions] * len(captions), tags.enumeration]
        held = read_holdings(Record(self._record.leader, field_tags, [*captions, bare]))
        return held.coverage if held.status == "clean" else NOTHING


def _link_of(field: LinkedField) -> tuple[int | None, int]:
    return field.link, field.sequence


def _of_part(field: LinkedField, parts: _Parts, stated: Coverage) -> Iterator[Evidence]:
    """Evidence in an 853-868 that has a note, or in an item's 876-878."""
    tags, is_item = _SECTION_OF[field.tag], field.tag in _ITEM_TAGS
    # In 853-855, $x and $z are codes of the pattern.
    codes = "3" if field.tag == tags.captions else _ITEM_NOTE_CODES if is_item else _NOTE_CODES
    said = [
        (code, text)
        for code, text in field.subfields
        if code in codes and not (code == "j" and is_on_shelf(text))
    ]
    named = parts.named_by(field, tags) if said else NOTHING
    scope = stated & named if named and is_placed(named, stated) else None
    if scope is None and tags.section != "main":
        scope = stated.section(tags.section)
    for code, text in said:
        place, status = f"{field.tag} ${code}", plain_term(text)
        if code == "3" and if_clean(text):
            continue
        if code == "j":
            is_sure = bool(_SURE_LOSS.fullmatch(status))
            evidence = Evidence(f'an {place} says "{text}"', scope, _risk_of(status), is_sure)
            is_main = tags.section == "main"
            unplaced = evidence._replace(is_sure=False)
            yield from placed(evidence, named, stated) if named or is_main else [unplaced]
        else:
            is_applied = code == "z" and not is_item
            # If neither the field nor its note names volumes, the note is at most a doubt.
            can_be_sure = bool(named) or any(map(str.isdigit, text))
            remark = Remark(text, place, code == "x", scope, tags.section, is_applied, can_be_sure)
            yield from judge_remark(remark, stated)
            if tags.section != "main" and risk_in(text) and MAIN_RUN.search(text):
                in_main = remark._replace(scope=None, section="main", is_applied=False)
                yield from judge_remark(in_main._replace(can_be_sure=False), stated)


@once_per_bib
def _bib_remarks(bib: Record) -> tuple[Remark, ...]:
    """Notes about the library's own set, which older catalogues keep on the bib."""
    texts = [(tag, text) for tag in LOCAL_NOTES for text in bib.subfields(tag, "a")]
    texts += [("500", text) for text in bib.subfields("500", "a") if _OUR_COPY.match(text)]
    return tuple(
        Remark(text, f"the bib's {tag}", tag != "500", can_be_sure=False)
        for tag, text in texts
        if SAYS_GONE.search(text) or volumes_in(text)
    )
