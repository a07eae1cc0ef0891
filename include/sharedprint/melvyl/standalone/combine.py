"""Combine files in any order: read them, sort the records by bib, then write each group."""

import pickle
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from sharedprint.config import Config
from sharedprint.findings import Rule
from sharedprint.marc import iso2709
from sharedprint.marc.formats import marcxml
from sharedprint.melvyl.combine import NO_BIB, NO_HOLDINGS, SEGMENT_TAG, TWO_BIBS, combine_group
from sharedprint.melvyl.sources import Sources
from sharedprint.melvyl.standalone import members
from sharedprint.melvyl.standalone.folder import OVERSIZE_SUFFIX, Outputs, Summary, output_folder
from sharedprint.melvyl.standalone.inputs import Portion, portions
from sharedprint.melvyl.standalone.members import BIB, BOUND_WITH, HOLDINGS, GroupBatch, GroupMember
from sharedprint.melvyl.standalone.results import Reject, Results, make_reject
from sharedprint.melvyl.standalone.sorting import Sorter
from sharedprint.parallel import Progress, ordered_map

OWN_009 = Rule("melvyl-009-dropped", "A record's own 009 was left out of the combined record")
PARTLY_COMBINED = Rule("melvyl-bound-with-partial", "A bound-with is missing from one of its bibs")
ORG_CODE_DIFFERS = Rule(
    "melvyl-003-differs", "A holdings record's 003 is not that of its bib", "note"
)

NO_001 = "the bib record has no 001"
NO_004 = f"{NO_BIB}: the holdings record has no 004"
GROUP_TOO_LARGE = f"the records of one bib exceed the limit of {members.MAX_GROUP_BYTES >> 20} MB"

COMBINED = "combined.mrc"
OVERSIZE = f"combined{OVERSIZE_SUFFIX}"
OUTPUTS = Outputs(
    "combine",
    files=(COMBINED,),
    outcomes=("combined", "holdings_combined"),
    other_counts=("combined_oversize", "rejected_groups"),
    occasional_files=(OVERSIZE,),
)


def combine_files(
    paths: Sequence[Path],
    out: Path,
    config: Config,
    advance: Progress,
    source: str | None = None,
) -> Summary:
    sources = Sources.of(config, source)
    read = partial(_read, sources)
    combine = partial(_combine, [str(path) for path in paths])
    with output_folder(out, OUTPUTS, paths, config.rules, advance) as folder:
        by_bib = Sorter(folder.scratch / "by-bib")
        for results, found in ordered_map(read, portions(paths, sources)):
            folder.add(results)
            by_bib.add(found)
        bound_withs = Sorter(folder.scratch / "bound-withs")
        for results, fates in ordered_map(combine, members.batches(by_bib)):
            folder.add(results)
            bound_withs.add(fates)
        for results in _settle(bound_withs):
            folder.add(results)
    return folder.summary


def _read(sources: Sources, portion: Portion) -> tuple[Results, list[bytes]]:
    results = Results()
    found: list[bytes] = []
    for entry, record in portion.records(results, sources):
        if record.is_holdings:
            bib_ids = record.bib_ids
            kind = BOUND_WITH if len(bib_ids) > 1 else HOLDINGS
        else:
            bib_ids, kind = [record.record_id], BIB
        if not any(bib_ids):
            reason = NO_001 if kind == BIB else NO_004
            results.reject(portion.place(entry), reason, record, entry.raw)
            continue
        if SEGMENT_TAG in record.tags:
            message = "The 009 was left out, as that tag starts a holdings segment."
            finding = OWN_009.finding(message, record.control(SEGMENT_TAG) or "")
            results.note(portion.place(entry), entry.record_id, finding)
        org_code = record.org_code or sources.supply_org_code(record)
        found += members.memberships(portion.file_index, entry, record, org_code, kind, bib_ids)
    # Sorted here, on every core, they leave the parent only runs to merge.
    return results, sorted(found)


def _combine(files: list[str], batch: GroupBatch) -> tuple[Results, list[bytes]]:
    """Also gives each bound-with's fate in each group, as one group cannot tell its outcome."""
    results = Results()
    fates = []
    for group in members.groups(batch.members):
        bibs = [member for member in group if member.kind == BIB]
        holdings = [member for member in group if member.kind != BIB]
        reason = GROUP_TOO_LARGE if batch.is_overflow else _fault(bibs, holdings)
        if reason:
            fates += _reject_group(group, reason, files, results)
            results.counts["rejected_groups"] += not batch.is_overflow
            continue
        _write_group(bibs[0], holdings, results)
        for member in holdings:
            if member.org_code != bibs[0].org_code:
                message = "It was joined to the only bib with that 001; give it the bib's 003."
                finding = ORG_CODE_DIFFERS.finding(message, member.org_code.decode())
                results.note(member.place(files), member.record.record_id, finding)
        shared = [_fate(member) for member in holdings if member.kind == BOUND_WITH]
        results.counts["holdings_combined"] += len(holdings) - len(shared)
        fates += shared
    return results, fates


def _fault(bibs: list[GroupMember], holdings: list[GroupMember]) -> str:
    if len(bibs) > 1:
        return TWO_BIBS
    if not bibs:
        return NO_BIB
    return "" if holdings else NO_HOLDINGS


def _write_group(bib: GroupMember, holdings: list[GroupMember], results: Results) -> None:
    combined = combine_group(bib.record, [member.record for member in holdings])
    results.counts["combined"] += 1
    try:
        results.outputs[COMBINED] += iso2709.write(combined)
    except iso2709.TooLong:
        results.outputs[OVERSIZE] += marcxml.write(combined)
        results.counts["combined_oversize"] += 1


def _reject_group(
    group: list[GroupMember], fault: str, files: list[str], results: Results
) -> list[bytes]:
    fates = []
    for member in group:
        bib_id, org_code = member.bib_id.decode(), member.org_code.decode()
        reason = f"{fault} for {bib_id} ({f'003 {org_code}' if org_code else 'no 003'})"
        reject = make_reject(member.place(files), reason, member.record)
        if member.kind == BOUND_WITH:
            fates.append(_fate(member, reject))
        else:
            results.rejects.append(reject)
    return fates


def _fate(bound_with: GroupMember, refusal: Reject | None = None) -> bytes:
    """What one group did with it, as bytes that sort beside its fates in the other groups."""
    return b"\0".join([bound_with.origin, bound_with.bib_id, pickle.dumps(refusal)])


def _settle(bound_withs: Sorter) -> Iterator[Results]:
    """A bound-with counts once: as combined if any of its bibs took it, and else as rejected."""
    for _, same_origin in groupby((fate.split(b"\0", 2) for fate in bound_withs), itemgetter(0)):
        fates: list[Reject | None] = [pickle.loads(fate) for _, _, fate in same_origin]
        refusals = list(filter(None, fates))
        results = Results()
        if len(refusals) == len(fates):
            results.rejects.append(refusals[0])
        else:
            results.counts["holdings_combined"] += 1
            for refusal in refusals:
                message = f"It was combined with its other bibs, but there is {refusal.reason}."
                results.note(refusal.place, refusal.record_id, PARTLY_COMBINED.finding(message))
        yield results
