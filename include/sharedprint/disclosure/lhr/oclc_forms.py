"""Where OCLC's copy of an LHR differs from PAPR's."""

from functools import lru_cache

from pymarc import Subfield

from sharedprint.config import Config
from sharedprint.holdings.actions import COMMITTED, PERMANENT, plain_term, read_date
from sharedprint.marc.record import Record, decode_field, encode_field


def for_oclc(lhr: Record, config: Config) -> Record:
    """The LHR with 583 $d in the configured form. What is not a date stays as catalogued."""
    if config.oclc.retention_date == "catalogued":
        return lhr
    values = [
        _with_numeric_retention_date(value) if tag == "583" else value
        for tag, value in zip(lhr.tags, lhr.values, strict=True)
    ]
    return Record(lhr.leader, list(lhr.tags), values)


def delete_lhr(lhr: Record) -> Record:
    """The LHR that OCLC has, marked deleted. It stays whole: what OCLC needs is unconfirmed."""
    return Record(f"{lhr.leader[:5]}d{lhr.leader[6:]}", list(lhr.tags), list(lhr.values))


@lru_cache(maxsize=4096)
def _with_numeric_retention_date(value: bytes) -> bytes:
    field = decode_field("583", value)
    if COMMITTED not in field.get_subfields("a"):
        return value
    field.subfields = [
        Subfield(code, _numeric(text) if code == "d" else text) for code, text in field.subfields
    ]
    return encode_field(field)


def _numeric(text: str) -> str:
    if day := read_date(text):
        return day.isoformat().replace("-", "")
    return PERMANENT if plain_term(text) == PERMANENT else text
