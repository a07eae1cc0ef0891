"""A holdings record's 852s, taken apart once for all the rules that look at them."""

from sharedprint.holdings.fields.linked import subfields_of
from sharedprint.marc.record import Record

_CALL_NUMBER_CODES = frozenset("hijkm")


class Shelving:
    __slots__ = ("by_code", "call_number")

    def __init__(self, record: Record) -> None:
        self.by_code: dict[str, list[str]] = {}
        parts = []
        for value in record.values_of("852"):
            for code, text in subfields_of(value.decode()):
                self.by_code.setdefault(code, []).append(text)
                if code in _CALL_NUMBER_CODES:
                    parts.append(text)
        # The bar keeps a pattern from matching across two subfields.
        self.call_number = " | ".join(parts)
