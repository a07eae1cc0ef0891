"""Read the item fields of a bib."""

from typing import NamedTuple

from sharedprint.config.model import ItemField
from sharedprint.marc.record import subfield_values


class EmbeddedItem(NamedTuple):
    item_id: str
    holdings_id: str
    status: str
    enumeration: str
    chronology: str


def read_item(value: bytes, holdings_id: str, codes: ItemField) -> EmbeddedItem | None:
    """None if the field has no id. The barcode serves as one."""
    ids = _texts(value, codes.id + codes.barcode)
    if not ids:
        return None
    return EmbeddedItem(
        ids[0],
        holdings_id,
        "; ".join(_texts(value, codes.status)),
        " ".join(_texts(value, codes.enumeration)),
        " ".join(_texts(value, codes.chronology)),
    )


def _texts(value: bytes, codes: str) -> list[str]:
    return [text for code in codes for text in subfield_values(value, code)]
