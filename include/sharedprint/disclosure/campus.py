"""What stays under a campus's own symbol once holdings have moved to a shared print symbol."""

from datetime import date

from sharedprint.config import Config
from sharedprint.disclosure.lhr import build_lhr, for_oclc, remainder_lhr
from sharedprint.disclosure.live_copies import LiveCopy
from sharedprint.findings import Finding, Rule
from sharedprint.holdings import read_holdings
from sharedprint.holdings.fields.misspelt_commitments import check_spelling
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules import check_lhr

REMAINDER_UNKNOWN = Rule(
    "remainder-unknown",
    "What a partial commitment leaves under the campus symbol cannot be worked out for sure.",
    "blocking",
    ("oclc",),
)


def campus_lhr(
    copy: LiveCopy, symbol: str, config: Config, today: date
) -> tuple[Record | None, list[Finding]]:
    """A second copy stays whole, a partial run less its committed part; with what blocks it."""
    record, title = copy.record(config), copy.title()
    placement = copy.placement(config, symbol)
    doubts = check_spelling(record, config.programs.names)
    if copy.has_left_campus_symbol(config):
        held = read_holdings(record, semicolon_is_gap=placement.semicolon_is_gap)
        if held.is_division_in_doubt:
            message = "Make 583 $3 and the holdings statement plain, or divide the holdings record."
            doubts.append(REMAINDER_UNKNOWN.finding(message, held.statement))
        if not held.remainder:
            return None, _blocking(doubts, config)
        lhr = remainder_lhr(record, held.remainder, title, placement, copy.id_suffix)
    else:
        lhr = build_lhr(record, title, placement, copy.id_suffix)
    form = for_oclc(lhr.record, config)
    findings = check_lhr(form, config, today, bib=title.bib, receiver="oclc")
    return form, _blocking([*doubts, *lhr.findings, *findings], config)


def former_campus_lhr(copy: LiveCopy, symbol: str, config: Config) -> Record:
    """The LHR as the campus symbol had it before the commitment, for its delete."""
    before = copy.record(config).without({"583"})
    return build_lhr(before, copy.title(), copy.placement(config, symbol), copy.id_suffix).record


def _blocking(findings: list[Finding], config: Config) -> list[Finding]:
    return [finding for finding in findings if "oclc" in finding.blocked_receivers(config.rules)]
