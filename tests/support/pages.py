"""A small catalogue for the pages in Airflow's UI, and ways to read them."""

import html
import re
from urllib.parse import urlencode

from tests.support.records import bib, holdings

MARKUP = '<script>alert(1)</script> & <b onclick="x">bold</b>'
TIDAL = "Tidal review"

_ITEMS = """\
item_id,holdings_id,status,enumeration,chronology,year
901,11,Missing,v.8,1957,
902,11,Not Charged,v.9,1958,
"""


def load_catalogue(library):
    """One week, with a title for each thing that a page must be able to show."""
    export = library.file(
        "export.20260105.mrc",
        bib(1, title=TIDAL),
        holdings(11, 1, committed=True, statement="v.1(1950)-v.3(1952),v.6(1955)-v.10(1959)"),
        holdings(12, 1, location="yr", statement="v.2(1951)-"),
        bib(2, title=MARKUP),
        holdings(21, 2, committed=True, location="<b>x", statement=f"v.1-v.4 {MARKUP}"),
        bib(3, title="Almanac of years"),
        holdings(31, 3, statement="1950-1955,1958-1960"),
        holdings(32, 3, location="yr", statement="ask at the desk"),
        holdings(33, 3, location="bi", statement=None),
        bib(4, title=f"{TIDAL}, catalogued again", oclc=1001),
        holdings(41, 4, location="cl", statement="v.1(1950)-v.2(1951)"),
        bib(5, title="Bound second"),
        holdings(51, [3, 5], location="mg", statement="ser.2:v.1(1970)-v.5(1974)"),
        holdings(61, 6, statement="v.1-v.2"),
        bib(7, title="Nothing held", issn_text="1234-5678"),
    )
    items = export.with_name("items.d260105.csv")
    items.write_text(_ITEMS)
    outcome = library.run_files(1, export, items)
    assert outcome.load.status == "accepted", outcome.load.summary


def title_path(bib_id):
    return f"/title?{urlencode({'bib': f'ucla|CLU|b|{bib_id}'})}"


def text_of(response):
    """What the main part of a page says, on one line."""
    main = response.text.partition("<main")[2].partition(">")[2]
    main = re.sub(r"</?(a|strong|span|code|q)\b[^>]*>", "", main)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def links_of(response):
    """Each link's address, by its text."""
    links = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', response.text, re.DOTALL)
    return {html.unescape(text).strip(): html.unescape(address) for address, text in links}


def route_paths(app):
    """A path for every route, with 1 for each of its parameters."""
    return [re.sub(r"\{\w+\}", "1", route.path) for route in app.routes]
