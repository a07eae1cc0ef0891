"""The tables, in layers. They are internal: analysts query the views in sql/.

raw     what arrived: files, loads, and every version of every record
checks  what the gate found in each load, and the findings that cataloguers have checked
stage   what each version says, read once when it is staged
live    the current state, derived from accepted loads and the configuration
answer  which title each record is, and what each title's copies keep
out     the LHRs and title summaries that the current state gives
ledger  what each receiver has been sent
"""

from sharedprint.warehouse.tables import answer, checks, ledger, live, out, raw, stage
from sharedprint.warehouse.tables.columns import metadata

__all__ = ["answer", "checks", "ledger", "live", "metadata", "out", "raw", "stage"]
