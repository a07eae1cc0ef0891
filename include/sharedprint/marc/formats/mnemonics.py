"""MARCMaker's names for characters, such as {acute} and {dollar}."""

import re

from sharedprint.marc import marc8

_PLAIN = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
# Names in the order of their MARC-8 codes, from the code given; "-" is a code with no name.
_RUNS = {
    0x1B: "esc",
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn "
    "mlrhring - mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - "
    "ohorn uhorn - - deg scriptl phono copy sharp iquest iexcl szlig euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac "
    "candra cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil "
    "- - commaa",
}
_CODES = {
    name: bytes([first + offset])
    for first, names in _RUNS.items()
    for offset, name in enumerate(names.split())
    if name != "-"
}
_CODES |= {"diaer": _CODES["uml"], "eszett": _CODES["szlig"]}
_MNEMONIC = re.compile(r"\{(\w{2,10})\}|[^\x00-\x7f]")
_PLAIN_MNEMONIC = re.compile(r"\{(dollar|bsol|lcub|rcub)\}")


def expand(text: str, is_marc8: bool) -> str:
    """A name that is not known stays as it is, braces and all."""
    if "{" not in text and "&#x" not in text and "\x1b" not in text:
        return text
    needs_marc8 = is_marc8 and ("&#x" in text or "\x1b" in text)
    if needs_marc8 or any(_code(name, is_marc8) for name in _MNEMONIC.findall(text)):
        data = _MNEMONIC.sub(lambda match: _as_marc8(match, is_marc8), text)
        return marc8.decode(data.encode("latin-1"))
    return _PLAIN_MNEMONIC.sub(lambda match: _PLAIN[match[1]], text)


def _code(name: str, is_marc8: bool) -> bytes:
    if name in _CODES:
        return _CODES[name]
    if is_marc8 and re.fullmatch("[89A-F][0-9A-F]", name):
        return bytes.fromhex(name)
    # {eacute} is short for {acute}e.
    accent = _CODES.get(name[1:], b"")
    return accent + name[0].encode() if accent >= b"\xe0" and name.isascii() else b""


def _as_marc8(match: re.Match[str], is_marc8: bool) -> str:
    name = match[1]
    if name in _PLAIN:
        return _PLAIN[name]
    if name and (code := _code(name, is_marc8)):
        return code.decode("latin-1")
    return "".join(each if each.isascii() else f"&#x{ord(each):04X};" for each in match[0])
