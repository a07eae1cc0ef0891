"""What a holdings record says is held, committed and missing."""

from sharedprint.holdings.coverage import Coverage, Gap
from sharedprint.holdings.display import Run
from sharedprint.holdings.record import RecordHoldings, read_holdings
from sharedprint.holdings.statement import Statement, parse_statement
from sharedprint.holdings.title import TitleHoldings, title_holdings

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
