"""Tell the user what a command did, and end with the matching exit status."""

import json
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from sharedprint.pipeline.loading import LoadResult
    from sharedprint.pipeline.local import Outcome
    from sharedprint.quality.commitment_tally import CommitmentTally

SAMPLES_SHOWN = 3


def report(outcome: "Outcome", as_json: bool = False, expected: str = "accepted") -> None:
    print(json.dumps(_as_data(outcome), indent=2) if as_json else "\n".join(_lines(outcome)))
    for failure in outcome.failures:
        typer.echo(failure, err=True)
    is_held = any(batch.status == "held" for batch in outcome.batches)
    if outcome.failures or is_held or (outcome.load and outcome.load.status != expected):
        raise typer.Exit(2 if outcome.is_misconfigured else 1)


def _lines(outcome: "Outcome") -> list[str]:
    load = outcome.load
    lines = _load_lines(load) if load else []
    for batch in outcome.batches:
        folders = dict.fromkeys(file.parent for file in batch.files if file.name != "manifest.json")
        lines += [batch.summary, *(f"  {folder}" for folder in folders)]
    if not (outcome.batches or outcome.failures) and not (load and load.status == "held"):
        lines.append("No receiver has anything new to get.")
    if any(batch.files and batch.status == "waiting" for batch in outcome.batches):
        lines.append("The disclosure DAG uploads what is waiting; so does `sharedprint send`.")
    if outcome.workbook:
        lines.append(f"For cataloguers: {outcome.workbook}")
    return lines


def _load_lines(load: "LoadResult") -> list[str]:
    from sharedprint.analysis.output import visible

    lines = [*(load.commitments.lines if load.commitments else ()), load.summary]
    lines += [f"  {load.report}"] if load.report else []
    if verdict := load.verdict:
        lines += [f"  {sample}" for sample in verdict.at_stake[:SAMPLES_SHOWN] if verdict.reason]
        lines += [
            f'  Warning: "{each.description}" fails: {each.observed}.' for each in verdict.warnings
        ]
        lines += verdict.remarks
        # A dry run leaves no load to release.
        lines += verdict.advice if load.report else verdict.remedies
    return [visible(line) for line in lines]


def _as_data(outcome: "Outcome") -> dict[str, Any]:
    load = outcome.load
    return {
        "load": load
        and {"load_id": load.load.load_id, "status": load.status, "note": load.load.note}
        | load.counts._asdict(),
        "batches": [
            {
                "receiver": each.batch.receiver,
                "label": each.batch.label,
                "status": each.status,
                "counts": each.batch.counts,
                "files": [str(file) for file in each.files],
            }
            for each in outcome.batches
        ],
        "failures": outcome.failures,
        "seconds": outcome.seconds,
        "commitments": load and load.commitments and _commitments_as_data(load.commitments),
        "advice": load.verdict.advice if load and load.verdict else [],
    }


def _commitments_as_data(tally: "CommitmentTally") -> dict[str, Any]:
    return {"read": tally.total} | {
        receiver.name.lower(): {state: count for state, count, _ in receiver.outcomes()}
        for receiver in tally.receivers
    }
