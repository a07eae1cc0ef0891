"""The parts of Primo's normalised record in which Voyager differs from generic MARC.

There is a function for each section of Ex Libris's mapping, in its order.
"""

import re
from collections.abc import Iterable, Sequence

from sharedprint.config.model import Primo, matches
from sharedprint.marc.record import Record
from sharedprint.primo.availability import AVAILABLE, CHECK_HOLDINGS, Availability
from sharedprint.primo.headings import (
    CONTRIBUTORS,
    CREATORS,
    LINKED_TITLES,
    NAME_REFERENCES,
    SERIES,
    SUBJECT_REFERENCES,
    SUBJECTS,
    Heading,
    call_number_key,
    headings,
    tidy,
)

Section = dict[str, list[str]]

NAMES = CREATORS + CONTRIBUTORS

# A dollar sign of the text must not join another to make a subfield mark.
_RISKY_DOLLAR = re.compile(r"\$(?=\$|\Z)")


def normalize(
    bib: Record, availability: Sequence[Availability], source: str, settings: Primo
) -> dict[str, Section]:
    """Every section, with the fields that have values. A field is a list, since most repeat."""
    every = headings(bib, settings.non_preferred)
    preferred = [heading for heading in every if heading.is_preferred]
    sections = {
        "control": _control(source, bib.record_id),
        "display": _display(preferred, availability, settings),
        "links": _links(),
        "search": _search(every),
        "sort": _sort(preferred, availability),
        "facets": _facets(preferred, availability),
        "delivery": _delivery(availability, settings),
        "dedup": _dedup(preferred),
        "frbr": _frbr(preferred),
        "addata": _additional_data(preferred),
        "browse": _browse(every, availability, settings),
    }
    return {name: _filled(section) for name, section in sections.items()}


def _control(source: str, bib_id: str) -> Section:
    return {"sourceid": [source], "sourcerecordid": [bib_id], "ilsapiid": [source + bib_id]}


def _display(
    preferred: list[Heading], availability: Sequence[Availability], settings: Primo
) -> Section:
    return {
        "creator": _texts(preferred, CREATORS),
        "contributor": _texts(preferred, CONTRIBUTORS),
        "subject": _texts(preferred, SUBJECTS),
        "title": _texts(preferred, ("245",)),
        "unititle": _texts(preferred, ("130", "240")),
        "relation": _texts(preferred, SERIES + LINKED_TITLES),
        "availlibrary": [_library_availability(location, settings) for location in availability],
    }


def _library_availability(location: Availability, settings: Primo) -> str:
    is_online = matches(location.location_code, settings.online_locations)
    return _subfields(
        ("I", _institution(location, settings)),
        ("L", settings.libraries.get(location.library, location.library)),
        ("1", location.location_name),
        ("2", location.call_number),
        ("S", location.status),
        ("3", location.item_count),
        ("4", location.unavailable_count),
        ("5", {True: "Y", False: "N", None: ""}[location.is_multi_volume]),
        ("6", location.loan_count),
        ("9", "ONLINE" if is_online else ""),
        ("P", location.priority),
        ("X", location.institution),
        ("Y", location.location_code),
    )


def _links() -> Section:
    return {"backlink": ["$$Tvoyager_backlink"], "linktoholdings": ["$$Tvoyager_holdings"]}


def _search(every: list[Heading]) -> Section:
    return {
        "creatorcontrib": _texts(every, NAMES + NAME_REFERENCES),
        "subject": _texts(every, SUBJECTS + SUBJECT_REFERENCES),
    }


def _sort(preferred: list[Heading], availability: Sequence[Availability]) -> Section:
    loans = [location.loan_count for location in availability if location.loan_count is not None]
    return {
        "popularity": [str(sum(loans))] if loans else [],
        "author": _keys(preferred, NAMES)[:1],
        "title": _keys(preferred, ("245",))[:1],
    }


def _facets(preferred: list[Heading], availability: Sequence[Availability]) -> Section:
    is_in_library = any(location.status in (AVAILABLE, CHECK_HOLDINGS) for location in availability)
    return {
        "collection": [location.location_name for location in availability],
        "toplevel": ["Available in Library"] if is_in_library else [],
        "creatorcontrib": _texts(preferred, NAMES),
        "topic": _texts(preferred, SUBJECTS),
    }


def _delivery(availability: Sequence[Availability], settings: Primo) -> Section:
    return {"institution": [_institution(location, settings) for location in availability]}


def _dedup(preferred: list[Heading]) -> Section:
    return {"f11": _keys(preferred, CREATORS)[:1]}


def _frbr(preferred: list[Heading]) -> Section:
    authors = _keys(preferred, CREATORS)[:1] or _keys(preferred, CONTRIBUTORS)
    return {
        "k1": [_subfields(("K", key), ("A", "A")) for key in authors],
        "k2": [_subfields(("K", key), ("A", "TO")) for key in _keys(preferred, ("130",))],
    }


def _additional_data(preferred: list[Heading]) -> Section:
    names = [heading.field.get("a") or "" for heading in _tagged(preferred, ("100",))]
    surname, _, forenames = next(iter(names), "").partition(",")
    return {
        "aufirst": [tidy(forenames)],
        "aulast": [tidy(surname)],
        "aucorp": _texts(preferred, ("110", "111")),
        "addau": _texts(preferred, CONTRIBUTORS),
    }


def _browse(every: list[Heading], availability: Sequence[Availability], settings: Primo) -> Section:
    return {
        "subject": _browse_headings(every, SUBJECTS + SUBJECT_REFERENCES),
        "author": _browse_headings(every, NAMES + NAME_REFERENCES),
        "callnumber": [
            _subfields(
                ("D", location.call_number),
                ("E", call_number_key(location.call_number, location.call_number_type)),
                ("I", _institution(location, settings)),
            )
            for location in availability
            if location.call_number
        ],
    }


def _browse_headings(every: list[Heading], tags: tuple[str, ...]) -> list[str]:
    return [
        _subfields(("D", each.text), ("E", each.key), ("P", "Y" if each.is_preferred else "N"))
        for each in _tagged(every, tags)
    ]


def _institution(location: Availability, settings: Primo) -> str:
    return settings.institutions.get(location.institution, location.institution)


def _tagged(among: list[Heading], tags: tuple[str, ...]) -> list[Heading]:
    return [heading for heading in among if heading.field.tag in tags and heading.text]


def _texts(among: list[Heading], tags: tuple[str, ...]) -> list[str]:
    return [heading.text for heading in _tagged(among, tags)]


def _keys(among: list[Heading], tags: tuple[str, ...]) -> list[str]:
    return _distinct(heading.key for heading in _tagged(among, tags))


def _subfields(*subfields: tuple[str, str | int | None]) -> str:
    given = [(code, str(value)) for code, value in subfields if value not in ("", None)]
    return "".join(f"$${code}{_RISKY_DOLLAR.sub('$ ', text)}" for code, text in given)


def _distinct(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, values)))


def _filled(section: Section) -> Section:
    return {name: _distinct(values) for name, values in section.items() if any(values)}
