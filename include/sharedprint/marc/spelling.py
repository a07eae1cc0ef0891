"""Tell MARC-8 from Windows-1252 by which of the two readings spells likely words.

MARC-8's accents have the codes of Windows' à to þ, and stand before their letter. So MARC-8's
"café" is "cafâe" in Windows, and Windows' "Société" has a caron over a t in MARC-8.
"""

import re
from collections import Counter

# Written as Windows shows the bytes; a comment gives the MARC-8 reading.
_MARC8_SIGNS = r"""
      [à-þ]{1,2}[A-Z¬\xad¼½]                 # an accent on a capital, or on ơ or ư
    | [àáâäåæòñ][âãåæ][aeiou] | òå[lr]       # two accents on one letter
    | [àáâåæè][aeiouy] | ä[aeo] | ç[ez]      # hook, grave, acute, macron, breve, umlaut; ã ẽ õ; ė ż
    | ã[aiuwy] | ã[eo](?!s?\b)               # circumflex; Portuguese ão and ãe end a word
    | ê[au] | î[ou] | øo | ùh                # å ů; ő ű; o̜; ḫ
    | (?<![aeiou])ñ[aeiu] | iñu              # ogonek; Spanish ñ follows a vowel
    | ð[cgklst] | ÷[st] | â[sz] | ò[adehik-or-wyz]  # cedilla; comma below; ś ź; dot below
    # On a consonant after a vowel, where Windows would have two vowels together:
    | (?<=[aeiouAEIOU])(?: â[cn] | än(?![dgstz]) | æg | ç[mn] | é[cdlnrstz] | í[dlt] | ö[dhklnrst] )
    | ë.{1,2}ì | ú.{1,2}û | ö[a-z]ö          # a mark over or under two letters
    | [¡-¨®°-³µ¶¸º¼½](?=[a-zà-þ]) | [§®°](?=[A-Z]) | (?<=[A-Za-z])[§¬±²³µ¸¼½]  # Ł Ø Đ Æ ʻ ı ...
    | (?<=[A-Z])[¡-¦](?=[A-Z])               # the same among capitals
    | (?<!l)·(?=[a-zà-þ]) | (?<=[a-z])Ç      # ʺ ß
    | (?<=[0-9])À | [ÂÃ¹È]\ ?[0-9]           # ° ℗ © £ €
    | (?<=\b[A-G])[©Ä](?![A-Za-z])           # ♭ ♯
    | [ÅÆ](?=[A-Z][a-zà-þ])                  # ¿ ¡
    | [\x88\x89\x8d\x8e]                     # non-filing marks and joiners
"""
# Common in both: "école" and "časopis", "année" and "země", "niña" and "się".
_NO_SIGNS = r"""
      é[cz] | és(?!\b) | (?<=[bdfmnptv])ée | (?<=[bdhkmpstvzBDHKMPSTVZ])ér
    | (?<!ç)ã[eo] | â(?:c(?!h)|[lr]) | iñ[ae] | í[dlt](?![iu]) | [ïþ][aeiou]
    | [ª«®´¸] | (?<=[a-z])°
"""
_SUBFIELD_CODE = re.compile(r"[\x1f$][a-z]")
# Slow to compile and seldom needed, so it is left to `re` to compile at first use.
_SIGN = rf"(?ax)(?P<marc8>{_MARC8_SIGNS})|(?P<either>{_NO_SIGNS})|(?P<windows>[^\x00-\x7f])"


def lead_of_marc8(data: bytes) -> int:
    """The signs of MARC-8, less those of Windows-1252, which are all other accented letters."""
    text = _SUBFIELD_CODE.sub(" ", data.decode("latin-1"))
    signs = Counter(sign.lastgroup for sign in re.finditer(_SIGN, text))
    return signs["marc8"] - signs["windows"]
