"""Rank findings by the harm that they can do, and show both sides of a disagreement."""

from enum import IntEnum

from sharedprint.marc.record import Record, is_control_tag
from sharedprint.quality.commitment_tally import LEFT_OUT


class Harm(IntEnum):
    """The worst comes first."""

    STOPS = 1
    MISSTATES = 2
    COMMITTED = 3
    UNCOMMITTED = 4


HARM_IN_WORDS = {
    Harm.STOPS: "1 Keeps a commitment from a receiver",
    Harm.MISSTATES: "2 May misstate what is kept",
    Harm.COMMITTED: "3 Other fault in a committed title",
    Harm.UNCOMMITTED: "4 No commitment is concerned",
}

# These three go by how a rule's code begins.
# A commitment that was never read has no committed holdings record to show for it.
_UNREAD = ("commitment-misspelt", "commitment-on-bib", "holdings-in-bib", "holdings-follow-bib")
# Rules on which title, which volumes, and until when.
_ON_WHAT_IS_KEPT = (
    "identifier-", "issns-", "issn-invalid", "oclc-number", "title-not-", "record-conflict",
    "statement-in-doubt", "statement-refused", "statement-missing", "statement-narrowed",
    "statement-completeness", "statement-non-print", "text-disagrees", "holdings-outside",
    "materials-", "missing-note-", "review-disagrees", "jrnl-gaps", "jrnl-held-back",
    "commitment-expired", "retention-date-", "retention-contradicts",
)  # fmt: skip

_STATEMENTS = ("853", "854", "855", "863", "864", "865", "866", "867", "868")
_NUMBERS = ("022", "035")
# The fields that a rule compares: in the holdings record, and in its bib.
_COMPARED = {
    ("review-disagrees", "materials-", "missing-note-", "statement-narrowed", "remainder-"): (
        ("583", *_STATEMENTS),
        (),
    ),
    ("text-disagrees",): (_STATEMENTS, ()),
    ("identifier-", "issns-", "oclc-numbers-"): (_NUMBERS, _NUMBERS),
    ("holdings-outside",): (_STATEMENTS, ("008", "362")),
    ("retention-contradicts", "retention-date-early"): (("008", "583", "852"), ()),
}


def harm_of(code: str, severity: str, is_committed: bool) -> Harm:
    if code.startswith(_UNREAD):
        return Harm.STOPS
    if not is_committed:
        return Harm.UNCOMMITTED
    # A missing ISSN stands for the `jrnl-left-out` that it causes.
    if severity == "blocking" or code in (*LEFT_OUT, "issn-missing"):
        return Harm.STOPS
    return Harm.MISSTATES if code.startswith(_ON_WHAT_IS_KEPT) else Harm.COMMITTED


def compared_tags(code: str) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    return next((tags for codes, tags in _COMPARED.items() if code.startswith(codes)), None)


def field_lines(record: Record, tags: tuple[str, ...]) -> list[str]:
    """As a cataloguer sees them, without the indicators."""
    return [
        f"{tag} {value.decode()}"
        if is_control_tag(tag)
        else tag + value[2:].decode(errors="replace").replace("\x1f", " $")
        for tag, value in record.pairs()
        if tag in tags
    ]
