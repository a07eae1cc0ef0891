"""Weigh the evidence on one copy: which volumes it keeps on a given day, and which are in doubt."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from sharedprint.collection.evidence import (
    MISSING,
    NOT_PRINT,
    UNPLACED,
    Evidence,
    sentence,
    together,
)
from sharedprint.collection.extent import evidence_of_extent
from sharedprint.collection.items import Item, evidence_of_items
from sharedprint.collection.lookup import Lookup
from sharedprint.collection.losses import evidence_of_loss
from sharedprint.collection.non_print import evidence_of_form
from sharedprint.collection.promise_doubts import evidence_against_promises
from sharedprint.collection.shelving import Shelving
from sharedprint.collection.wrong_title import evidence_of_title
from sharedprint.config import Config
from sharedprint.holdings import Coverage, Gap, RecordHoldings, Run, read_holdings
from sharedprint.holdings.fields.promises import Promise, Review, read_promises, read_reviews
from sharedprint.holdings.fields.record import committed_under, gap_set, gaps_of
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.retention import Policy, read_policy
from sharedprint.marc.record import Record

State = Literal["kept", "doubtful", "lacking", "unpromised"]

# How long before its end a promise is "about to expire".
RENEWAL_NOTICE = timedelta(days=365)


class Copy(NamedTuple):
    """One holdings record under one title, with its bib, its items and its status."""

    key: str
    # How messages name it, such as "ucla holdings 11 at sr".
    name: str
    record: Record
    bib: Record | None = None
    location_code: str = ""
    symbol: str | None = None
    is_suppressed: bool = False
    # Whether this is a later title of a bound-with, whose statement is that of the first.
    is_bound_with: bool = False
    # Why the copy may be of another title, as a clause.
    identity_doubt: str = ""
    items: Sequence[Item] = ()
    semicolon_is_gap: bool = False


class Stretch(NamedTuple):
    """Consecutive volumes that are all in one state."""

    state: State
    span: Run | Gap
    reason: str = ""


class Risk(NamedTuple):
    reason: str
    detail: str


class _Reading(NamedTuple):
    """What a copy's records say, whatever the day."""

    policy: Policy
    promises: list[Promise]
    evidence: list[Evidence]


class Shelf:
    """A copy as it stands on one day. Every set of volumes is numbered as its statement is."""

    def __init__(
        self,
        copy: Copy,
        config: Config,
        today: date,
        held: RecordHoldings,
        reading: _Reading | None = None,
    ) -> None:
        self.copy, self.today, self.held = copy, today, held
        self._config, self._reading = config, reading or _read(copy, config, held)
        self.policy, self.promises, evidence = self._reading
        self.in_force = [promise for promise in self.promises if promise.is_in_force(today)]
        self.evidence = [*evidence]
        if self.promises:
            self.evidence += evidence_against_promises(copy.record, self.promises, config, today)
        self.evidence += self._evidence_of_status()
        self.doubts: list[Evidence] = []
        self.losses: list[Evidence] = []
        # The stated volumes, less those that are surely gone or not in print.
        self.present = held.coverage
        self.is_print = True
        self._weigh_evidence()
        if not self.promises:
            # Most copies have none, which settles these cached properties.
            self.promised = self.kept = self.doubtful = NOTHING
            self.unpromised = self.present

    def on(self, day: date) -> "Shelf":
        """The same copy on another day, without reading its records again."""
        return Shelf(self.copy, self._config, day, self.held, self._reading)

    @property
    def is_committed(self) -> bool:
        """Whether it has a promise, even one that has ended."""
        return bool(self.promises)

    @property
    def is_unread(self) -> bool:
        """Whether its statement or a 583 $3 is unclear, so that it may have more than was read."""
        is_unclear = self.held.status in ("warned", "refused") or not self.held.coverage
        return is_unclear or any(not promise.volumes for promise in self.in_force)

    @cached_property
    def reviews(self) -> list[Review]:
        return read_reviews(self.copy.record)

    @cached_property
    def promised(self) -> Coverage:
        """What is present, and under a promise in force."""
        return self.present & together(promise.volumes for promise in self.in_force)

    @cached_property
    def kept(self) -> Coverage:
        """What is present under a clear promise in force, with no doubt about it."""
        if not self.in_force:
            return NOTHING
        sure = together(promise.volumes for promise in self.in_force if not promise.doubt)
        return (self.present & sure) - self._volumes_of(self.doubts)

    @cached_property
    def doubtful(self) -> Coverage:
        """What is present and was promised, but is not surely kept."""
        return (self.present & self._volumes_of(self._promise_doubts, self.promised)) - self.kept

    @cached_property
    def unpromised(self) -> Coverage:
        """What is present under no promise in force. Where one has ended, it is doubtful too."""
        return self.present - self.promised

    @cached_property
    def spare(self) -> Coverage:
        """What is surely on the shelf and under no promise."""
        return self.unpromised - self.doubtful - self._volumes_of(self.doubts)

    @cached_property
    def changes_on(self) -> date | None:
        """The next day on which a promise begins, comes up for renewal, or has ended."""
        days = [promise.first_day for promise in self.promises]
        for promise in self.promises:
            if promise.last_day < date.max:
                days += [_renewal_day(promise), promise.last_day + timedelta(days=1)]
        return min((day for day in days if day > self.today), default=None)

    def under(self, promises: Sequence[Promise]) -> RecordHoldings:
        """The record's holdings under these promises, with what is surely gone as gaps."""
        part = self.held
        if len(promises) < len(self.promises):
            part = committed_under(part, [promise.materials for promise in promises])
        if not (gone := part.committed - self.present):
            return part
        causes = part.committed_gaps + gone.as_gaps("note", needs_review=part.status != "clean")
        lost = gone & self._volumes_of(self.losses)
        left = part.committed - gone
        missing = gap_set(part.committed_gaps) | lost | (gone & left.extent)
        gaps = gaps_of(missing, causes, needs_review=False)
        return replace(part, committed=left, committed_gaps=gaps)

    def doubts_about(self, volumes: Coverage) -> list[str]:
        """Why these volumes of the copy are not surely kept, or not surely there."""
        whole = [each.reason for each in self._all_doubts if each.volumes is None]
        return [*dict.fromkeys(whole + _reasons(self._doubt_lookup, volumes))]

    def losses_among(self, volumes: Coverage) -> list[str]:
        """Why these volumes of the statement are not on the shelf in print."""
        return [*dict.fromkeys(_reasons(self._loss_lookup, volumes))]

    def stretches(self) -> list[Stretch]:
        gone = self.held.coverage - self.present
        found = [Stretch("kept", run) for run in self.kept.runs]
        found += [Stretch("unpromised", run) for run in (self.unpromised - self.doubtful).runs]
        for piece in pieces_of(self.doubtful):
            found += stretches_of("doubtful", piece, self.doubts_about(piece))
        found += [Stretch("lacking", gap) for gap in self.held.gaps]
        for gap in gone.as_gaps("note") if self.is_print else ():
            found.append(Stretch("lacking", gap, "; ".join(self.losses_among(gap.coverage))))
        return found

    def risks(self) -> list[Risk]:
        """What endangers the copy's promises."""
        if not self.promises:
            return []
        found = [*self._risks_to_volumes(), *self._risks_of_ending()]
        if self.policy.is_permanent is False:
            words = (self.policy.general_retention, self.policy.specific_retention)
            detail = f'The retention policy is "{", ".join(filter(None, words))}".'
            found.append(Risk("retention policy contradicts", detail))
        return [*dict.fromkeys(found)]

    def _weigh_evidence(self) -> None:
        """Sure evidence takes volumes away. The rest becomes doubts."""
        sure = []
        for each in self.evidence:
            if each.is_sure:
                sure.append(each)
            elif each.volumes is None or each.volumes:
                self.doubts.append(each)
        if sure:
            self.losses = [each for each in sure if each.risk != NOT_PRINT]
            self.present -= self._volumes_of(sure)
            if other_forms := [each for each in sure if each.risk == NOT_PRINT]:
                self.is_print = bool(self.held.coverage - self._volumes_of(other_forms))

    def _evidence_of_status(self) -> Iterator[Evidence]:
        if self.copy.identity_doubt:
            yield Evidence(self.copy.identity_doubt)
        if self.policy.is_permanent is False:
            yield Evidence("its retention policy is not permanent, so it may be gone")
        if self.copy.is_suppressed:
            yield Evidence("it is suppressed")
        if self.copy.is_bound_with:
            yield Evidence("it is bound with another title, which its statement may mean")

    def _volumes_of(self, evidence: Sequence[Evidence], more: Coverage = NOTHING) -> Coverage:
        """The volumes that any of the evidence is about, together with `more`."""
        if not evidence:
            return more
        named = [each.volumes for each in evidence]
        return self.held.coverage if None in named else together([more, *named])

    @cached_property
    def _promise_doubts(self) -> list[Evidence]:
        """Doubts about volumes whose only promises are unclear, expired or yet to begin."""
        sound = together(promise.volumes for promise in self.in_force if not promise.doubt)
        doubts = []
        for promise in self.promises:
            if promise.last_day < self.today:
                reason = f"its commitment has expired ({promise.end or promise.retain_until})"
            elif promise.first_day > self.today:
                reason = f"its commitment does not begin until {promise.first_day}"
            else:
                reason = promise.doubt
            if reason and (left := (promise.volumes or self.held.coverage) - sound):
                doubts.append(Evidence(reason, left))
        return doubts

    @cached_property
    def _all_doubts(self) -> list[Evidence]:
        return self.doubts + self._promise_doubts

    @cached_property
    def _doubt_lookup(self) -> Lookup[Evidence]:
        return lookup_of(self._all_doubts)

    @cached_property
    def _loss_lookup(self) -> Lookup[Evidence]:
        return lookup_of(each for each in self.evidence if each.is_sure)

    def _risks_to_volumes(self) -> Iterator[Risk]:
        committed = self.held.committed
        for each in self.evidence:
            # Evidence is no risk if it is surely about volumes that were never promised.
            is_placed = each.volumes if each.origin != "note" else each.volumes is not None
            if each.risk and not (
                is_placed and committed and not committed & together([each.volumes])
            ):
                yield Risk(each.risk, sentence(each.reason.removesuffix(UNPLACED)))
        # A gap in the statement itself was never promised, and missing issues are routine.
        for gap in self.held.committed_gaps:
            if gap.origin == "note" and gap.level != "issue":
                detail = (
                    f"A note says that {gap.text} is missing, though the statement includes it."
                )
                yield Risk(MISSING, detail + " This was read with a doubt." * gap.needs_review)

    def _risks_of_ending(self) -> Iterator[Risk]:
        """A promise that ends is no risk if longer ones cover all its volumes."""
        ending = [promise for promise in self.promises if _renewal_day(promise) <= self.today]
        for promise in ending:
            later = [each for each in self.in_force if each.last_day > promise.last_day]
            left = promise.volumes - together(each.volumes for each in later)
            if left or not (promise.volumes or later):
                reason = "expired" if promise.last_day < self.today else "about to expire"
                what = f" to {left.display()}" if left and left != self.held.committed else ""
                last_day = promise.end or promise.retain_until
                yield Risk(reason, f"The last day of the commitment{what} is {last_day}.")


def read_shelf(
    copy: Copy, config: Config, today: date, held: RecordHoldings | None = None
) -> Shelf:
    """`held` saves reading the record again, for a caller that has done so."""
    held = held or read_holdings(copy.record, semicolon_is_gap=copy.semicolon_is_gap)
    return Shelf(copy, config, today, held)


def _read(copy: Copy, config: Config, held: RecordHoldings) -> _Reading:
    record, bib, stated = copy.record, copy.bib, held.coverage
    shelving = Shelving(record)
    policy = read_policy(record, config.retention)
    phrases = config.programs.retention_phrases
    evidence = [
        *evidence_of_form(record, shelving, bib, copy.location_code, stated, config),
        *evidence_of_items(record, copy.items, stated),
        *evidence_of_loss(record, bib, held),
        *evidence_of_extent(record, shelving, bib, held, policy),
        *evidence_of_title(record, bib, stated),
    ]
    promises = read_promises(record, held, phrases)
    return _Reading(policy, promises, evidence)


def pieces_of(volumes: Coverage) -> Iterator[Coverage]:
    """Each unbroken run as a set of its own."""
    return (Coverage([series.holding([span])]) for series in volumes for span in series.spans)


def stretches_of(state: State, piece: Coverage, reasons: Sequence[str]) -> list[Stretch]:
    return [Stretch(state, run, "; ".join(reasons)) for run in piece.listed().runs]


def lookup_of(evidence: Iterable[Evidence]) -> Lookup[Evidence]:
    return Lookup(
        (series.scheme, span, each)
        for each in evidence
        for series in each.volumes or ()
        for span in series.spans
    )


def _reasons(lookup: Lookup[Evidence], volumes: Coverage) -> list[str]:
    return [
        each.reason
        for series in volumes
        for span in series.spans
        for _, each in lookup.meeting(series.scheme, span)
    ]


def _renewal_day(promise: Promise) -> date:
    if promise.last_day == date.max:
        return date.max
    return max(promise.last_day, date.min + RENEWAL_NOTICE) - RENEWAL_NOTICE
