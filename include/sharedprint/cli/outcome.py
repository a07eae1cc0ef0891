"""Tell the user what a command did, and end with the matching exit status."""

import json
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from sharedprint.pipeline.local import Outcome


def report(outcome: "Outcome", as_json: bool = False, expected: str = "accepted") -> None:
    print(json.dumps(_as_data(outcome), indent=2) if as_json else "\n".join(_lines(outcome)))
    for failure in outcome.failures:
        typer.echo(failure, err=True)
    is_held = any(batch.status == "held" for batch in outcome.batches)
    if outcome.failures or is_held or (outcome.load and outcome.load.status != expected):
        raise typer.Exit(2 if outcome.is_misconfigured else 1)


def _lines(outcome: "Outcome") -> list[str]:
    lines = []
    if load := outcome.load:
        lines += [load.summary, *([f"  {load.report}"] if load.report else [])]
        if load.report and load.status in ("held", "withdrawn"):
            lines.append(f"To accept it as it is: sharedprint release {load.load.load_id}")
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
    }
