"""What a holdings record says is held, committed and missing."""

from sharedprint.holdings.fields.record import RecordHoldings, read_holdings
from sharedprint.holdings.fields.title import TitleHoldings, title_holdings
from sharedprint.holdings.notation.statement import Statement, parse_statement
from sharedprint.holdings.ranges.coverage import Coverage, Gap
from sharedprint.holdings.ranges.series_display import Run

__all__ = [
    "Coverage",
    "Gap",
    "RecordHoldings",
    "Run",
    "Statement",
    "TitleHoldings",
    "parse_statement",
    "read_holdings",
    "title_holdings",
]
