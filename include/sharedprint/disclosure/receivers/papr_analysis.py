"""PAPR's collection analysis: all journal holdings, committed or not, in a file per symbol."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from sharedprint.config import Config
from sharedprint.disclosure import commitments, ledger
from sharedprint.disclosure.draft import Draft, digest_of
from sharedprint.disclosure.job import Job, add_findings
from sharedprint.disclosure.lhr import analysis_lhr
from sharedprint.disclosure.titles import Copy, copies_of
from sharedprint.findings import Rule
from sharedprint.marc import iso2709
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import changes
from sharedprint.warehouse.bulk import Rows

LEFT_OUT = Rule("analysis-left-out", "Journal holdings were left out of the collection analysis.")

_IS_JOURNAL = """NOT h.is_suppressed AND (
  h.is_serial OR (h.bib_version_id IS NULL AND (h.is_committed OR h.issn IS NOT NULL)))"""

_BIBS = (
    f"SELECT bib_key FROM live_holdings AS h WHERE {_IS_JOURNAL}",
    "SELECT scope_key FROM out_finding WHERE scope = :receiver",
)


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config, "papr")


def draft(job: Job) -> None:
    cadence = job.config.papr.analysis_cadence
    is_changed = job.unseen.everything or job.unseen.after < changes.latest_number(job.connection)
    if cadence == "never" or not is_changed:
        return
    if not job.is_due("", cadence):
        job.is_deferred = True
        return
    batch = job.draft("")
    _write_files(job, batch)
    batch.digest = digest_of(*(file.hash.digest() for _, file in sorted(batch.files.items())))
    last = ledger.last_batch(job.connection, job.receiver, "")
    if last and last.digest == batch.digest and not job.resend:
        job.drop("")


def _write_files(job: Job, batch: Draft) -> None:
    ending = f"{job.config.papr.ils}.analysis.{batch.batch_date:%Y%m%d}.mrc"
    with job.due_keys(_BIBS) as pages:
        copies = (copies_of(job.connection, page, _IS_JOURNAL, "bib_key") for page in pages)
        for by_symbol, findings in ordered_map(partial(_build_page, job.config), copies):
            for symbol, records in by_symbol.items():
                batch.file(job.receiver, f"{symbol}.{ending}").write(
                    b"".join(records), len(records)
                )
                batch.counts["holdings records"] += len(records)
            findings.insert(job.connection)


def _build_page(
    config: Config, copies: Mapping[str, list[Copy]]
) -> tuple[Mapping[str, list[bytes]], Rows]:
    by_symbol = defaultdict(list)
    findings = Rows()
    for bib_key, own in copies.items():
        title = own[0].title()
        for copy in own:
            committed_under = copy.symbol if copy.is_committed else None
            symbol = committed_under or copy.primary_symbol(config) or copy.symbol
            reason = "no symbol is configured for its location"
            if symbol:
                numbers = title._replace(oclc_number=copy.oclc_number, issn=copy.issn)
                placement = copy.placement(config, symbol)
                try:
                    lhr = analysis_lhr(copy.record(config), numbers, placement, copy.id_suffix)
                    by_symbol[symbol].append(iso2709.write(lhr))
                    continue
                except iso2709.TooLong as error:
                    reason = str(error)
            finding = LEFT_OUT.finding(f"The record is not in the analysis file: {reason}.")
            add_findings(findings, "papr-analysis", bib_key, bib_key, copy.holdings_key, [finding])
    return by_symbol, findings
