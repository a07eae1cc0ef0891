"""Whether two records, or a record and an offer, are of the same title.

An OCLC number, current or former, identifies a title. An ISSN of any kind only finds it: titles
that changed their name, and a title and its supplement, often share one.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from sharedprint.marc.identifiers import Identifier, Role, Scheme

Key = TypeVar("Key")

# These name another title of the same family, and so never match.
FAMILY_ROLES: tuple[Role, ...] = ("earlier title", "later title")

_NAMES: dict[tuple[Scheme, Role], str] = {
    ("oclc", "current"): "OCLC number",
    ("oclc", "former"): "former OCLC number",
    ("oclc", "additional"): "second OCLC number",
    ("oclc", "other form"): "OCLC number of another form",
    ("issn", "current"): "ISSN",
    ("issn", "additional"): "second ISSN",
    ("issn", "linking"): "ISSN-L",
    ("issn", "other form"): "ISSN of another form",
    ("issn", "former"): "cancelled ISSN",
    ("issn", "incorrect"): "ISSN marked as incorrect",
}
_UNSURE = {("oclc", "additional"), ("oclc", "other form"), ("issn", "incorrect")}
_STRENGTH = {kind: (kind in _UNSURE, place) for place, kind in enumerate(_NAMES)}


class Match(NamedTuple):
    """What a match rests on. `doubt` is a clause that says why it may be another title."""

    matched_by: str  # oclc_number, bib or issn
    basis: str  # such as "former OCLC number 7777"
    doubt: str = ""


class Identity(NamedTuple):
    """A title's ISSNs, OCLC numbers and bibs."""

    identifiers: frozenset[Identifier]
    bib_keys: frozenset[str] = frozenset()

    @property
    def own_numbers(self) -> set[str]:
        """Without those of its earlier and later titles."""
        return {each.value for each in self.identifiers if each.role not in FAMILY_ROLES}

    def numbers(self, scheme: Scheme, *roles: Role) -> set[str]:
        return {
            each.value
            for each in self.identifiers
            if each.scheme == scheme and (each.role in roles if roles else each[::2] in _NAMES)
        }


def offered_identity(issn: str | None, oclc_number: str | None) -> Identity:
    given: tuple[tuple[Scheme, str | None], ...] = (("issn", issn), ("oclc", oclc_number))
    return Identity(frozenset(Identifier(name, value, "current") for name, value in given if value))


def find_matches(wanted: Identity, titles: Mapping[Key, Identity]) -> dict[Key, Match]:
    """The titles that are, or may be, the wanted one."""
    matches = {key: found for key, title in titles.items() if (found := _match(wanted, title))}
    by_issn = [key for key, found in matches.items() if found.matched_by == "issn"]
    sure = [key for key in by_issn if not matches[key].doubt]
    if sure and len(matches) > 1:
        # If titles with different OCLC numbers share the ISSN, it identifies none of them.
        rivals = [titles[key] for key in by_issn if "incorrect" not in matches[key].basis]
        numbers = {n for each in (wanted, *rivals) for n in each.numbers("oclc", "current")}
        numbers -= {n for each in (wanted, *rivals) for n in each.numbers("oclc", "former")}
        if len(numbers) > 1:
            doubt = f"only the ISSN matches, and OCLC numbers {', '.join(sorted(numbers))} share it"
            matches |= {key: matches[key]._replace(doubt=doubt) for key in sure}
    return matches


def supersedes(claimant: Identity, other: Identity) -> bool:
    """Whether WorldCat merged the other's record into the claimant's, as far as both agree.

    A record that was copied from another title's may list that title's number as cancelled, so
    ISSNs that differ, or a link to it as an earlier or later title, speak against a merge.
    """
    number = other.numbers("oclc", "current")
    ours, theirs = claimant.numbers("issn"), other.numbers("issn")
    return bool(
        number & claimant.numbers("oclc", "former")
        and not claimant.numbers("oclc", "current") & other.numbers("oclc", "former", *FAMILY_ROLES)
        and (ours & theirs or not (ours and theirs))
    )


def _match(wanted: Identity, title: Identity) -> Match | None:
    shared = [
        # A shared number counts as the weaker of its two roles.
        (max(ours[::2], theirs[::2], key=_STRENGTH.__getitem__), ours.value, ours.role, theirs.role)
        for ours in wanted.identifiers
        for theirs in title.identifiers
        if ours.value == theirs.value and ours[::2] in _NAMES and theirs[::2] in _NAMES
    ]
    ours, theirs = wanted.numbers("oclc", "current"), title.numbers("oclc", "current")
    differ = f"the OCLC numbers differ ({min(ours)}, {min(theirs)})" if ours and theirs else ""
    if wanted.bib_keys & title.bib_keys:
        return Match("bib", "bib", differ)
    if not shared:
        return None
    kind, value, *roles = min(shared, key=lambda pair: (_STRENGTH[pair[0]], pair[1:]))
    basis = f"{_NAMES[kind]} {value}"
    matched_by = "oclc_number" if kind[0] == "oclc" else "issn"
    if kind in _UNSURE:
        return Match(matched_by, basis, f"only the {basis} matches")
    if differ and (kind[0] == "issn" or "current" not in roles):
        return Match(matched_by, basis, f"only the {basis} matches, and {differ}")
    issns = wanted.numbers("issn"), title.numbers("issn")
    if all(issns) and not issns[0] & issns[1]:
        listed = ", ".join(sorted(issns[0] | issns[1]))
        return Match(matched_by, basis, f"the numbers lead to more than one ISSN: {listed}")
    return Match(matched_by, basis)
