"""Where OCLC's copy of an LHR differs from PAPR's."""

import re

from sharedprint.config import Config
from sharedprint.disclosure.lhr.data_fields import commits
from sharedprint.holdings.fields.actions import read_action_note
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.commitments import end_date_for_oclc

_RETENTION_DATE = re.compile(rb"\x1fd([^\x1f]*)")


def for_oclc(lhr: Record, config: Config) -> Record:
    """The LHR with 583 $d in the configured form. What cannot be read stays as catalogued."""
    values = [
        _with_end_date(value, config) if tag == "583" and commits(value) else value
        for tag, value in lhr.pairs()
    ]
    return Record(lhr.leader, list(lhr.tags), values)


def delete_lhr(lhr: Record) -> Record:
    """The LHR that OCLC has, marked deleted. It stays whole: what OCLC needs is unconfirmed."""
    return Record(f"{lhr.leader[:5]}d{lhr.leader[6:]}", list(lhr.tags), list(lhr.values))


def _with_end_date(commitment: bytes, config: Config) -> bytes:
    made_on = read_action_note(commitment).action_date

    def rewrite(subfield: re.Match[bytes]) -> bytes:
        text = subfield[1].decode()
        return f"\x1fd{end_date_for_oclc(text, made_on, config)}".encode()

    return _RETENTION_DATE.sub(rewrite, commitment)
