"""Unfold holdings that come inside a bib, or follow it, into ordinary records."""

from sharedprint.marc.layouts.items import EmbeddedItem
from sharedprint.marc.layouts.strays import check_bib
from sharedprint.marc.layouts.suppression import is_marked_suppressed
from sharedprint.marc.layouts.unfolding import Unfolded, unfold

__all__ = ["EmbeddedItem", "Unfolded", "check_bib", "is_marked_suppressed", "unfold"]
