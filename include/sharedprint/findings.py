"""Rules and their findings: every repair or doubt has a stable code and says what to fix."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["blocking", "warning", "note", "off"]
Receiver = Literal["oclc", "papr", "jrnl"]

LHR_RECEIVERS: tuple[Receiver, ...] = ("oclc", "papr", "jrnl")

# Filled as rules are declared; `quality.rule_list` imports every module that declares any.
RULES: dict[str, "Rule"] = {}


@dataclass(frozen=True)
class Rule:
    """One thing that can be wrong with a record.

    `blocks` names the receivers that would refuse the record while the rule is blocking.
    Left empty, it means all of them, which is what raising a warning to blocking gives.
    """

    code: str
    summary: str
    severity: Severity = "warning"
    blocks: tuple[Receiver, ...] = ()

    def __post_init__(self) -> None:
        if RULES.setdefault(self.code, self) != self:
            raise ValueError(f"Two rules have the code {self.code}")

    def finding(self, message: str, excerpt: str = "") -> "Finding":
        return Finding(self.code, message, excerpt)


class Finding(NamedTuple):
    """A sentence that a cataloguer can act on, and the offending text."""

    code: str
    message: str
    excerpt: str = ""

    def severity(self, overrides: Mapping[str, Severity]) -> Severity:
        return overrides.get(self.code) or RULES[self.code].severity

    def blocked_receivers(self, overrides: Mapping[str, Severity]) -> tuple[Receiver, ...]:
        if self.severity(overrides) != "blocking":
            return ()
        return RULES[self.code].blocks or LHR_RECEIVERS
