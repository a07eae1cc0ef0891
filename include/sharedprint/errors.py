"""Failures that are told to the user in one sentence, with no traceback."""


class SharedPrintError(Exception):
    """The work could not be done. The command line exits with 1."""


class UsageError(SharedPrintError):
    """The request or the configuration is wrong, so a retry cannot help. Exits with 2."""


class Busy(SharedPrintError):
    """Another step holds a lock, and the caller asked not to wait. Nothing was done."""
