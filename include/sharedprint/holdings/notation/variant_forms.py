"""Rewrite other ways of typing holdings in the form that the grammar expects.

No rewrite is a guess, so none adds a doubt. They are tried only on a statement that was not read
cleanly as typed.
"""

import re
from collections.abc import Callable
from functools import partial

from sharedprint.holdings.notation.numbered_dates import (
    DAY,
    MONTH,
    OPENING,
    YEAR,
    with_named_months,
    years_to,
)
from sharedprint.holdings.ranges.dates import MONTH_NAMES
from sharedprint.holdings.ranges.gaps import MONTHLY

_YEARS = rf"{YEAR}(?: ?[-/] ?[0-9]{{2,4}})?"
_DATE = rf"\({YEAR}[^()]*\)"
_UNDATED = r"(?![0-9]| ?[(:])"
_VOLUME = r"v(?:ol)?\. ?[0-9]{1,4}"
_VOLUME_RANGE = r"v(?:ol)?\. ?([0-9]{1,3})(?:-([0-9]{1,3}))?"
_ISSUES = r"[0-9]{1,2}(?:[-,/][0-9]{1,2})*"
_LACKS = r"(?:lacks|lacking|missing|wanting)"
_EXTRAS = r"(?:index(?:es)?|suppl(?:ements?|s?\.)?)"
_CLOSED = r"(?<=[0-9)])(?<!-\))(?<!- \))"
_NTH = r"[0-9]{1,3}(?:st|nd|rd|th|d)"
_PLACE = (
    r"(?:the )?(?:(?:current|main|periodicals?|serials|reading|reference) ){0,3}"
    r"(?:room|display|reference|periodicals|desk|stacks|shelves|area)"
)


Replacement = str | Callable[[re.Match[str]], str]


def _alternative(found: re.Match[str]) -> str:
    return f"={found[1]}({found[2]})" if found[2] else f"={found[1]}"


def _asian_date(found: re.Match[str]) -> str:
    year, month, day = found.groups()
    return f"{year}:{MONTH_NAMES[int(month)]} {day or ''}".strip() if month else year


def _issues_after_comma(found: re.Match[str]) -> str:
    """Nobody lists two volumes backwards, so "v. 15, 1-2" names issues."""
    volume, first, last = found[1], found[2], found[3] or found[2]
    is_low = int(last) < min(int(volume), MONTHLY + 1)
    return f"v.{volume}:no.{first}-{last}" if is_low else found[0]


def _issues_in_parentheses(found: re.Match[str]) -> str:
    """The numbers of "v.2 (no.5-8)" may be those of the whole volume in another numbering."""
    volume, issues, only = found.groups()
    numbers = [int(each) for each in re.findall("[0-9]+", issues)]
    are_its_own = only or numbers[0] == 1 or max(numbers) <= MONTHLY < int(volume)
    return f"v.{volume}:no.{issues}" if are_its_own else found[0]


def _yearbooks(found: re.Match[str]) -> str:
    return found[0].lower().replace(" v.", ":v.")


def _quarter(found: re.Match[str]) -> str:
    return f"{found['year']}:no.{found['quarter']}"


def _years_last(found: re.Match[str]) -> str:
    """The years of "1950-1974 v.1-25" date its volumes, but "1980-81, v.1" is one split year."""
    first, last, volumes, start, end = found.groups()
    years = years_to(first, last)
    if years == 1:
        return f"{first}/{last} {volumes}"
    return f"{volumes}({first}-{last})" if int(end or 0) - int(start) == years else found[0]


def _rewrite(pattern: str, replacement: Replacement) -> Callable[[str], str]:
    """Most of these patterns are never needed, so `re` compiles each on its first use."""
    return partial(re.sub, pattern, replacement, flags=re.IGNORECASE)


_ISSUES_AFTER_DATE = _rewrite(
    rf"({_VOLUME}) ?({_DATE}) ?(no\. ?(?>{_ISSUES})){_UNDATED}", r"\1:\3\2"
)
_NOUN_AFTER_LABEL = _rewrite(
    rf"\b({_LACKS}|(?:un)?bound) (?:issues|volumes)(?=:? (?:v\.|vol|no\.|{YEAR}))", r"\1"
)
_CLOSING_REMARK = _rewrite(
    rf"^([^,;]*\({YEAR}-{YEAR}\))[.,;]? [(\[]?"
    r"(?:no longer (?:received|published)|all published|title varies)\.?[)\]]?\.?$",
    r"\1",
)
_CURRENT_ISSUES = _rewrite(
    rf"[.,;]? ?(\()?\b(?:current|latest|recent) (?:issues?|year|volume)(?: shelved| kept)? "
    rf"(?:in|on|at) {_PLACE}\.?(?(1)\))(?=[.;]|$)",
    "",
)
_QUARTER_AFTER_YEAR = _rewrite(
    rf"(?P<year>{YEAR})[: ](?:q(?:tr\.)? ?|(?=[1-4].. q))(?P<quarter>[1-4])"
    r"(?:(?:st|nd|rd|th) (?:qtr\.?|quarter))?(?!\w)",
    _quarter,
)

# A rewrite is tried only if the text contains the string beside it, which is quicker to look for.
_REWRITES = (
    # v.12(1990):no.1-4, 12(1990):3 and v.12(1990) no.3
    ("):", _rewrite(rf"(?<=[0-9]) ?({_DATE}):((?:no\. ?)?{_ISSUES}){_UNDATED}", r":\2\1")),
    (")no.", _ISSUES_AFTER_DATE),
    (") no.", _ISSUES_AFTER_DATE),
    # 1950(v.1) and 1950-1974 (v.1-25)
    ("(v", _rewrite(rf"{OPENING}({_YEARS}) ?\(({_VOLUME}(?:-(?:v\. ?)?[0-9]+)?)\)", r"\2(\1)")),
    # 1950-1974 v.1-25
    (" v", _rewrite(rf"^({YEAR})-([0-9]{{2,4}}),? ({_VOLUME_RANGE})$", _years_last)),
    # 2010 v.1-2 and 1980/81, Vol.1: a yearbook in volumes
    (" v", _rewrite(rf"^({YEAR}(?:/[0-9]+)?),? (v(?:ol)?\. ?[1-9](?:-[2-9])?)$", r"\1:\2")),
    # dai 3-kan, di 2 qi and 2002-nen 4-gatsu, in romanized Japanese and Chinese
    ("i ", _rewrite(r"\b(?:dai|di) ([0-9]+)[- ](kan|go\u0304?|gō|juan|qi)(?!\w)", r"\2 \1")),
    ("-nen", _rewrite(rf"({YEAR})-nen(?: ({MONTH})-gatsu(?: ({DAY})-nichi)?)?", _asian_date)),
    (" nian", _rewrite(rf"({YEAR}) nian(?: ({MONTH}) yue(?: ({DAY}) ri)?)?", _asian_date)),
    ("v. ", _rewrite(r"^v\. ([0-9]{1,3}), ([0-9]{1,2})(?:-([0-9]{1,2}))?$", _issues_after_comma)),
    # "1982-1984 Supplement no.2"
    (" suppl", _rewrite(rf'^"?({_YEARS}) (suppl[a-z]*\.? no\. ?[0-9]+)"?$', r"\2(\1)")),
    # v.4, 1922 (Annex has: no.1-4) and (Annex lacks: no.7), in a library that has branches
    ("has:", _rewrite(rf"^({_VOLUME}),? ({_YEARS}) \(\w+ has: (no[-0-9,. ]+)\)$", r"\1:\3(\2)")),
    (" lacks:", _rewrite(r"\((?!also|no)[a-z]+ (?=lacks: (?:v|no)\.)", "(")),
    # v.63, no.1 (no.249), v.8:no.1-5 (=no.41-45; 2020) and v.18-23 (n.s. v.2-7): another numbering
    ("(no", _rewrite(r"((?:no|fasc)\. ?[-/0-9]+) ?\((no\. ?[-/0-9]+)\)", r"\1=\2")),
    ("(=", _rewrite(r" ?\(= ?((?:issue )?no\. ?[-/0-9]+)(?:[;,] ([^()]+))?\)", _alternative)),
    ("(n", _rewrite(r"(?<=[0-9]) \((?:nsv|n\.s\. ?v\.) ?[-0-9]+\)(?= ?\()", "")),
    ("in series", _rewrite(r" ?[(<](?:v|no)\. ?[-0-9]+ in series[)>]", "")),
    ("[bound", _rewrite(r"^\[bound(?: vols?\.?| volumes)?\] ", "")),
    ("title ", _rewrite(r"^title (?=#|no\.)", "")),
    ("(publ", _rewrite(rf"(?:^|(?<=\)-))([^-()]*\()published (?:in )?(?={YEAR}\))", r"\1")),
    (":(", _rewrite(rf"(?<=[0-9]):(?=\({YEAR})", "")),
    ("(c", _rewrite(rf"\(c(?={YEAR}\))", "(")),
    (" ed", _rewrite(rf"{OPENING}({YEAR}) ed(?:\.|ition)(?! ?[0-9])", r"\1")),
    # s3v2 and nsv 5
    *((f"s{n}v", _rewrite(rf"\bs{n}v(?= ?[0-9])", f"ser.{n} v.")) for n in range(2, 6)),
    ("nsv", _rewrite(r"\bnsv(?= ?[0-9])", "n.s. v.")),
    ("al-", _rewrite(r"\bal-(?=\w)", "")),
    # v.12 (no.1-6, 8-12) and v.11 (no.3 only)
    ("(no", _rewrite(
        r"(?<!-)(?<!- )(?<!to )\bv(?:ol)?\. ?([0-9]+) ?"
        r"\(nos?\. ?([0-9]{1,2}(?:(?:[-/]|, ?)[0-9]{1,2})*+)( only)?\)(?! ?-)",
        _issues_in_parentheses,
    )),
    # no.3 of v.5
    (" of v", _rewrite(
        r"\b((?:nos?|pts?)\. ?[0-9]+(?:(?:-|, ?| and | & )[0-9]+){0,20})"
        rf" of ({_VOLUME})(?![-:0-9])",
        r"\2:\1",
    )),
    # 1990 v.1-3, 1991 v.1: a yearbook again
    (" v", _rewrite(rf"^(?:{YEAR} v\. ?[1-9](?:(?:-|, ?)[2-9])*+(?:[,;] ?|$)){{2,}}$", _yearbooks)),
    # 2nd-5th, 7th ed.
    (" ed", _rewrite(rf"^({_NTH})((?:(?:-|, ?){_NTH})++) (ed\.?|editions?)$", r"\1 ed.\2")),
    # 1990:Q1, 1990:1st qtr. and 1st quarter 1990
    ("q", _QUARTER_AFTER_YEAR),
    (" q", _rewrite(
        rf"{OPENING}(?P<quarter>[1-4])(?:st|nd|rd|th) (?:qtr\.?|quarter),? (?P<year>{YEAR})",
        _quarter,
    )),
    ("(n.s.)", _rewrite(rf"{OPENING}\(n\.s\.\) ?(?=v)", "n.s. ")),
    ("-date)", _rewrite(rf"(?<={YEAR}-)date\)", ")")),
    ("-present)", _rewrite(rf"(?<={YEAR}-)present\)", ")")),
    ("current y", _rewrite(r"(?<=-)current year$", "")),
    ("from ", _rewrite(r"^from (?=[^,;]* (?:to|through) )", "")),
    ("has", _rewrite(r"^has:? ", "")),
    # Other ways to say what is missing.
    ("<", _rewrite(rf"<({_LACKS}[^<>]*)>", r"(\1)")),
    *((mark, _rewrite(rf"(\({_YEARS})[,;] (?={_LACKS}:? [vn])", r"\1) ("))
      for mark in ("lack", "ing")),
    ("ing)", _rewrite(
        rf"\(({_YEARS}(?:, ?{_YEARS})*+) (?:missing|wanting|lacking)\)", r"(lacks \1)"
    )),
    ("gaps:", _rewrite(r"(?<!no )\bgaps: (?=v\.|no\.)", "lacks ")),
    ("w/o", _rewrite(r" w/o (?=v\.|no\.)", " lacks ")),
    (" - ", _rewrite(rf"(-(?:v\. ?)?[0-9]+(?: ?\([-0-9/]+[0-9]\))?) - (?={_LACKS})", r"\1 ")),
    ("index ", _rewrite(rf"({_LACKS} index) (?:to|for) (?=v\.)", r"\1 ")),
    (" issues", _NOUN_AFTER_LABEL),
    (" volumes", _NOUN_AFTER_LABEL),
    # These say nothing of which volumes are held.
    ("c.", _rewrite(r"^c\. ?1:? (?=\w)|(?<=[0-9)]) c\. ?1$", "")),
    ("copy 1", _rewrite(r"^copy 1: |(?<=[0-9)]) copy 1$", "")),
    (" in ", _rewrite(r"(?<=[0-9)]) in [0-9]{1,2} v(?:ols?)?\.?$", "")),
    ("ceased", _rewrite(rf"{_CLOSED}[.,;]? [(\[]?ceased(?: publication)?\.?[)\]]?\.?$", "")),
    *((mark, _CLOSING_REMARK) for mark in ("no longer", "all publ", "title varies")),
    ("cancel", _rewrite(
        rf"^([^-,;]*+-(?:v\. ?)?[0-9]+(?: ?\([-0-9/]+[0-9]\))?)"
        rf"[.,;]? (?:subscription )?cancell?ed(?: {YEAR})?\.?$",
        r"\1",
    )),
    ("complete", _rewrite(r"(?<=[0-9)])(?: ?[(\[]complete[)\]]| complete\.?$)", "")),
    ("bound)", _rewrite(r" ?\((?:un)?bound\)", "")),
    ("(print)", _rewrite(r" ?\(print\)", "")),
    ("current ", _CURRENT_ISSUES),
    ("latest ", _CURRENT_ISSUES),
    ("recent ", _CURRENT_ISSUES),
    (" stacks", _rewrite(r"(?<=[0-9)]) (?:shelved )?in (?:the )?stacks\b", "")),
    ("report", _rewrite(
        rf"^annual reports?:? (?={YEAR})|(?<=[0-9][a-z]{{2}}) annual reports?\b", ""
    )),
    ("with ", _rewrite(rf"(?<=[0-9)]) with (?={_EXTRAS}$)", " and ")),
    ("with ", _rewrite(r"(?<=[0-9)]) with (?=index(?:es)? v\.)", "; ")),
    ("incl", _rewrite(
        rf"(?<=[0-9)]),? (\()?incl(?:\.|udes|uding) {_EXTRAS}(?(1)\))\.?$", ""
    )),
)  # fmt: skip


def in_usual_form(text: str) -> str:
    lowered = text.lower()
    for mark, rewrite in _REWRITES:
        if mark in lowered:
            text = rewrite(text)
    return with_named_months(text)
