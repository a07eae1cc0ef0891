"""Local holdings records (LHRs), as OCLC and PAPR take them.

An LHR depends only on its inputs, and not on the source's 005, Leader/05 or staff notes: the
ledger compares bytes to decide whether a title must be sent again.
"""

from sharedprint.disclosure.lhr.building import (
    Lhr,
    Placement,
    Title,
    analysis_lhr,
    build_lhr,
    remainder_lhr,
)
from sharedprint.disclosure.lhr.oclc_forms import delete_lhr, for_oclc

__all__ = [
    "Lhr",
    "Placement",
    "Title",
    "analysis_lhr",
    "build_lhr",
    "delete_lhr",
    "for_oclc",
    "remainder_lhr",
]
