"""One module per receiver. Each drafts the difference between the warehouse and the ledger."""

from typing import Protocol

from sharedprint.config import Config
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.receivers import jrnl, melvyl, oclc, papr, papr_analysis, substitution


class ReceiverModule(Protocol):
    def fingerprint(self, config: Config) -> str:
        """Of the policy that its files depend on. When that changes, every title is compared."""

    def draft(self, comparison: Comparison) -> None:
        """Add to the comparison a draft for each batch that is called for."""


BY_NAME: dict[str, ReceiverModule] = {
    "melvyl": melvyl,
    "oclc": oclc,
    "substitution": substitution,
    "papr": papr,
    "papr-analysis": papr_analysis,
    "jrnl": jrnl,
}
