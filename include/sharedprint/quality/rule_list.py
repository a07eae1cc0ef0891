"""Every rule that can give a finding."""

import difflib
import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

from sharedprint.config import Config
from sharedprint.errors import UsageError
from sharedprint.findings import LHR_RECEIVERS, RULES, Rule

# A rule is declared beside the code that applies it, anywhere in these packages.
_PACKAGES = (
    "marc",
    "spreadsheets",
    "holdings",
    "exports",
    "melvyl",
    "primo",
    "warehouse",
    "quality",
    "disclosure",
)


@cache
def all_rules() -> Mapping[str, Rule]:
    for name in _PACKAGES:
        package = import_module(f"sharedprint.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    return dict(sorted(RULES.items()))


def rules_table(config: Config) -> str:
    check_rule_codes(config)
    lines = ["| Code | Severity | Meaning |", "|---|---|---|"]
    for code, rule in all_rules().items():
        severity: str = config.rules.get(code, rule.severity)
        if severity == "blocking":
            severity = f"blocks {', '.join(rule.blocks or LHR_RECEIVERS).upper()}"
        lines.append(f"| `{code}` | {severity} | {rule.summary} |")
    return "\n".join(lines)


def check_rule_codes(config: Config) -> None:
    for code in config.rules:
        if code not in all_rules():
            close = difflib.get_close_matches(code, all_rules(), n=1)
            hint = f"did you mean {close[0]}?" if close else "`sharedprint rules` lists them."
            raise UsageError(f"[rules] in the configuration names no rule with {code!r}; {hint}")
