"""Commit one holdings record, unless it is not print, is promised already or could not be sent."""

from collections.abc import Sequence
from typing import NamedTuple

from sharedprint import collection
from sharedprint.collection import Shelf
from sharedprint.collection.evidence import NOT_PRINT
from sharedprint.config import Config
from sharedprint.disclosure.lhr import build_lhr, for_oclc
from sharedprint.disclosure.live_copies import LiveCopy
from sharedprint.disclosure.new_notes import (
    Choice,
    Refusal,
    Terms,
    commitment_note,
    owner_note,
    read_volumes,
    review_notes,
    with_fields,
)
from sharedprint.findings import Finding
from sharedprint.holdings import Coverage
from sharedprint.holdings.retention import translate
from sharedprint.marc import iso2709
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules import check_lhr


class Committed(NamedTuple):
    record: Record
    # True where the volumes were promised already, and only a review was added.
    is_review_only: bool
    # What the record will be warned of once it is exported again.
    warnings: list[str]


def commit(
    record: Record, copies: Sequence[LiveCopy], choice: Choice, terms: Terms, config: Config
) -> Committed:
    """`copies` is the record under each of its titles: a bound-with has several."""
    first = copies[0]
    shelf = _shelf(record, first, terms, config)
    volumes = _chosen_volumes(shelf, choice)
    _require_print(shelf, volumes)
    part = volumes.display() if choice.volumes else ""
    fields = review_notes(choice, terms, part, volumes)
    is_review_only = bool(fields and volumes and not volumes - shelf.promised)
    if not is_review_only:
        _require_unpromised(shelf, volumes)
        owner = owner_note(record, choice.owner, config.sources[first.source].campus_symbol)
        fields = [*owner, commitment_note(terms, part), *fields]
    changed = with_fields(record, fields)
    after = _shelf(changed, first, terms, config)
    findings = [each for copy in copies for each in _lhr_findings(after, copy, config)]
    if blocking := [each.message for each in findings if each.blocked_receivers(config.rules)]:
        raise Refusal(f"it would be blocked. {' '.join(dict.fromkeys(blocking)).rstrip('.')}")
    warnings = [each.message for each in findings if each.severity(config.rules) == "warning"]
    warnings += [f"It will not count as kept: {why}." for why in after.doubts_about(volumes)]
    return Committed(changed, is_review_only, list(dict.fromkeys(warnings)))


def _shelf(record: Record, copy: LiveCopy, terms: Terms, config: Config) -> Shelf:
    shelved = collection.Copy(
        copy.holdings_key,
        copy.holdings_id,
        record,
        copy.title().bib,
        copy.location_code,
        semicolon_is_gap=config.sources[copy.source].semicolon_is_gap,
    )
    return collection.read_shelf(shelved, config, terms.made_on)


def _chosen_volumes(shelf: Shelf, choice: Choice) -> Coverage:
    stated = shelf.held.coverage
    if not choice.volumes:
        if not stated and shelf.copy.record.leader[6] != "x":
            raise Refusal("it has no statement that can be read, so nothing says what is promised")
        return stated
    chosen = read_volumes(choice.volumes, "volumes")
    if not chosen & stated or chosen - stated.extent:
        raise Refusal(
            f'volumes "{choice.volumes}" is not within its statement, {shelf.held.statement}'
        )
    return stated & chosen


def _require_print(shelf: Shelf, volumes: Coverage) -> None:
    for each in shelf.evidence:
        if each.risk == NOT_PRINT and (each.volumes is None or each.volumes & volumes):
            raise Refusal(f"it {'is not' if each.is_sure else 'may not be'} print: {each.reason}")
    if volumes and not volumes & shelf.present:
        reasons = "; ".join(shelf.losses_among(volumes)) or "its record says that it is gone"
        raise Refusal(f"it is not on the shelf: {reasons}")


def _require_unpromised(shelf: Shelf, volumes: Coverage) -> None:
    """A promise that has ended may be made anew."""
    for promise in shelf.promises:
        is_unclear = bool(promise.doubt) or not promise.volumes
        if promise.last_day >= shelf.today and (is_unclear or promise.volumes & volumes):
            rest = "" if is_unclear else shelf.unpromised.display()
            advice = f"; to commit the rest, put {rest} in the column volumes" if rest else ""
            to_whom = f" to {' and '.join(promise.programs)}" if promise.programs else ""
            raise Refusal(f"it is already promised{to_whom}{advice}")


def _lhr_findings(shelf: Shelf, copy: LiveCopy, config: Config) -> list[Finding]:
    if copy.is_suppressed:
        raise Refusal("it would be blocked: it is suppressed")
    if not copy.symbol:
        raise Refusal("it would be blocked: no [[locations]] rule gives its location a symbol")
    try:
        iso2709.write(shelf.copy.record)
    except iso2709.TooLong as error:
        raise Refusal(f"it would be blocked: {error}") from None
    record, title = translate(shelf.copy.record, config.retention).record, copy.title()
    lhr = build_lhr(record, title, copy.placement(config, copy.symbol), copy.id_suffix)
    form = for_oclc(lhr.record, config)
    found = check_lhr(form, config, shelf.today, bib=title.bib, holdings=shelf.held)
    return [*shelf.held.findings, *shelf.policy.findings, *lhr.findings, *found]
