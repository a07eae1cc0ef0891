"""Find titles as in Connexion: `in:` ISSN, `no:` OCLC number, `l4:` symbol, or title words."""

import heapq
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, text

from sharedprint.errors import SharedPrintError
from sharedprint.marc.identifiers import normalize_issn, normalize_oclc_number
from sharedprint.warehouse.database import is_postgresql
from sharedprint.warehouse.identities import NAMES_THIS_TITLE

MAX_TERM_LENGTH = 500

_LABEL = re.compile(r"(?:^|\s+(?:and\s+)?)(in|no|l4|ti)\s*[:=]\s*", re.IGNORECASE)
_ISSN_SHAPE = re.compile(r"(?:issn:?\s*)?[0-9]{4}\W{0,3}[0-9]{3}[0-9x]", re.IGNORECASE)
_ELISION = re.compile(r"['’ʼ](?=\w\w)")
# Letters that Unicode does not take apart, as a keyboard without them spells them.
_PLAIN_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}
    | dict.fromkeys("'’ʻʼʹʺ", "")
)

_BY_NUMBER = f"""
SELECT bib_key FROM live_identifier
WHERE value = :{{name}} AND NOT is_partner AND {NAMES_THIS_TITLE}
"""
_BIBS_BY_LABEL = {
    "in": _BY_NUMBER,
    "no": _BY_NUMBER,
    "l4": "SELECT bib_key FROM live_holdings WHERE is_committed AND UPPER(symbol) = :{name}",
}

_DESCRIBE = text("""
SELECT bib_key, source, bib_id, title, issn, oclc_number FROM live_title WHERE bib_key IN :keys
UNION ALL
SELECT bib_key, source, bib_id, NULL, issn, oclc_number FROM live_holdings WHERE bib_key IN :keys
""").bindparams(bindparam("keys", expanding=True))
_KEYS_PER_QUERY = 500


class BadSearch(SharedPrintError):
    """The term can match nothing, and the message says why."""


class FoundBib(NamedTuple):
    """A bib; or, for holdings whose bib has not arrived, what they say of it."""

    title_key: str
    bib_key: str
    title: str | None
    issn: str | None
    oclc_number: str | None
    source: str
    bib_id: str | None


class _Clause(NamedTuple):
    label: str
    value: str


def search(connection: Connection, term: str, limit: int = 50, offset: int = 0) -> list[FoundBib]:
    """A page of the bibs that meet every part of the term, in order of title."""
    found: dict[str, str] = {}
    for clauses in _readings(term):
        found |= _titles(connection, clauses)
    # A title that is just what was typed comes first, or "Nature" would be pages down.
    typed = _fold(_LABEL.sub(" ", term))
    first = heapq.nsmallest(
        offset + limit,
        found,
        key=lambda key: (found[key] != typed, not found[key], found[key], key),
    )[offset:]
    pages = (first[at : at + _KEYS_PER_QUERY] for at in range(0, len(first), _KEYS_PER_QUERY))
    return [match for page in pages for match in _describe(connection, page)]


def _readings(term: str) -> list[list[_Clause]]:
    """What the term may mean. With no label, 1984 may be a title or an OCLC number."""
    if len(term) > MAX_TERM_LENGTH:
        raise BadSearch(f"A search may have at most {MAX_TERM_LENGTH} characters.")
    term = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFKC", term))
    term = term.strip(' "“”')
    before, *parts = _LABEL.split(term)
    as_words = [[_Clause("ti", words)]] if (words := _fold(term)) else []
    if not parts:
        numbers = {"in": _issn(term), "no": normalize_oclc_number(term.lstrip("#*"))}
        return as_words + [[_Clause(label, value)] for label, value in numbers.items() if value]
    pairs = [("ti", before)] if before else []
    pairs += zip(parts[::2], parts[1::2], strict=True)
    try:
        return [[_clause(label.lower(), value.strip(' "“”')) for label, value in pairs]]
    except BadSearch:
        if before:  # A title such as "Yes or no: a review".
            return as_words
        raise


def _issn(value: str) -> str | None:
    return normalize_issn(value) if _ISSN_SHAPE.fullmatch(value) else None


def _clause(label: str, value: str) -> _Clause:
    normalized, expected = {
        "in": (normalize_issn(value), "a valid ISSN"),
        "no": (normalize_oclc_number(value.lstrip("#*")), "an OCLC number"),
        "l4": (value.upper(), "an OCLC symbol"),
        "ti": (_fold(value), "a word of a title"),
    }[label]
    if not normalized:
        raise BadSearch(f"No title matches, as {value!r} after {label}: is not {expected}.")
    return _Clause(label, normalized)


def _fold(title: str) -> str:
    """Words without case, accents or punctuation."""
    title = title.casefold().translate(_PLAIN_LETTERS)
    if not title.isascii():
        letters = unicodedata.normalize("NFKD", title)
        title = "".join(c for c in letters if not unicodedata.combining(c)).translate(
            _PLAIN_LETTERS
        )
    return " ".join(re.findall(r"[^\W_]+", title))


def _titles(connection: Connection, clauses: Sequence[_Clause]) -> dict[str, str]:
    """The folded title of each bib that meets every clause."""
    words = [word for label, value in clauses if label == "ti" for word in value.split()]
    numbers = {f"value{n}": clause for n, clause in enumerate(clauses) if clause.label != "ti"}
    if numbers:
        bibs = " INTERSECT ".join(
            f"SELECT bib_key FROM ({_BIBS_BY_LABEL[clause.label].format(name=name)}) AS {name}"
            for name, clause in numbers.items()
        )
        query = f"""
            SELECT bib_key, t.title, b.original_title
            FROM ({bibs}) AS found LEFT JOIN live_title AS t USING (bib_key)
            LEFT JOIN stage_bib AS b USING (version_id)"""
        parameters = {name: clause.value for name, clause in numbers.items()}
    else:
        query = _candidates_by_word(connection)
        parameters = {"pattern": f"%{max(words, key=len)}%"}
    # Scripts that are written without spaces have no word starts to match.
    wanted = [f" {word}" if word.isascii() else word for word in words]
    return {
        key: _fold(title or "")
        for key, title, original in connection.execute(text(query), parameters)
        for spellings in [_spellings(f"{title or ''} {original or ''}")]
        if all(word in spellings for word in wanted)
    }


def _spellings(title: str) -> str:
    """L'écho is found both as "l'echo" and as "echo"."""
    parted = _ELISION.sub(" ", title)
    return f" {_fold(title)}" + (f" {_fold(parted)}" if parted != title else "")


def _candidates_by_word(connection: Connection) -> str:
    """The databases fold only ASCII alike, so every other title is left for Python to judge."""
    size = "OCTET_LENGTH(t.title)" if is_postgresql(connection) else "LENGTH(CAST(t.title AS BLOB))"
    return f"""
        SELECT t.bib_key, t.title, b.original_title
        FROM live_title AS t LEFT JOIN stage_bib AS b USING (version_id)
        WHERE LOWER(REPLACE(t.title, '''', '')) LIKE :pattern OR {size} > LENGTH(t.title)
          OR b.original_title IS NOT NULL"""


def _describe(connection: Connection, bib_keys: Sequence[str]) -> list[FoundBib]:
    rows: dict[str, list[Sequence[str | None]]] = {key: [] for key in bib_keys}
    for bib_key, *values in connection.execute(_DESCRIBE, {"keys": bib_keys}):
        rows[bib_key].append(values)
    matches = []
    for bib_key, own in rows.items():
        source, bib_id, title, issn, oclc_number = (
            min(filter(None, column), default=None) for column in zip(*own, strict=True)
        )
        matches.append(
            FoundBib(
                oclc_number or bib_key, bib_key, title, issn, oclc_number, source or "", bib_id
            )
        )
    return matches
