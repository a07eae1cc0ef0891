"""Warn of another library's holdings in one of our sources, which would be disclosed as ours."""

import re
from collections.abc import Mapping

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.findings import Rule
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.unchanged import add_load_findings

SYMBOL_FOREIGN = Rule(
    "symbol-foreign", "852 $a names a shared print symbol that is not one of the library's own."
)

# Libraries also keep their names and MARC codes in 852 $a. Shared print symbols end in SP.
_SHARED_PRINT_SYMBOL = re.compile(r"[A-Z0-9@#$]{2,6}SP")


def note_foreign_symbols(
    connection: Connection, config: Config, load: Load, symbols: Mapping[str, int]
) -> None:
    """One warning for each symbol, on the first version in the load that has it."""
    if config.sources[load.source].partner:
        return
    own = {symbol.upper() for symbol in config.symbols}
    first: dict[str, int] = {}
    for text, version_id in sorted(symbols.items(), key=lambda each: each[1]):
        symbol = text.strip().upper()
        if _SHARED_PRINT_SYMBOL.fullmatch(symbol) and symbol not in own:
            first.setdefault(symbol, version_id)
    for symbol, version_id in first.items():
        message = (
            f"This is the load's first record with 852 $a {symbol}. Such records are disclosed"
            " under your symbol; if they are a partner's, load them into a source with"
            " partner = true."
        )
        add_load_findings(connection, [(version_id, SYMBOL_FOREIGN.finding(message, symbol))])
