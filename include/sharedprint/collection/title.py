"""Combine the copies of one title: all of them, or those of one symbol or library."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property

from sharedprint.collection import comparison, numbering
from sharedprint.collection.evidence import DAMAGED, Evidence, together
from sharedprint.collection.fillers import Filler, Lack, Wants
from sharedprint.collection.lookup import Lookup
from sharedprint.collection.shelf import Shelf, Stretch, pieces_of, stretches_of
from sharedprint.holdings import Coverage, Gap, TitleHoldings, title_holdings
from sharedprint.holdings.fields.record import gap_set, gaps_of, in_order
from sharedprint.holdings.ranges.coverage import NOTHING, unite


class Collection:
    """A volume is kept if any one copy keeps it."""

    def __init__(self, shelves: Iterable[Shelf]) -> None:
        self.shelves = [*shelves]

    @cached_property
    def kept(self) -> Coverage:
        return _united(shelf.kept for shelf in self.shelves)

    @cached_property
    def doubtful(self) -> Coverage:
        return _united(shelf.doubtful for shelf in self.shelves) - self.kept

    @cached_property
    def promised(self) -> Coverage:
        return _united(shelf.promised for shelf in self.shelves)

    @cached_property
    def unpromised(self) -> Coverage:
        return _united(shelf.unpromised for shelf in self.shelves) - self.kept - self.doubtful

    @property
    def changes_on(self) -> date | None:
        return min(filter(None, (shelf.changes_on for shelf in self.shelves)), default=None)

    @cached_property
    def run(self) -> TitleHoldings:
        """The print volumes under promises in force, and the gaps between them."""
        promising = [shelf for shelf in self.shelves if shelf.in_force and shelf.is_print]
        return title_holdings([shelf.under(shelf.in_force) for shelf in promising])

    @cached_property
    def lacks(self) -> list[Lack]:
        """The gaps in the promised run, each with its cause."""
        gaps = self.run.gaps
        lost = gaps and self._by_item([each for shelf in self.shelves for each in shelf.losses])
        if not lost:
            return [Lack(gap, gap.origin) for gap in gaps]
        noted = gap_set([gap for gap in gaps if gap.origin == "note"])
        origins: dict[Gap, str] = {}
        for origin, volumes in lost.items():
            origins |= dict.fromkeys(gaps_of(noted & volumes, gaps, needs_review=False), origin)
            noted -= volumes
        rest = [gap for gap in gaps if gap.origin != "note"]
        rest += gaps_of(noted, gaps, needs_review=False)
        ordered = in_order([*rest, *origins], self.run.coverage)
        return [Lack(gap, origins.get(gap, gap.origin)) for gap in ordered]

    def stretches(self) -> list[Stretch]:
        """A stretch that is lacking from the promised run may also be held with no promise."""
        found = [Stretch("kept", run) for run in self.kept.runs]
        found += self._doubtful_stretches() if self.doubtful else ()
        found += [Stretch("lacking", lack.gap, lack.origin) for lack in self.lacks]
        return found + [Stretch("unpromised", run) for run in self.unpromised.runs]

    def fillers(self, shelves: Sequence[Shelf]) -> list[Filler]:
        """What these copies hold, with no promise in force, of what this collection lacks."""
        others = [shelf for shelf in shelves if shelf.unpromised]
        if not others or not (lacks := self.lacks + self._damaged()):
            return []
        has_series = self.has_several_series or numbering.has_several_series(shelves)
        wants = Wants(lacks, self.run.coverage, has_series=has_series)
        return [filler for shelf in others for filler in wants.filled_by(shelf)]

    def compare(self, statement: str, faults: Sequence[str] = ()) -> comparison.Comparison:
        """The answer to an offer of these volumes."""
        return comparison.compare(
            self.shelves, statement, faults, has_series=self.has_several_series
        )

    @cached_property
    def has_several_series(self) -> bool:
        """Whether the title's numbering began again, by any copy's statement or bib."""
        return numbering.has_several_series(self.shelves)

    def _doubtful_stretches(self) -> Iterator[Stretch]:
        """Each with the reasons of every copy that has a part of it."""
        reasons = Lookup(
            (series.scheme, span, reason)
            for shelf in self.shelves
            for piece in pieces_of(shelf.doubtful)
            for reason in shelf.doubts_about(piece)
            for series in piece.in_terms_of(self.doubtful)
            for span in series.spans
        )
        for piece in pieces_of(self.doubtful):
            met = (why for each in piece for _, why in reasons.meeting(each.scheme, each.spans[0]))
            yield from stretches_of("doubtful", piece, [*dict.fromkeys(met)])

    def _damaged(self) -> list[Lack]:
        """Damaged items are no gap, but are worth replacing unless another copy is sound."""
        found = [each for shelf in self.shelves for each in shelf.doubts if each.risk == DAMAGED]
        return [
            Lack(gap, origin)
            for origin, volumes in self._by_item(found).items()
            for gap in ((self.promised & volumes) - self.kept).as_gaps("note")
        ]

    @staticmethod
    def _by_item(evidence: Sequence[Evidence]) -> dict[str, Coverage]:
        grouped = defaultdict(list)
        for each in evidence:
            if each.origin != "note":
                grouped[each.origin].append(each.volumes)
        return {origin: together(parts) for origin, parts in sorted(grouped.items())}


def _united(parts: Iterable[Coverage]) -> Coverage:
    held = [*filter(None, parts)]
    return unite(held) if held else NOTHING
