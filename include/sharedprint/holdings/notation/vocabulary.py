"""The words and marks of holdings statements. A new spelling is one more word in a table here."""

import unicodedata
from dataclasses import dataclass
from typing import Any

from sharedprint.holdings.ranges.series import DISCS, EDITIONS, NUMBERS, PARTS, REELS, VOLUMES

# A token is a kind and a value. The kind of a punctuation mark is the mark itself.
Token = tuple[str, Any]

NUMBER, ORDINAL, CAPTION, MONTH, CHRONOLOGY = "number", "ordinal", "caption", "month", "chronology"
SERIES, NAMED_SERIES, SECTION = "series", "named series", "section"
MISSING, UNPUBLISHED, ONWARD, NOTE = "missing", "unpublished", "onward", "note"
FILLER, VERB, WORD, REMARK, END = "filler", "verb", "word", "remark", "end"
ABSENCES = (MISSING, UNPUBLISHED)

NEW_SERIES_NAME = "new ser."
# "v.1-current" is open, but "v.1-5 current" is not.
AFTER_HYPHEN = True
# "Library has" ends a list of what is missing.
SAYS_HELD = True


@dataclass(frozen=True, slots=True, eq=False)
class Caption:
    """How it is displayed, what it counts, and its usual depth: a number lies inside a volume."""

    text: str
    unit: str
    rank: int


NO_CAPTION = Caption("", VOLUMES, 1)
YEAR_CAPTION = Caption("year ", VOLUMES, 1)

_CAPTIONS = {
    Caption("v.", VOLUMES, 1): "v vv vol vols volume volumes volumen",
    Caption("t.", VOLUMES, 1): "t tom tome tomes tomo tomos tomus т том",
    Caption("Bd.", VOLUMES, 1): "bd bde band bände",
    Caption("Jahrg.", VOLUMES, 1): "jahrg jahrgang jg jhrg jgr",
    Caption("jaarg.", VOLUMES, 1): "jaarg jaargang jrg",
    Caption("årg.", VOLUMES, 1): "årg årgang årgång",
    Caption("roč.", VOLUMES, 1): "roč ročník rocz rocznik",
    Caption("évf.", VOLUMES, 1): "évf évfolyam",
    Caption("god.", VOLUMES, 1): "god godina год",
    Caption("kn.", VOLUMES, 1): "kn knj kniga knjiga кн",
    Caption("anno ", VOLUMES, 1): "anno annata",
    Caption("año ", VOLUMES, 1): "año ano años",
    Caption("année ", VOLUMES, 1): "année annee ann annees",
    Caption("deel ", VOLUMES, 1): "deel dl",
    Caption("bk.", VOLUMES, 1): "bk bks book books livre libro",
    Caption("cilt ", VOLUMES, 1): "cilt",
    Caption("jild ", VOLUMES, 1): "jild",
    Caption("mujallad ", VOLUMES, 1): "mujallad",
    Caption("sanah ", VOLUMES, 1): "sanah",
    Caption("kerekh ", VOLUMES, 1): "kerekh",
    Caption("shanah ", VOLUMES, 1): "shanah",
    Caption("juan ", VOLUMES, 1): "juan",
    Caption("kan ", VOLUMES, 1): "kan",
    Caption("reel ", REELS, 1): "reel reels",
    Caption("disc ", DISCS, 1): "disc discs disk disks",
    YEAR_CAPTION: "year yr fy fiscal_year water_year",
    Caption("ed.", EDITIONS, 1): "ed eds edition éd aufl ausg",
    Caption("no.", NUMBERS, 2): (
        "no nos n num núm number numbers numero número numéro nummer issue issues iss nº n° № # "
        "nums nro núms whole_no report_no rept_no bulletin_no bull_no rept"
    ),
    Caption("Nr.", NUMBERS, 2): "nr",
    Caption("Heft ", NUMBERS, 2): "heft hft hefte h",
    Caption("fasc.", NUMBERS, 2): "fasc fascicle fascicule fascicolo",
    Caption("Lfg.", NUMBERS, 2): "lfg lieferung livr livraison afl",
    Caption("vyp.", NUMBERS, 2): "vyp вып zesz",
    Caption("čís.", NUMBERS, 2): "čís číslo",
    Caption("br.", NUMBERS, 2): "br broj",
    Caption("sayı ", NUMBERS, 2): "sayı sayi",
    Caption("adad ", NUMBERS, 2): "adad",
    Caption("teuch.", NUMBERS, 2): "teuch teuchos",
    Caption("qi ", NUMBERS, 2): "qi",
    Caption("gō ", NUMBERS, 2): "gō",
    Caption("pt.", PARTS, 3): "pt pts part parts partie parte pars",
    Caption("sect.", PARTS, 3): "sect section",
    Caption("juz ", PARTS, 3): "juz",
    Caption("kısım ", PARTS, 3): "kısım",
    Caption("Teil ", PARTS, 3): "teil",
}

_MONTHS = {
    1: "jan january janv janvier januar jän enero ene gennaio genn janeiro",
    2: "feb febr february fév févr fevr février februar febrero febbraio fevereiro fev",
    3: "mar march mars märz marz marzo março",
    4: "apr april avr avril abr abril aprile",
    5: "may mai mayo maggio magg maio mei",
    6: "jun june juin juni junio giugno junho",
    7: "jul july juil juill juillet juli julio luglio julho",
    8: "aug august août aout aoû aou agosto ago ag",
    9: "sep sept september septembre septiembre setiembre settembre sett setembro",
    10: "oct october octobre okt oktober octubre ottobre ott outubro",
    11: "nov november novembre noviembre novembro",
    12: "dec december déc décembre dez dezember dic diciembre dicembre dezembro",
    21: "spring spr sprg printemps prin pri frühling frühjahr primavera",
    22: "summer sum summ été ete verão sommer verano",
    23: "fall fal autumn aut automne herbst otoño autunno outono",
    24: "winter win wint wntr hiver hiv invierno inverno",
}
MONTH_CODES = {word: code for code, words in _MONTHS.items() for word in words.split()}

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"

# In a phrase, "_" stands for a space, a period or both.
_WORDS: dict[Token, str] = {
    (SERIES, None): "ser series serie série sér seria folge reihe época epoca",
    (NAMED_SERIES, NEW_SERIES_NAME): (
        "ns n_s newser nf n_f new_ser new_series neue_folge nouv_sér nouv_ser nouvelle_série "
        "nuova_ser nuova_serie nueva_ser nueva_serie nova_ser nueva_época nueva_epoca"
    ),
    (NAMED_SERIES, "old ser."): "o_s old_ser old_series",
    (SECTION, "supplement"): (
        "sup supp supps suppl suppls supplement supplements supplementum supplément suplemento "
        "beiheft beihefte beilage ergänzungsband ergaenzungsband"
    ),
    (SECTION, "index"): (
        "index indexes indices indice índice register cum_index cumulative_index cumulative_indexes"
    ),
    (MISSING, None): (
        "missing lacks lack lacking wanting wants lost except withdrawn not_held library_lacks "
        "discarded not_received never_received not_owned "
        "excluding fehlt fehlen es_fehlt es_fehlen manque manquent falta faltan manca mancano"
    ),
    (UNPUBLISHED, None): (
        "not_published never_published not_yet_published unpublished not_issued never_issued "
        "nicht_erschienen non_paru"
    ),
    (ONWARD, None): "+ and_after and_later onward onwards to_date to_present to_the_present",
    (ONWARD, AFTER_HYPHEN): "present current date ongoing",
    # These say how the volumes are kept, not which. "//" marks a title that has ceased.
    (FILLER, None): "bound bnd unbound current_issues current_issue only print paper //",
    (FILLER, SAYS_HELD): "library_has lib_has library_owns library_holds holdings",
    # What comes before one of these is talked about, and so is not said to be held.
    (VERB, None): "is are was were will has have consists contains out_of_print",
    (NOTE, None): "note notes see",
    ("-", None): "- ~ to through thru à",
    (",", None): ", and &",
}

VOCABULARY: dict[str, Token] = {
    **{mark: (mark, None) for mark in ";:/=.()[]"},
    **{word: token for token, words in _WORDS.items() for word in words.split()},
    **{word: (CAPTION, caption) for caption, words in _CAPTIONS.items() for word in words.split()},
    **{word: (MONTH, code) for word, code in MONTH_CODES.items()},
    **{word: (ORDINAL, number) for number, word in enumerate(_ORDINALS.split(), 1)},
}


def unaccented(word: str) -> str:
    """Without accents, or the marks for ayn and hamza, which catalogues often drop."""
    if word.isascii():
        return word
    letters = unicodedata.normalize("NFD", word)
    return "".join(each for each in letters if unicodedata.category(each) not in ("Mn", "Lm"))


# A short word without its accent is too often another word: "à" and "a", "gō" and "go".
UNACCENTED = {
    plain: token for word, token in VOCABULARY.items() if len(plain := unaccented(word)) > 2
}
