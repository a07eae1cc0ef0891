"""Decide which of a title's volumes are kept, in doubt, lacking, at risk or can be filled."""

from sharedprint.collection.comparison import Comparison
from sharedprint.collection.evidence import Evidence
from sharedprint.collection.fillers import Filler, Lack
from sharedprint.collection.items import Item
from sharedprint.collection.non_print import is_print
from sharedprint.collection.promised_run import PromisedRun, promised_run
from sharedprint.collection.shelf import Copy, Risk, Shelf, Stretch, read_shelf
from sharedprint.collection.title import Collection

__all__ = [
    "Collection",
    "Comparison",
    "Copy",
    "Evidence",
    "Filler",
    "Item",
    "Lack",
    "PromisedRun",
    "Risk",
    "Shelf",
    "Stretch",
    "is_print",
    "promised_run",
    "read_shelf",
]
