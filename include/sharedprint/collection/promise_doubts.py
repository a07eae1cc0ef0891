"""Evidence that a commitment ends sooner than it seems to, or is another institution's."""

from collections.abc import Iterator, Sequence
from datetime import date

from sharedprint.collection.evidence import Evidence, together
from sharedprint.collection.note_words import GIVES_A_TERM
from sharedprint.config import Config
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.actions import COMMITTED, action_notes
from sharedprint.holdings.fields.promises import Promise
from sharedprint.marc.record import Record


def evidence_against_promises(
    record: Record, promises: Sequence[Promise], config: Config, today: date
) -> Iterator[Evidence]:
    """`promises` are the record's own, in the order of its 583s."""
    if len(promises) > 1:
        yield from _of_shortened(promises, today)
    if all(promise.retain_until for promise in promises) and not record.subfields("583", "5"):
        return
    notes = [note for note in action_notes(record) if note.action == COMMITTED]
    doubted: list[tuple[str, Promise]] = []
    sound = Coverage()
    for note, promise in zip(notes, promises, strict=True):
        remarks = (
            *note.field.get_subfields("z", "x", "e", "i"),
            *record.subfields("852", "z"),
            *record.subfields("852", "x"),
        )
        if not promise.retain_until and any(map(GIVES_A_TERM.search, remarks)):
            doubted.append(("its commitment has no 583 $d, but a note sets a term", promise))
        elif _is_anothers(note.field.get("5") or "", record, config):
            doubted.append(("its 583 $5 gives the commitment to another institution", promise))
        elif promise.is_in_force(today):
            sound |= promise.volumes
    yield from (Evidence(reason, promise.volumes - sound) for reason, promise in doubted)


def _of_shortened(promises: Sequence[Promise], today: date) -> Iterator[Evidence]:
    """A newer promise to a program, now expired, may have replaced an older and longer one."""
    live = [each for each in promises if each.is_in_force(today)]
    for ended in (promise for promise in promises if promise.last_day < today):
        older = [
            each
            for each in live
            if date.min < each.first_day < ended.first_day and each.programs == ended.programs
        ]
        left = ended.volumes & _volumes_of(older)
        if left := left - _volumes_of([each for each in live if each not in older]):
            yield Evidence("a later commitment to the same program has expired", left)


def _volumes_of(promises: Sequence[Promise]) -> Coverage:
    return together(promise.volumes for promise in promises)


def _is_anothers(code: str, record: Record, config: Config) -> bool:
    """Whether a 583 $5 names another institution.

    A library has many codes, so this is judged only if the record's 003 and 852 $a agree.
    """
    if not code or record.org_code not in record.subfields("852", "a"):
        return False
    ours = {record.org_code, *config.symbols}
    for source in config.sources.values():
        ours |= {source.campus_symbol, *source.org_codes, *source.org_codes.values()}
    return _institution(code) not in map(_institution, ours)


def _institution(code: str) -> str:
    """CLU-M is a branch of CLU."""
    return code.strip(" .").upper().removeprefix("US-").partition("-")[0]
