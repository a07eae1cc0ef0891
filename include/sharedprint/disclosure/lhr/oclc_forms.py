"""Where OCLC's copy of an LHR differs from PAPR's."""

import re

from sharedprint.config import Config
from sharedprint.disclosure.lhr.data_fields import commits
from sharedprint.holdings.fields.actions import PERMANENT, plain_term
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.action_notes import yyyymmdd

_RETENTION_DATE = re.compile(rb"\x1fd([^\x1f]*)")


def for_oclc(lhr: Record, config: Config) -> Record:
    """The LHR with 583 $d in the configured form. What is not a date stays as catalogued."""
    if config.oclc.retention_date == "catalogued":
        return lhr
    values = [
        _RETENTION_DATE.sub(_numeric, value) if tag == "583" and commits(value) else value
        for tag, value in lhr.pairs()
    ]
    return Record(lhr.leader, list(lhr.tags), values)


def delete_lhr(lhr: Record) -> Record:
    """The LHR that OCLC has, marked deleted. It stays whole: what OCLC needs is unconfirmed."""
    return Record(f"{lhr.leader[:5]}d{lhr.leader[6:]}", list(lhr.tags), list(lhr.values))


def _numeric(subfield: re.Match[bytes]) -> bytes:
    text = subfield[1].decode()
    numeric = yyyymmdd(text) or (PERMANENT if plain_term(text) == PERMANENT else text)
    return f"\x1fd{numeric}".encode()
