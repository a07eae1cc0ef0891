"""A title's committed holdings at one symbol, taken together."""

from collections.abc import Sequence
from typing import NamedTuple

from sharedprint.holdings.fields.record import HoldingsStatus, RecordHoldings, gap_set, gaps_of
from sharedprint.holdings.ranges.coverage import Coverage, Gap, unite
from sharedprint.holdings.ranges.doubts import doubts_about
from sharedprint.holdings.ranges.series import YEARS

BEST_TO_WORST: tuple[HoldingsStatus, ...] = ("absent", "clean", "warned", "refused")


class TitleHoldings(NamedTuple):
    coverage: Coverage
    gaps: list[Gap]
    status: HoldingsStatus


def title_holdings(parts: Sequence[RecordHoldings]) -> TitleHoldings:
    """One copy fills another's gap, and what lies between two copies is a gap."""
    status = max((part.status for part in parts), key=BEST_TO_WORST.index, default=BEST_TO_WORST[0])
    coverage = unite([part.committed for part in parts])
    causes = [gap for part in parts for gap in part.committed_gaps]
    missing = unite([coverage.lacking(), gap_set(causes)])
    # One copy's gaps carry their own doubts. With more, an unclear copy may fill any gap.
    in_doubt = False
    if len(parts) > 1:
        in_doubt = status in ("warned", "refused") or any(part.is_legacy for part in parts)
        in_doubt |= not all(one.committed.is_comparable(parts[0].committed) for one in parts)
        in_doubt |= any(doubts_about(series) for series in coverage)
        missing = _unfilled(missing, coverage, parts)
    return TitleHoldings(coverage, gaps_of(missing, causes, needs_review=in_doubt), status)


def _unfilled(missing: Coverage, coverage: Coverage, parts: Sequence[RecordHoldings]) -> Coverage:
    """What is still missing once every copy is counted, whether it goes by year or by volume."""
    years = Coverage(series for series in coverage if series.scheme.unit == YEARS)
    volumes = Coverage(series for series in coverage if series.scheme.unit != YEARS)
    held = [*coverage]
    for part in parts:
        held += [*part.committed.in_terms_of(years), *part.committed.in_terms_of(volumes)]
    schemes = {series.scheme for series in missing}
    return missing - Coverage(series for series in held if series.scheme in schemes)
