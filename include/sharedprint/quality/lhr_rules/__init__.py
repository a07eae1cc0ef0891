"""The rules for one LHR. Importing this package declares them all.

A rule blocks only where a receiver requires the element or the format forbids the value. What a
receiver would merely report, as most of CRL's checks do, is a warning.
"""

from datetime import date

from sharedprint.config import Config
from sharedprint.findings import Finding, Receiver
from sharedprint.holdings import RecordHoldings
from sharedprint.holdings.fields import actions
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules import (  # noqa: F401 - each module registers its rules
    across_records,
    action_notes,
    coded_holdings,
    commitments,
    fixed_fields,
    identifiers,
    location,
    reviews,
    statements,
    structure,
)
from sharedprint.quality.lhr_rules.registry import Subject, apply_rules, is_commitment
from sharedprint.quality.lhr_rules.standard import TEXTUAL_TAGS

__all__ = ["check_lhr"]


def check_lhr(
    lhr: Record,
    config: Config,
    today: date,
    *,
    bib: Record | None = None,
    holdings: RecordHoldings | None = None,
    receiver: Receiver | None = None,
) -> list[Finding]:
    """Everything that is wrong with one LHR, whichever receiver it blocks.

    The bib and the reading of the holdings allow CRL's checks against the publication. Naming
    a receiver adds what is a fault only in that receiver's file.
    """
    if structure.is_bib(lhr):
        return [structure.bib_finding(lhr)]
    notes = actions.action_notes(lhr)
    committed = [note for note in notes if is_commitment(note)]
    texts = [text for tag in TEXTUAL_TAGS if tag in lhr.tags for text in lhr.subfields(tag, "a")]
    subject = Subject(
        record=lhr,
        config=config,
        today=today,
        bib=bib,
        publication=statements.publication_of(bib) if bib and committed else None,
        holdings=holdings,
        receiver=receiver,
        symbol=location.symbol_of(lhr),
        issns=lhr.subfields("022", "a"),
        oclc_numbers=identifiers.oclc_numbers(lhr),
        coded_families=coded_holdings.coded_families(lhr),
        statements=texts,
        statement_words=statements.words_of(" ".join(texts)),
        notes=notes,
        commitments=committed,
        programs={actions.plain_term(name) for note in committed for name in note.programs},
    )
    return apply_rules(subject)
