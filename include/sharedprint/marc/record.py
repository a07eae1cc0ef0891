"""A MARC record whose fields stay as UTF-8 bytes until a rule asks for them."""

from collections.abc import Container, Iterator

from pymarc import Field, Indicators, Subfield

HOLDINGS_TYPES = "uvxy"
BIB_TYPES = "acdefgijkmoprt"


class Record:
    """`tags[i]` is the tag of `values[i]`, a field's bytes without its terminator."""

    __slots__ = ("leader", "tags", "values")

    def __init__(self, leader: str, tags: list[str], values: list[bytes]) -> None:
        self.leader = leader
        self.tags = tags
        self.values = values

    def __repr__(self) -> str:
        return "\n".join([f"=LDR  {self.leader}", *map(str, self.fields())])

    def pairs(self) -> Iterator[tuple[str, bytes]]:
        """Each tag with its field's bytes."""
        return zip(self.tags, self.values)  # noqa: B905 (the keyword doubles the cost of this call)

    def control(self, tag: str) -> str | None:
        """The first control field with this tag, exactly as catalogued."""
        if tag not in self.tags:
            return None
        return self.values[self.tags.index(tag)].decode()

    def controls(self, tag: str) -> list[str]:
        return list(map(bytes.decode, self.values_of(tag)))

    def values_of(self, tag: str) -> list[bytes]:
        """The bytes of every field with this tag."""
        count = self.tags.count(tag)
        if count < 2:
            return [self.values[self.tags.index(tag)]] if count else []
        return [value for other, value in self.pairs() if other == tag]

    def fields(self, *tags: str) -> list[Field]:
        """The fields with these tags, or all, in record order. They are copies."""
        return [decode_field(tag, value) for tag, value in self.pairs() if not tags or tag in tags]

    def subfields(self, tag: str, code: str) -> list[str]:
        """Every value of one subfield in the fields with this tag."""
        found = []
        if tag in self.tags:
            for value in self.values_of(tag):
                for part in value.decode().split(f"\x1f{code}")[1:]:
                    found.append(part.partition("\x1f")[0])
        return found

    def without(self, tags: Container[str]) -> "Record":
        """A copy that lacks the fields with these tags."""
        kept_tags, kept_values = [], []
        for tag, value in self.pairs():
            if tag not in tags:
                kept_tags.append(tag)
                kept_values.append(value)
        return Record(self.leader, kept_tags, kept_values)

    def set_org_code(self, org_code: str) -> None:
        if "003" not in self.tags:
            at = self.tags.index("001") + 1 if "001" in self.tags else 0
            self.tags.insert(at, "003")
            self.values.insert(at, b"")
        self.values[self.tags.index("003")] = org_code.encode()

    def mark_deleted(self) -> None:
        self.leader = f"{self.leader[:5]}d{self.leader[6:]}"

    @property
    def record_id(self) -> str:
        return (self.control("001") or "").strip()

    @property
    def org_code(self) -> str:
        return (self.control("003") or "").strip()

    @property
    def bib_ids(self) -> list[str]:
        """The bibs that a holdings record belongs to; several make it a bound-with."""
        tags = self.tags
        if tags.count("004") == 1:
            bib_id = self.values[tags.index("004")].decode().strip()
            return [bib_id] if bib_id else []
        return list(dict.fromkeys(filter(None, map(str.strip, self.controls("004")))))

    @property
    def is_holdings(self) -> bool:
        """By the leader, or else by an 004, unless a 245 shows a bib.

        Some systems export LHRs with a blank type and a 245. Their 852 tells them from bibs.
        """
        kind, tags = self.leader[6], self.tags
        if kind in HOLDINGS_TYPES:
            return True
        return "004" in tags and ("245" not in tags or (kind not in BIB_TYPES and "852" in tags))

    @property
    def lacks_bib_id(self) -> bool:
        """A delete needs none."""
        return "004" not in self.tags and self.is_holdings and not self.is_deleted

    @property
    def is_deleted(self) -> bool:
        return self.leader[5] == "d"


def is_control_tag(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def subfield_values(value: bytes, code: str) -> list[str]:
    """The trimmed values of one subfield in a field's bytes, empty ones left out."""
    parts = value.decode().split(f"\x1f{code}")[1:]
    return [text for part in parts if (text := part.partition("\x1f")[0].strip())]


def decode_field(tag: str, value: bytes) -> Field:
    if is_control_tag(tag):
        return Field(tag, data=value.decode())
    indicators, *parts = value.decode().split("\x1f")
    subfields = [Subfield(part[0], part[1:]) for part in parts if part]
    return Field(tag, Indicators(*indicators.ljust(2)[:2]), subfields)


def encode_field(field: Field) -> bytes:
    if field.control_field:
        return (field.data or "").encode()
    subfields = "".join([f"\x1f{code}{value}" for code, value in field.subfields])
    return f"{field.indicator1}{field.indicator2}{subfields}".encode()
