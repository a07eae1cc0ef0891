"""A short configuration for a library that is not UCLA, which sets aside all that is UCLA's."""

import json
import re
from collections.abc import Sequence

from sharedprint.errors import UsageError

# For each kind of export, its lines in the source's table.
_EXPORTS = {
    "voyager": """\
layout = "voyager"  # bibs, and separate holdings records with an 004
any_org_code = true
default_org_code = "main"  # the 003 for records that have none
changes = ["marc.exp.{yyyymmdd}.*"]
""",
    "alma": """\
layout = "alma"  # holdings inside the bib, each field with its holdings id in $8
changes = ["*_{yyyymmdd}_*_new*"]
deletes = ["*_{yyyymmdd}_*_delete*"]
# From your publishing profile: your own tags, the item field, and the marks of suppression.
# tags = { H52 = "852", H66 = "866", H83 = "583" }
# item_field = { tag = "876", holdings = "0", id = "a", status = "j", enumeration = "3" }
# suppression_marks = ["950$a=true", "952$e=true"]
""",
    "scsb": """\
layout = "scsb"  # holdings inside the bib, each field with its holdings id in $0
changes = ["*{yyyymmdd}*"]
""",
    "sequence": """\
layout = "sequence"  # each 852 followed by its fields, or each bib by its holdings records
changes = ["*{yyyymmdd}*"]
""",
    "sheet": """\
default_org_code = "main"
# Each spreadsheet lists all the holdings, so a row that is gone is deleted.
changes = []
full = ["holdings.{yyyymmdd}.*"]
""",
}
_NO_SYMBOL = """\
# Nothing is disclosed until a location has an OCLC symbol. Replace these two lines with:
#   [[locations]]
#   match = "*"
#   symbol = "XXUSP"
#   [symbols.XXUSP]
locations = []
symbols = {}
"""
# They ask for changes to a holdings leader, 007 or 008, which such an export does not have.
_NO_FIXED_FIELDS = """
# This export has no holdings leader, 007 or 008, so every LHR is given them.
[rules]
leader-repaired = "off"
007-supplied = "off"
008-supplied = "off"
"""
_TEMPLATE = """\
# Only what differs from sharedprint's defaults. `sharedprint init FILE` writes them all.

{symbols}
[sources.main]
{export}campus_symbol = "{campus_symbol}"  # your primary OCLC symbol
melvyl = false
connection = "catalogue_sftp"  # the Airflow SFTP Connection
folder = "."

[programs]
known = {programs}  # what 583 $f may say; with none, anything
required = []
reviews = {{}}
retain_until = {{}}

[papr]
ils = "{ils}"  # your system's name, for file names
{rules}
# The rest switches off tables that are UCLA's.
[melvyl]
shared_print_title = ""
shared_print_parts = {{}}

[retention.locations]
science_periodicals = []
science_reading_room = []
reading_room = []
periodicals = []
"""


def starter_text(layout: str, symbol: str, campus_symbol: str, programs: Sequence[str]) -> str:
    """With no shared print `symbol`, commitments go under the primary one."""
    for each in filter(None, (symbol, campus_symbol)):
        if not re.fullmatch("[A-Za-z0-9]{1,20}", each):
            raise UsageError(f"The symbol {each!r} may have only letters and digits.")
    symbol, campus_symbol = symbol.upper(), campus_symbol.upper()
    return _TEMPLATE.format(
        symbols=_symbols(symbol or campus_symbol, campus_symbol),
        export=_EXPORTS[layout],
        campus_symbol=campus_symbol,
        programs=json.dumps(list(programs), ensure_ascii=False),
        ils=layout if layout in ("voyager", "alma", "scsb") else "ils",
        rules="" if layout == "voyager" else _NO_FIXED_FIELDS,
    )


def _symbols(symbol: str, campus_symbol: str) -> str:
    if not symbol:
        return _NO_SYMBOL
    lines = [
        "# The OCLC symbol under which a location's commitments go. The first match wins.",
        f'[[locations]]\nmatch = "*"\nsymbol = "{symbol}"\n',
        f"[symbols.{symbol}]",
        'collection_id = ""  # OCLC\'s data sync collections; without them nothing is uploaded',
        'delete_collection_id = ""',
    ]
    if campus_symbol not in ("", symbol):
        lines.append(f"\n[symbols.{campus_symbol}]")
    if campus_symbol:
        lines.append("shared_print = false")
    return "\n".join(lines) + "\n"
