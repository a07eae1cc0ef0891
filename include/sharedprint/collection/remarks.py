"""Judge a free-text note. One that names volumes or a form, and is not understood, is a doubt."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sharedprint.collection.evidence import (
    DAMAGED,
    IN_DOUBT,
    MISSING,
    NOT_PRINT,
    Evidence,
    placed,
)
from sharedprint.collection.form import FORMS, NAMES_A_FORM
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.mentions import names_a_year, names_volumes, volumes_in
from sharedprint.holdings.fields.notes import lists_absences, read_note
from sharedprint.holdings.ranges.series import Section


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


SAYS_GONE = _words(
    r"miss(?:ing|g)?|msg|lack\w*|want(?:s|ing)|lost|loss|withdr\w+|wdn?|w/d|discard\w*|weed\w*"
    r"|de-?(?:access|select|dup)\w*|destr\w+|stolen|theft|pulped|recycled|shredded|tossed|thrown"
    r"|dispos\w+|sold|donated|given (?:to|away)|gone|absent|removed|replaced|transferr?\w*"
    r"|(?:sent|shipped|offered|returned) to|unaccounted|unavailable|untraceable|misplaced|claim\w*"
    r"|(?:not|never|no longer|cannot be|can't be|could not be|unable to|does not|do not)"
    r" (?:yet |been )?(?:on (?:the )?shel\w+|in (?:the )?(?:library|stacks|place)|f[io]u?nd|locate"
    r"d?|held|hold|own|owned|have|kept|keep|retain|retained|received|rec'?d|there|verified)"
    r"|incompl\w*|inc\.|imperfect|partial\w*|scattered|gaps?|broken (?:run|set|file)"
    r"|wanted|on order|(?:kept|retained) (?:until|for)"
    r"|(?:some|selected|sample|odd|various|occasional) (?:issues|numbers|vol\w*|years) only"
    r"|(?:current|latest|last|recent)[\w ]{,25} (?:only|retained|kept)(?! in\b)"
    r"|(?:keeps?|retains?) (?:only )?(?:the )?(?:current|latest|last)"
    r"|fehl(?:t|en)|lücken\w*|unvollst\w+|manqu\w+|lacun\w+|falta\w*|manca\w*|vermisst|verlust"
    r"|(?:commitment|retention)[\w ]{,20} (?:ended|cancel+ed|released|revoked|rescinded|expired"
    r"|lifted|void|pending)|(?:not|no longer) (?:committed|part of|in shared print)|decommit\w*"
)
_SAYS_DAMAGED = _words(
    r"damag\w+|mutilat\w+|torn|ripped|razored|cut out|excised|mou?ld\w*|mildew\w*|(?:em)?brittled?"
    r"|crumbling|deteriorat\w+|illegible|obscured|unusable|burn[et]d?|flood\w*|wet|insects?|stuck"
    r"|loose(?!-? ?leaf| issues)|losing|detached|poor(?:ly)?|defective|photocop\w+|xerox\w*"
)
_NAMES_LEAVES = _words(r"pages?|pp?\.|pg|covers?|ads|images?|plates?|maps?|lea(?:f|ves)|text")
# These take back, or give no weight to, a word that would otherwise be alarming.
_NO_ALARM = _words(
    r"(?:no|none|nothing|without) (?:\w+ )?(?:missing|lacking|gaps?|damage|loss)"
    r"|(?:do not|don't|never|not to be|must not be) (?:withdraw|discard|weed|remove|transfer)n?\w*"
    r"(?:,? or \w+)?|(?:transferr?ed|sent|shipped|returned) (?:to (?:the )?(?:[sn]rlf|rlf|storage"
    r"|annex|off-?site|stacks|bindery)|from)|not damaged|undamaged"
)
_OTHER_FORM_TOO = _words(
    rf"also|as well|too|accompan\w+|in pocket|(?:includes?|with) (?:an? )?(?:{FORMS})"
    r"|(?:request|order)\w* on-?line|on-?line (?:request|catalog|form)\w*"
    r"|(?:electronic|digital) (?:document )?delivery|(?:film|video|computer)\w* (?:\w+ ){,3}"
    r"(?:library|archive|collection|studies)|^(?:available on-?line|on-?line \w+ available)\W*$"
)
_ONLY_A_FORM = re.compile(rf"(?:\W|\b(?:{FORMS}|on|in|only|held|copy|edition)\b)+", re.IGNORECASE)
_HARMLESS = _words(
    r"shelved|housed|located|stored|boxed|classed|catalog(?:u?ed)|analy[sz]\w+|filed|label\w*"
    r"|(?:in|at) (?:\w+ ){,2}(?:storage|annex|stacks|reference|reading room|[sn]rlf)|off-?site"
    r"|(?:un|re)?bound|binding|binidng|rebacked|repaired|reprints?|facsimiles?|marginalia|pencil"
    r"|highlight\w+|underlin\w+|fox\w+|yellow\w+|fad(?:ed|ing)|acid\w*|alkaline|deacidified"
    r"|(?:good|fine|excellent) condition|called|(?:mis)?numbered|numbering|titled?|continue[sd]"
    r"|includes?|index\w*|combined|issued (?:as|with|in)|gift|bookplate|barcod\w+|inventor\w+"
    r"|(?:non-?)?circulat\w+|use only|on request|ask at|digiti[sz]ed|validated|verified|reviewed"
    r"|checked|added|updated|reclass\w+|cancel\w+|ceased|commit\w+|shared print|retain until"
)
# With one of these, a note may mean more volumes than it names, or all but those.
_WIDENS = _words(
    r"only|except\w*|but|all|rest|remain\w+|others?|else|etc|some|many|most|several|various|before"
    r"|after|prior|pre|post|earl\w+|later|since|from|until|through|thru|up to|onwards?|ff|present"
    r"|following|subsequent|including|e\.g|keeps?|kept|retain\w*|print|paper|library has"
)
_RESTRICTS = _words(r"(?<!use )only|except\w*|but|not|no longer")
_CLAUSE_END = re.compile(
    r"; *|(?<=[a-z]{4})[.,] (?=[A-Z]|v\.|vol|no\.|[0-9]{4})|(?<=[0-9])\. (?=[A-Z])"
)
_A_WORD = re.compile(r"\b(?!vols?\b|volumes?\b|issues?\b|nos\b|and\b)[^\W\d]{3,}", re.IGNORECASE)
_NUMBERS = re.compile(r"\b(?:v|vols?|nos?|pts?)\b|[0-9]", re.IGNORECASE)
_BARE_RANGE = re.compile(r"(?<![\w./-])[0-9]{1,3} ?[-:] ?[0-9]{1,3}(?![\w./-])")


class Remark(NamedTuple):
    text: str
    # Where it stands, such as "866 $z".
    place: str
    is_private: bool
    # The volumes of the field that it stands in, if that is only a part of the copy.
    scope: Coverage | None = None
    section: Section = "main"
    # Whether its list of missing pieces has been taken from the holdings already.
    is_applied: bool = False
    # A bib's note may be about another copy, and a review of condition about parts of a volume.
    can_be_sure: bool = True


def judge_remark(remark: Remark, stated: Coverage) -> Iterator[Evidence]:
    text = _NO_ALARM.sub("shelved", remark.text)
    if remark.can_be_sure and not remark.is_applied and lists_absences(text):
        notes = [*read_note(text, remark.section)]
        if notes and all(note.status == "clean" for note in notes):
            for note in notes:
                evidence = _evidence(remark, MISSING, is_sure=True)
                yield from placed(evidence, note.missing or note.unpublished, stated)
            return
    if remark.is_applied and lists_absences(text) and not _NAMES_LEAVES.search(text):
        return
    for clause in _clauses(text):
        yield from _judge_clause(clause, remark, stated)


def _judge_clause(clause: str, remark: Remark, stated: Coverage) -> Iterator[Evidence]:
    risk = _risk(clause)
    is_numbered = names_volumes(clause) or bool(_BARE_RANGE.search(clause))
    if not risk and _HARMLESS.search(clause) and not (is_numbered and _RESTRICTS.search(clause)):
        return
    if not (risk or is_numbered or names_a_year(clause)):
        return
    is_sure = remark.can_be_sure and risk == NOT_PRINT and _is_only_a_form(clause)
    evidence = _evidence(remark, risk or IN_DOUBT, is_sure=is_sure)
    named = volumes_in(clause, remark.section)
    if risk == MISSING and not is_numbered:
        is_narrow = False  # A lone year may be that of the loss.
    else:
        is_narrow = is_sure or not (_WIDENS.search(clause) or (is_numbered and not risk))
    if named and is_narrow:
        yield from (each for each in placed(evidence, named, stated) if each.volumes != Coverage())
    else:
        is_sure = is_sure and not _NUMBERS.search(clause)
        yield evidence._replace(volumes=remark.scope, is_sure=is_sure)


def _risk(clause: str) -> str:
    if SAYS_GONE.search(clause):
        return DAMAGED if _NAMES_LEAVES.search(clause) else MISSING
    if _SAYS_DAMAGED.search(clause):
        return DAMAGED
    is_extra = _OTHER_FORM_TOO.search(clause) and not _RESTRICTS.search(clause)
    return NOT_PRINT if NAMES_A_FORM.search(clause) and not is_extra else ""


def _is_only_a_form(clause: str) -> bool:
    """As in "Microfilm", or "v.1-10 on microfiche only"."""
    return bool(_ONLY_A_FORM.fullmatch(_NUMBERS.sub(" ", clause)))


def _evidence(remark: Remark, risk: str, *, is_sure: bool) -> Evidence:
    if not remark.is_private:
        reason = f'a note in {remark.place} says "{remark.text}"'
        return Evidence(reason, None, risk, is_sure, public_note=remark.text)
    about = {
        MISSING: "speaks of a loss",
        DAMAGED: "speaks of damage",
        NOT_PRINT: "speaks of a form other than print",
        IN_DOUBT: "names volumes and was not understood",
    }
    return Evidence(f"a staff note in {remark.place} {about[risk]}", None, risk, is_sure)


def _clauses(text: str) -> list[str]:
    """Numbers alone, as in "v.3; v.5 torn; v.9", are read with the words on either side."""
    clauses: list[str] = []
    numbers = ""
    for part in _CLAUSE_END.split(text):
        if not _A_WORD.search(part):
            numbers += f"{part}; "
            continue
        if clauses and numbers:
            clauses[-1] += f"; {numbers}"
        clauses.append(numbers + part)
        numbers = ""
    if not clauses:
        return [text]
    clauses[-1] += f"; {numbers}" if numbers else ""
    return clauses
