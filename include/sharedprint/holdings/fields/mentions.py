"""Find the volumes that a free-text note mentions, as in "v.3, 7 have torn pages"."""

import re

from sharedprint.holdings.notation.statement import parse_missing
from sharedprint.holdings.ranges.coverage import NOTHING, Coverage, unite
from sharedprint.holdings.ranges.series import Section

_CAPTION = (
    r"(?:v|vols?|volumes?|t|tomes?|bd|band|jahrg|jg|nos?|nr|numbers?|issues?|heft|pts?|parts?"
    r"|ed|ser|series)"
)
_YEAR = r"(?<![0-9/.#-])(?:1[5-9]|20)[0-9]{2}(?![0-9])"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spr|sum|fall|aut|win)[a-z]{,6}"
_QUALIFIER = r"(?:n\. ?s|new ser(?:ies)?|suppl(?:ements?)?|index(?:es)?)"
_NUMBERED = rf"\b{_CAPTION}(?:\.? ?[0-9]|(?:\. ?| )(?-i:[IVXLC]+)\b)"
_NAMES_VOLUMES = re.compile(
    rf"\b(?:1[5-9]|20)[0-9]0'?s\b|\b(?:pre|post|before|after|prior to)[- ][12][0-9]{{3}}\b|"
    rf"{_NUMBERED}|{_YEAR} ?-(?![0-9]{{2}}-)|\b[0-9]{{1,3}}(?:st|nd|rd|th) {_CAPTION}\b",
    re.I,
)
# Most notes have no number at all, which is far quicker to find out.
_DIGIT = re.compile("[0-9]")
_NUMERAL = re.compile(r"[0-9]|[. ][IVXLC]+\b")
_DECADE = re.compile(r"[0-9]0'?s\b")
_NAMES_A_YEAR = re.compile(_YEAR)
_MENTION = re.compile(
    rf"(?:\b{_QUALIFIER}[.:, ]*)?(?:\b{_CAPTION}\.? ?[0-9]|\(?{_YEAR})"
    rf"(?:[-–0-9.,:;/()& ]|(?<![a-z])(?:{_CAPTION}|{_MONTH}|{_QUALIFIER}|and|to)(?![a-z]))*",
    re.IGNORECASE,
)
_LOOSE_END = re.compile(r"(?:[ .,:;(&]|\b(?:and|to|may|issues?|parts?|volumes?)\b| -)+$", re.I)
# Numbers that are no volume's: pages, copies, and the day on which something was done.
_OTHER_NUMBERS = re.compile(
    r"\b(?:pages?|pp?|pgs?|lea(?:f|ves)|plates?|c|cop|copy)\.? ?[0-9]+(?:[-,] ?[0-9]+)*"
    r"|\b[0-9]{1,2}/[0-9]{1,2}/[0-9]{2,4}\b|\b[0-9]{4}-[0-9]{2}-[0-9]{2}\b",
    re.IGNORECASE,
)


def names_volumes(text: str) -> bool:
    """Whether a note names volumes by number or by a range of years.

    A single year does not count, since it is as often the date of the note.
    """
    return bool(_NUMERAL.search(text) and _NAMES_VOLUMES.search(text))


def names_a_year(text: str) -> bool:
    return bool(_DIGIT.search(text) and _NAMES_A_YEAR.search(_OTHER_NUMBERS.sub(" ", text)))


def volumes_in(text: str, section: Section = "main") -> Coverage:
    """The volumes that a note names. Empty unless every number in it is understood."""
    if not _DIGIT.search(text):
        return NOTHING
    text = _OTHER_NUMBERS.sub("|", text)
    if _DECADE.search(text) or any(map(str.isdigit, _MENTION.sub("", text))):
        return NOTHING
    mentions = [parse_missing(_trimmed(each), section) for each in _MENTION.findall(text)]
    if not mentions or any(each.status != "clean" for each in mentions):
        return NOTHING
    return unite([each.missing for each in mentions])


def _trimmed(mention: str) -> str:
    mention = _LOOSE_END.sub("", mention[:2000]) if len(mention) <= 2000 else ""
    return mention.rstrip(")") if "(" not in mention else mention
