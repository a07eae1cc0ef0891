"""The former names, until their importers have moved."""

from sharedprint.disclosure.comparison import Comparison as Job
from sharedprint.disclosure.out_findings import add_findings

__all__ = ["Job", "add_findings"]
