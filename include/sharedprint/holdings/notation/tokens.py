"""Split a statement into tokens. Every character but white space ends up in one."""

import re
import unicodedata
from typing import Any

from sharedprint.holdings.notation.chronology import Period, read_chronology
from sharedprint.holdings.notation.vocabulary import (
    ABSENCES,
    CAPTION,
    CHRONOLOGY,
    END,
    NAMED_SERIES,
    NUMBER,
    ORDINAL,
    REMARK,
    SERIES,
    UNACCENTED,
    VOCABULARY,
    WORD,
    Token,
    unaccented,
)
from sharedprint.holdings.ranges.spans import MAX_DIGITS

BRACKETS = "Square brackets around a range may mean that it is incomplete."

# The grammar looks this far past the last token.
_ENDS = [END] * 4
LONGEST_WORD = 40
MOST_TOKENS_KEPT = 30_000


class _Lexicon(dict[str, Token]):
    """The short tokens met lately, as numbers, captions and dates come up again and again."""

    def __missing__(self, text: str) -> Token:
        token = _classify(text)
        if len(self) >= MOST_TOKENS_KEPT:
            self.clear()
        if len(text) <= LONGEST_WORD:
            self[text] = token
        return token


LEXICON = _Lexicon()


def _any_of(words: list[str]) -> str:
    longest_first = sorted(words, key=len, reverse=True)
    return "|".join(word.replace("_", r"(?:\.\ ?|\ )") for word in longest_first)


_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f])"
_PHRASES = _any_of([word for word in VOCABULARY if "_" in word])
_ABSENT = _any_of([word for word, (kind, _) in VOCABULARY.items() if kind in ABSENCES])
_ORDINAL_ENDING = (
    rf"(?:(?i:st|nd|rd|th)|er|[eè]?re|[eè]me|e|(?<=[23])d|[ºª]"
    rf"|a(?=\ (?i:ser|ed|[eé]poca)))(?!{_LETTER})"
)
# Of a chronology with captions, such as "yr.1960-65 mo.Aug.-May".
_MONTHS = r"(?i:mo)\.[A-Za-z./-]{1,30}+"
_TOKEN = re.compile(
    rf"""\ ?(
        [-,:;] | v\. | no\. | [0-9]++(?![^-,:;( ]) | \([0-9][^()]*+\)  # the commonest, tried first
      | [0-9]{{1,2}}/[0-9]{{1,2}}/(?:19|20)[0-9]{{2}}(?![0-9])  # the day of a remark
      | [0-9]+ (?:{_ORDINAL_ENDING})?
      | \( (?=(?:[vV]|no|vols?)\.[^()]*\ (?i:{_ABSENT})\))  # opens "(v.3 missing)"
      | \( (?!\ ?(?i:{_ABSENT})) [^()]* \)                 # a chronology or a remark
      | (?<![0-9]\ ) yr\.(?=[0-9]{{4}}\ no\.)             # a year that has issues
      | (?:{_MONTHS}\ )? (?i:yr)\.[0-9]{{4}}
        (?:[-/][0-9]++(?!:|,?\ (?i:yr|mo|no)\.))* (?:\ {_MONTHS})?
      | (?i:{_PHRASES}) (?!{_LETTER}) \.?
      | [nN]° | {_LETTER}+ \.?
      | <[^<>]*> | \[[^\[\]0-9]*\]                         # a remark
      | \[\ ?(?:\*|(?!VOL)[A-Z]{{3}}\ [0-9]{{2}}-)[^\[\]]*\]    # a call number
      | // | \S
    )""",
    re.VERBOSE,
)
_SUPPLIED = re.compile(
    r"\[([0-9]+(?:/[0-9]+)?|v\.|(?:whole )?no\.|(?:v|vol)\. ?1|no\. ?[0-9]+"
    r"|n\. ?[sf]\.?|new ser(?:\.|ies)|ser\. ?[0-9]+"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]?\.?)\]",
    re.IGNORECASE,
)
_SUPPLIED_YEARS = re.compile(r"(?<=[0-9]) ?\[((?:1[6-9]|20)[0-9]{2}-(?:[0-9]{2}){1,2})\]")
_INCOMPLETE = re.compile(r"(?:^|[,;]) ?\[(?!1\])[0-9/]+\]|(?:-|, ?v\.) ?\[[0-9]+\] ?,")
_PARENTHESES = re.compile(r"\([^()]*\)")
_BRACKETED_ABSENCE = re.compile(rf"\[((?:[vV]|no|vols?)\.[^\[\]()]* (?i:{_ABSENT}))\]")
# An accent that a character conversion turned into a question mark, as in "an?o".
_LOST_ACCENT = re.compile(r"(?<=[a-z])\?(?=[a-z])", re.IGNORECASE)
_SEPARATOR = re.compile(r"\. ?| ")
_DIGITS = re.compile(r"[0-9]+")
_ROMAN = re.compile(r"m{0,3}(cm|cd|d?c{0,3})(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})")
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("‐‑‒–—―−－～", "-")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", " ")
    | dict(zip("０１２３４５６７８９（），：；／", "0123456789(),:;/", strict=True))
)


def marks_incomplete(text: str) -> bool:
    """Whether brackets set a volume apart, as in "1-2,[3],4-9", and do not just supply a number."""
    return _INCOMPLETE.search(_PARENTHESES.sub("", text)) is not None


def tidy(text: str) -> str:
    """Plain dashes, single spaces, and no brackets around what the cataloguer supplied."""
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY)
    if "[" in text:
        text = _SUPPLIED_YEARS.sub(r"(\1)", _SUPPLIED.sub(r" \1 ", text))
        text = _BRACKETED_ABSENCE.sub(r"(\1)", text)
    if "?" in text:
        text = _LOST_ACCENT.sub("", text)
    return " ".join(text.replace("--", "-").split())


class Tokens:
    """`kinds[i]` and `values[i]` describe `texts[i]`."""

    __slots__ = ("_ends", "_text", "kinds", "texts", "values")

    def __init__(self, text: str) -> None:
        self._text = text
        self._ends = [0]
        self.texts: list[str] = _TOKEN.findall(text)
        kinds, values = [], []
        for each in self.texts:
            kind, value = LEXICON[each]
            kinds.append(kind)
            values.append(value)
        self.kinds: list[str] = kinds + _ENDS
        self.values: list[Any] = values + _ENDS
        if WORD in self.kinds or "V" in text:
            self._read_roman_numerals()

    def quote(self, start: int, stop: int) -> str:
        """These tokens as they were typed."""
        if stop == start + 1:
            return self.texts[start]
        text, ends = self._text, self._ends
        # Only spaces lie between tokens, so each is found where the one before it ended.
        for each in self.texts[len(ends) - 1 : stop]:
            ends.append(text.find(each, ends[-1]) + len(each))
        return text[ends[start] : ends[stop]].lstrip()

    def _read_roman_numerals(self) -> None:
        """Letters are a numeral only where one is expected: "36C" and "CD" hold none."""
        kinds, numerals_seen = self.kinds, False
        for at, text in enumerate(self.texts):
            if kinds[at] not in (WORD, CAPTION):
                continue
            letters = text.rstrip(".").lower()
            if not _ROMAN.fullmatch(letters):
                continue
            if kinds[at - 1] in (CAPTION, SERIES, NAMED_SERIES):
                is_numeral = letters not in ("c", "d", "l", "m")
            else:
                is_plain = numerals_seen or (text.isupper() and not letters.strip("ivx"))
                is_numeral = is_plain and kinds[at - 1] != NUMBER and kinds[at + 1] != WORD
            is_caption = letters == "v" and (text.endswith(".") or kinds[at + 1] == NUMBER)
            if is_numeral and not is_caption:
                kinds[at], self.values[at] = NUMBER, _roman_value(letters)
                numerals_seen = True


def _classify(text: str) -> Token:
    if text in VOCABULARY:
        return VOCABULARY[text]
    first = text[0]
    if "0" <= first <= "9" and "/" not in text:
        digits = text if text.isdigit() else _DIGITS.findall(text)[0]
        if len(digits) > MAX_DIGITS:
            return WORD, None
        return NUMBER if digits is text else ORDINAL, int(digits)
    if first == "(":
        return CHRONOLOGY, read_chronology(text[1:-1])
    if first in "<[0123456789":
        return REMARK, None
    if text[:3].lower() in ("yr.", "mo.") and text[3:]:
        return CHRONOLOGY, _captioned_chronology(text.lower())
    word = unicodedata.normalize("NFC", text[:LONGEST_WORD]).lower().rstrip(".")
    word = _SEPARATOR.sub("_", word)
    return VOCABULARY.get(word) or UNACCENTED.get(unaccented(word), (WORD, None))


def _captioned_chronology(text: str) -> list[Period] | None:
    """The months of several years say only when each volume ran, and are left out."""
    parts = dict(part.split(".", 1) for part in text.split(" "))
    years, months = parts["yr"], parts.get("mo")
    return read_chronology(f"{years}:{months}" if months and years.isdigit() else years)


def _roman_value(letters: str) -> int:
    digits = [_ROMAN_DIGITS[letter] for letter in letters]
    following = [*digits[1:], 0]
    return sum(-a if a < b else a for a, b in zip(digits, following, strict=True))
