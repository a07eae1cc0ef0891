"""The former name of `source_files`, until its importers have moved."""

from sharedprint.warehouse.source_files import Role, files_by_id, find_files

__all__ = ["Role", "files_by_id", "find_files"]
