"""The former names, until their importers have moved."""

from sharedprint.disclosure.batch_draft import BatchDraft as Draft
from sharedprint.disclosure.entries import digest_of

__all__ = ["Draft", "digest_of"]
