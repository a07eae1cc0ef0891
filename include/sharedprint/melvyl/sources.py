"""What the configured sources, taken together, say of 003s, layouts and file names."""

from dataclasses import dataclass

from sharedprint.config.model import Config, Source
from sharedprint.marc.record import Record


@dataclass(frozen=True)
class Sources:
    institutions: dict[str, str]
    any_org_code: bool
    default_org_code: str
    each: list[Source]

    @classmethod
    def of(cls, config: Config, name: str | None = None) -> "Sources":
        """One source, or all. Where they disagree on a default 003, there is none."""
        sources = [config.source(name)] if name else list(config.sources.values())
        defaults = {source.default_org_code for source in sources} - {""}
        institutions = {code: code for code in defaults}
        for source in reversed(sources):
            institutions |= source.org_codes
        return cls(
            institutions,
            any(source.any_org_code for source in sources),
            defaults.pop() if len(defaults) == 1 else "",
            sources,
        )

    @property
    def unfolding(self) -> Source | None:
        """The source whose layout applies, if all of them put holdings inside the bib alike."""
        ours = [source for source in self.each if not source.partner] or self.each
        first = ours[0]
        are_alike = all((each.layout, each.tags) == (first.layout, first.tags) for each in ours)
        return first if are_alike and first.layout != "voyager" else None

    def institution(self, org_code: str) -> str:
        """Melvyl's code for a 003, or nothing."""
        return self.institutions.get(org_code, org_code if self.any_org_code else "")

    def supply_org_code(self, record: Record) -> str:
        """Give a record that has no 003 the default one, if there is one."""
        if self.default_org_code:
            record.set_org_code(self.default_org_code)
        return self.default_org_code

    def holds_deletes(self, file: str) -> bool:
        return any(source.holds_deletes(file) for source in self.each)
