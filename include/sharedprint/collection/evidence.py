"""Evidence that a copy's volumes are gone, damaged or not in print, and which ones it means."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.notes import in_only_series
from sharedprint.holdings.fields.review import is_placed
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.ranges.doubts import dates_conflict
from sharedprint.holdings.ranges.series import YEARS

# The reasons in the view at_risk.
MISSING, DAMAGED, WITHDRAWN = "volume missing", "volume damaged", "volume withdrawn"
NOT_PRINT, IN_DOUBT = "not print", "volume in doubt"
UNPLACED = ", and its place in the run is unknown"


class Evidence(NamedTuple):
    """One thing that the records say against a copy, or some of its volumes."""

    # A clause, such as "item 12 (v.3) is lost". It never has the words of a private note.
    reason: str
    # None stands for the whole copy.
    volumes: Coverage | None = None
    # Its reason in the view at_risk. Empty if the record is merely unclear.
    risk: str = ""
    # Sure evidence takes the volumes away. Any other puts them in doubt.
    is_sure: bool = False
    # A public note's words, to be passed on with the holdings.
    public_note: str = ""
    # The origin that is reported for a gap which this evidence causes.
    origin: str = "note"


def together(parts: Iterable[Coverage | None]) -> Coverage:
    """The union of sets that are numbered alike, in one pass."""
    held = [*filter(None, parts)]
    if len(held) > 1:
        return Coverage(chain.from_iterable(held))
    return held[0] if held else NOTHING


def placed(evidence: Evidence, named: Coverage, stated: Coverage) -> Iterator[Evidence]:
    """The evidence, narrowed to the stated volumes that it names.

    If it is not known which those are, it is a doubt about the whole copy.
    """
    named = in_only_series(named, stated)
    if not (named and stated and can_place(named, stated)) or dates_conflict(named, stated):
        yield evidence._replace(reason=evidence.reason + UNPLACED, volumes=None, is_sure=False)
        return
    yield evidence._replace(volumes=stated & named)
    yield from in_other_series(evidence, named, stated)


def can_place(named: Coverage, stated: Coverage) -> bool:
    """Under v.1-20, a bare "153" is more likely an issue's running number than v.153."""
    bare = Coverage(each for each in named if not each.caption and each.scheme.unit != YEARS)
    return is_placed(named, stated) and not any(
        series.spans[-1][0] > ours.spans[-1][1] and ours.caption
        for series in bare.in_terms_of(stated)
        for ours in stated
        if ours.scheme == series.scheme
    )


def in_other_series(evidence: Evidence, named: Coverage, stated: Coverage) -> Iterator[Evidence]:
    """With two series on the shelf, "v.3" may be the third volume of either."""
    namesakes = NOTHING
    for ours in stated:
        for series in named if ours.scheme.name and ours.scheme.unit != YEARS else ():
            if series.scheme == ours.scheme._replace(name=""):
                renamed = Coverage([replace(series, scheme=ours.scheme)])
                if not dates_conflict(renamed, stated):
                    namesakes |= stated & renamed
    if namesakes:
        reason = f"{evidence.reason}, and it is not said in which series"
        yield Evidence(reason, namesakes)


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."
