"""Unfold holdings that come inside a bib, or follow it, into ordinary records."""

from sharedprint.marc.layouts.items import EmbeddedItem
from sharedprint.marc.layouts.suppression import is_marked_suppressed
from sharedprint.marc.layouts.unfolding import Unfolded, unfold, with_layout_findings

__all__ = ["EmbeddedItem", "Unfolded", "is_marked_suppressed", "unfold", "with_layout_findings"]
