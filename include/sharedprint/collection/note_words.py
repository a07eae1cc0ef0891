"""The words by which notes are judged. To recognise a new phrase, add it to a list here."""

import re
from functools import cached_property


class Words:
    """Whole words in any case, given as patterns in lower case."""

    def __init__(self, *patterns: str, ending: str = "") -> None:
        self._pattern = rf"(?<![a-z])(?:{'|'.join(patterns)}){ending}(?![a-z])"

    def search(self, text: str) -> re.Match[str] | None:
        return self._in_lower_case.search(text.lower())

    def match(self, text: str) -> re.Match[str] | None:
        return self._in_lower_case.match(text.lower())

    def sub(self, replacement: str, text: str) -> str:
        return self.subn(replacement, text)[0]

    def subn(self, replacement: str, text: str) -> tuple[str, int]:
        """The rest of the text keeps its case."""
        return self._in_any_case.subn(replacement, text) if self.search(text) else (text, 0)

    @cached_property
    def _in_lower_case(self) -> re.Pattern[str]:
        """Several times as fast as IGNORECASE, under which every word is tried at every place."""
        return re.compile(self._pattern)

    @cached_property
    def _in_any_case(self) -> re.Pattern[str]:
        return re.compile(self._pattern, re.IGNORECASE)


FORMS = (
    r"micro-? ?(?:film|fiche?|form|card|print|text|opaque)(?:s|e?d)?|mi[ck]rofi\w+|m-?film"
    r"|(?:m-?|ultra-?|super-?)?fiches?|mfm|mflm|mfc|films?|reels?"
    r"|on-?line|internet|electronic(?:ally)?|digital|web ?site"
    r"|e-?(?:journals?|resources?|only|books?|version|access)|cd-?roms?|cds?|dvds?|dis[ck]s?"
    r"|diskettes?|pdfs?|computer|video\w*|audio\w*|braille|non-?print|(?:16|35) ?mm"
)
NAMES_A_FORM = Words(FORMS)
# The other form is held as well as print ("also online"), or is part of a name ("film archive").
OTHER_FORM_TOO = Words(
    rf"also|as well|too|accompan\w+|in pocket|(?:includes?|with) (?:an? )?(?:{FORMS})",
    rf"(?:print|paper) ?(?:\+|&|and|plus) ?(?:{FORMS})(?= (?:sub|order|bundle|package)|\W*$)",
    r"(?:request|order)\w* on-?line|on-?line (?:request|catalog|form)\w*",
    r"(?:electronic|digital) (?:document )?delivery|^(?:continue[sd]|formerly)",
    r"(?:film|video|computer)\w* (?:\w+ ){,3}(?:library|archive|studies)",
    r"^(?:available on-?line|on-?line \w+ available)\W*$",
)
ONLY_A_FORM = re.compile(rf"(?:\W|\b(?:{FORMS}|on|in|only|held|copy)\b)++", re.IGNORECASE)

SAYS_GONE = Words(
    r"mis+i?n?g|miss|msg|lack\w*|want(?:s|ing|ed)|lost|loss|mislaid|misplaced|stolen|theft|gone",
    r"withdr\w+|wdn?|w/d|discard\w*|weed\w*|de-?(?:access|select|dup)\w*|destr\w+|dispos\w+",
    r"empty|purged|(?:items?|barcodes?|vol\w*|issues) (?:\w+ )?deleted",
    r"pulp(?:ed|ing)|last seen|recycled|shredded|tossed|thrown|sold",
    r"donated|given (?:to|away)|removed|replaced",
    r"transferr?\w*|(?:sent|shipped|offered|returned) to|superseded|on order|claim\w*",
    r"absent|unaccounted|unavailable|untraceable|unverified|unconfirmed",
    r"(?:not|never|cannot|can't|unable to|doesn't|don't) (?:yet |been |be )?"
    r"(?:on (?:the )?shel\w+|in (?:the )?(?:library|stacks|place)|f[io]u?nd|located?|held|hold"
    r"|own|owned|have|kept|keep|retain|retained|received|rec'?d|there|verified|all|every|complete"
    r"|committed|part of)",
    r"no longer(?! (?:rec|subscr|publ|circ|current))|no (?:print|paper|copy|holdings|volumes)",
    r"incompl\w*|inc\.|imperfect|partial\w*|scattered|sporadic|spotty|gaps?|holes",
    r"as[- ]is|bound (?:without|w/o)|see [\w. ]{,40} for (?:this|the) (?:title|journal|serial|run)",
    r"broken (?:run|set|file)|(?:selected|sample|odd|occasional) (?:issues|numbers|vol\w*|years)",
    r"(?:current|latest|last|recent|some)[\w ]{,25} (?:only|retained|kept)(?! in\b)",
    r"(?:keeps?|retains?|only) (?:only )?(?:the )?(?:most )?(?:current|latest|last|recent)",
    r"(?:kept|retained) (?:for (?:\w+ )(?:year|month|week)s?|until(?! [a-z. ]{,10}[0-9]))",
    r"fehl(?:t|en)|l(?:ü|ue)cken\w*|unvollst\w+|manqu\w+|lacun\w+|falta\w*|manca\w*|vermisst|verlust",
    r"ausgesondert|makuliert|désherb\w+|pilonn\w+|expurgad\w+|scartat\w+|onvolledig|ontbre\w+",
    r"holdings (?:vary|may|unknown|uncertain)|for (?:\w+ )?holdings|until (?:digiti|scann)\w+",
    r"(?:index(?:es)?|abstracts?|contents|summar\w+|excerpts?|reports?|supplements?|covers?) only",
    r"(?:commitment|retention)[\w ]{,20} (?:ended|cancel+ed|released|revoked|rescinded|expired"
    r"|lifted|terminated|void|pending)|decommit\w*|released from",
)
SAYS_DAMAGED = Words(
    r"damag\w+|mutilat\w+|torn|ripped|razored|cut out|excised|mou?ld\w*|mildew\w*|(?:em)?brittled?",
    r"crumbling|deteriorat\w+|illegible|obscured|unusable|burn[et]d?|flood\w*|wet|insects?|stuck",
    r"loose(?!-? ?leaf| issues)|losing|detached|poor(?:ly)?|defective|xerox\w*",
    r"photocop(?:y|ies|ied)|fire|water|leak\w*|stripped",
)
# Harmless phrases that contain an alarming word, such as "do not discard".
NO_ALARM = Words(
    r"(?:no|none|nothing|without) (?:\w+ )?(?:missing|lacking|gaps?|damage|loss)",
    r"(?:do not|don't|never|not to be|must not be) (?:withdraw|discard|weed|remove|transfer)\w*"
    r"(?:,? or \w+)?",
    r"(?:transferr?ed|sent|shipped|returned|moved|relocated) (?:from(?![^;]* to )"
    r"|(?:from [^;]{,40} )?to (?:the )?(?:[sn]?rlf|storage|annex|off-?site|stacks|bindery))",
    # A rule for claiming is no claim, and "bd. 2/80" is the month of binding.
    r"(?:do not|don't) claim|claim(?:s|ing)? (?:after|every|within|interval|cycle|via|through)",
    r"bd\.? (?:1[0-2]|0?[1-9])/(?:[2-9][0-9]|(?:19|20)[0-9]{2})(?![0-9])",
    r"not (?:yet )?(?:damaged|bound|analy[sz]ed|catalog\w+)|undamaged|(?:does not|non-?) ?circ\w+",
    r"donated by|(?:may|can)(?: ?not)? be photocopied",
    r"photocop\w+ (?:(?:may|can) be )?(?:service|request|permit|order)\w*",
)
# Where volumes stand, how they are bound or numbered, and what has been done to them.
HARMLESS = Words(
    r"shelving|housed|located|stored|classed|analy[sz]\w+|filed",
    r"(?:re-?)?(?:label\w*|shelved|boxed|barcod\w+|catalog(?:u?ed))|tattle-? ?tap\w+|rfid",
    r"(?:in|at) (?:\w+ ){,2}(?:storage|annex|stacks|reference|room)|[sn]rlf|off-?site",
    r"room|range|shelf|box|floor|aisle|oversized?|folio|use only|on request|ask at|circulat\w+",
    r"(?:un|re)?bound|binding|rebacked|repaired|rehoused|reprints?|facsimiles?|tight",
    r"marginalia|pencil|highlight\w+|underlin\w+|fox\w+|yellow\w+|fad(?:ed|ing)|warped|cockled",
    r"acid\w*|alkaline|deacidified|good|fine|excellent|acceptable|intact|complete|ok|none",
    r"called|(?:mis)?numbered|numbering|titled?|continue[sd]|includes?|index\w*|combined|issued",
    r"gift|bookplate|inventor\w+|digiti[sz]ed|validated|verified|reviewed|checked",
    r"accompan\w+|bnd|reprinted|binidng",
    r"added|updated|reclass\w+|cancel\w+|ceased|commit\w+|shared print|retain(?:ed)? until",
    ending="s?",
)
# Item statuses which mean that the library still has the item. Match the whole status.
ON_THE_SHELF = re.compile(
    r"(?:item )?(?:1?|-|(?:not |dis)?charged|available|(?:in|on) (?:place|shelf|loan|hold|"
    r"process|transit|reserve|storage|library)|checked (?:in|out)|renewed|(?:at )?bindery|bound|ok"
    r"|(?:non-?)?circulating|(?:in-)?(?:library|building) use(?: only)?"
    r"|restricted|committed|active)"
)
MAIN_RUN = Words(r"(?:main|basic|regular|parent) (?:run|set|series|title|journal|vol\w*|v)")
# A limit on how long a commitment lasts, such as "ten years".
GIVES_A_TERM = Words(
    r"(?:[0-9]+|one|two|three|five|ten|fifteen|twenty)[- ](?:years?|yrs?)(?! (?:per|to a|in one))",
    r"(?:retain|keep|kept|commit|retention|expir)\w*[\w ]{,20}? (?:until|till|through|thru|ends?)",
    r"expir\w+",
)
# Who may use the volumes, and how.
ACCESS = Words(
    r"use[dr]?|access\w*|viewing|consult\w*|request\w*|appointment|circ\w*|ask|contact|in?quire",
    r"pag(?:ed|ing)|retriev\w+|deliver\w+|hour|(?:business|working) day|overnight|ill|lend\w*",
    r"interlibrary|copyright|permi(?:ssion|tted)|restrict\w+|staff|desk|reserve|on-?site",
    r"(?:day|week|hour|term|semester|short|for)[- ]loan|loan period|check(?:ed)?[- ]?out",
    ending="s?",
)
# The everyday business of a serials department. These explain only a note that names no volumes.
ROUTINE = Words(
    r"latest|last|next|previous|earlier|later|current(?:ly)?|recent|older|see|search|formerly",
    r"stack|storage|annex|reference|periodical|shel(?:ve|ving)|display|compact|basement|location",
    r"bind\w*|buckram|spine|lettering|mark(?:ed|ing)?|stamp\w*|call (?:number|no)|class\w*",
    r"subscri\w+|standing order|vendor|fund|invoice|paid|purchased?|membership|exchange|donor",
    r"receiv\w+|check-? ?in|rout(?:e|ed|ing)|depository|renew\w+|process\w*|publi(?:sh|cat)\w+",
    r"order(?:ed|ing)?|rec'?d|cost|price|autograph\w*|inscri\w+|(?:trf|transf?)\.? fr(?:om)?",
    r"record|retrocon|recon|conver(?:ted|sion)|migrat\w+|oclc|lhr|mfhd|pattern|link\w*|note",
    r"(?:two|three|second|duplicate) (?:cop(?:y|ies)|set)",
    r"frequency|irregular\w*|annual\w*|quarterly|monthly|weekly|supplement|to date|also",
    r"keep (?:all|permanently)",
    r"retain\w*|retention|archiv\w+|preserv\w+|level|valid\w+|inspect\w+|review|project",
    ending="s?",
)
# Function words, which do not count among a note's unknown words.
SMALL_WORDS = Words(
    r"this|these|that|those|may|must|can|will|should|please|our|your?|any|when|after|before|via"
    r"|through|within|until|been|not|only"
)
UNSETTLED = Words(
    r"to be (?:confirmed|decided|determined|verified)|tb[cd]|proposed|tentative\w*|provisional\w*",
    r"under (?:consideration|review)|instead",
)
# The group is what is denied: "returned" in "has never been returned".
DENIES = re.compile(
    r"(?:\b(?:not|never|cannot|no(?: longer)?)|n't) (?:(?:yet|been|be|to|an?|the) )*+"
    r"((?:for )?[a-z][\w-]*(?: [\w-]+)?)",
    re.IGNORECASE,
)
# These end an open run.
SAYS_STOPPED = Words(
    r"cancel\w*|canc|cxl\w*|ceased|discontinued|no longer|not currently|stopped|lapsed|dropped",
    r"(?:not|non)[- ]?renew\w+|(?:last|final) (?:\w+ )?(?:received|rec'?d)",
)
NAMES_THE_ORDER = Words(r"order|subscription|sub|s/o|membership|exchange|depository|receipt")
ORDER_GOES_ON = Words(
    r"current|active|open(?:ed)?|renew\w+|beg[aiu]n\w*|start\w*|placed|since|reinstated|resumed"
)
ORDER_ENDS = Words(r"closed?|end(?:s|ed)|terminated|suspended|expired|inactive|dead")
OTHER_UNIT = Words(r"supp|suppl\w*|index\w*|indices|beiheft\w*|beilage\w*|appendi\w+")
SAYS_ONLY = Words(r"only(?! (?:shelved |kept )?(?:in|at)\b)")
# The volumes belong to someone else, who may take them back or has done so.
NOT_OURS = Words(
    r"on (?:\w+ |long-term )?(?:deposit|loan)|(?:deposited|lent|loaned|owned) by|property of",
    r"belongs? to|(?:personal|private) cop(?:y|ies)|(?:returned|transferr?ed) to",
    r"(?:moved|relocated) from [^;]{,40} to",
)
# What follows one of these is another title, which may have any words.
TITLE_FOLLOWS = re.compile(
    r"\b(?:bound (?:with|in|under)|called|titled|(?:ha(?:s|ve)|with) title|continue[sd]|"
    r"shelved (?:as|under|with))\b[^,]*",
    re.IGNORECASE,
)
# With a harmless word, these add nothing that could be alarming.
PLAIN_WORDS = Words(
    r"the|and|for|are|was|were|has|have|with|also|each|per|its|their|into|under|from|both|all|one",
    r"two|three|four|five|six|single|together|separate(?:ly)?|piece|pieces|books?|parts?|as|some",
    r"vols?|volumes?|issues?|nos|numbers?|years?|series|ser|suppl\w*|cop(?:y|ies)|editions?|set",
    r"patterns?|var(?:y|ies)|condition|marks?|paper|pages?|library|main|desk|cumulative|annual",
    rf"units?|items?|alone|old|new|rom|{FORMS}",
    r"compact|mobile|lower|upper|level|basement|mezzanine|wing|north|south|east|west|closed|open",
    r"earlier|later|previous|first|last|latest|current|next|other|remote|subscription|retain|end",
)
# With one of these, a note may mean more volumes than it names, or all but those.
WIDENS = Words(
    r"only|except\w*|but|all|rest|remain\w+|others?|else|etc|more|before|after|prior|pre|post",
    r"earl\w+|later|since|from|until|through|thru|up to|onwards?|ff|present|following|subsequent",
    r"including|e\.g|keeps?|kept|retain\w*|print|library has",
)
# These limit what is held, or put it in another institution's hands.
RESTRICTS = Words(
    r"(?<!use )only|except\w*|but|not|never|no longer",
    r"(?:at|to|by) (?:[\w.]+ ){,3}(?:universit\w+|college|cent(?:er|re)|partner|consortium)",
)
COUNTS_VOLUMES = Words(
    r"(?:first|second|third|\w{3,}th|early|earlier|older|oldest|some|several|many|most|few|one"
    r"|two|three) (?:\w+ )?(?:vols?|volumes?|issues?|years|numbers)"
)
