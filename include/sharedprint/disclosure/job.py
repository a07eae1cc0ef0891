"""The former names, until their importers have moved."""

from sharedprint.disclosure.out_findings import add_findings

__all__ = ["add_findings"]
