"""The trials as Markdown: each target with its figure, then the figures behind them."""

from collections.abc import Iterable, Iterator, Sequence

from bench.processes import Measured
from bench.trials import OFFERED_ROWS, Trial, stage_seconds

Row = Sequence[str]


def report(trials: list[Trial], week_records: int, is_postgresql: bool) -> str:
    """`trials` are in order of size."""
    names = [trial.name for trial in trials]
    targets = _targets(trials, week_records, run_limit=2.5 if is_postgresql else 2)
    sections = {
        "Targets": _table(["Measure", "Target", "Measured", "Met"], targets),
        "Commands": _table(["Time, and peak memory", *names], _commands(trials, week_records)),
        "Stages of `run`": _table(["Stage", *names], _stages([each.run for each in trials])),
        "Stages of the reload": _table(["Stage", *names], _stages([t.reload for t in trials])),
        "Stages of the week": _table(["Stage", *names], _stages([each.week for each in trials])),
        f"Look-ups at {trials[-1].records:,} records": "\n\n".join(
            f"`{each.query}`: median {each.seconds * 1000:.2f} ms\n\n    "
            + "\n    ".join(each.plan)
            for each in trials[-1].look_ups
        ),
    }
    return "\n\n".join(f"## {heading}\n\n{body}" for heading, body in sections.items())


def _targets(trials: list[Trial], week_records: int, run_limit: float) -> Iterator[Row]:
    for trial in trials:
        measure = f"`combine` + `convert` against pymarc, {trial.name}"
        yield _ratio(measure, trial.melvyl_seconds, trial.baseline.seconds, 0.3)
    for trial in trials:
        measure = f"`run` against pymarc, {trial.name}"
        yield _ratio(measure, trial.run.seconds, trial.baseline.seconds, run_limit)
    for trial in trials:
        yield from _reload_and_offer(trial)
    for large in trials:
        small = next(trial for trial in trials if trial.is_shuffled == large.is_shuffled)
        if small is not large:
            yield from _growth(small, large, week_records)
    largest = f"{trials[-1].records:,} records"
    peak = max(trial.peak_bytes for trial in trials)
    yield f"Peak memory, up to {largest}", "under 1 GB", _megabytes(peak), _met(peak < 10**9)
    look_ups = trials[-1].look_ups
    indexed = sum(each.is_indexed for each in look_ups)
    slowest = max(each.seconds for each in look_ups)
    yield (
        f"Look-up by ISSN or OCLC number, {largest}",
        "indexed",
        f"{indexed} of {len(look_ups)} indexed; slowest {slowest * 1000:.2f} ms",
        _met(indexed == len(look_ups)),
    )


def _reload_and_offer(trial: Trial) -> Iterator[Row]:
    measure = f"A full reload with 1% changed against the first load, {trial.name}"
    yield _ratio(measure, trial.reload.seconds, trial.run.seconds, 0.5)
    before, after = trial.stored_bytes
    figure = f"{after / before - 1:.0%} (of {_megabytes(before)})"
    yield "What it adds to the warehouse", "at most 25%", figure, _met(after <= before * 1.25)
    spent = trial.offer.processor_seconds
    measure = f"An offer of {OFFERED_ROWS:,} rows, in processor time"
    yield measure, "at most 9.6 s", f"{spent:.1f} s", _met(spent <= 9.6)


def _growth(small: Trial, large: Trial, week_records: int) -> Iterator[Row]:
    sizes = f"{small.records:,} → {large.name}"
    limit = 1.2 * large.records / small.records
    yield _ratio(
        f"`combine` + `convert`, {sizes}", large.melvyl_seconds, small.melvyl_seconds, limit
    )
    yield _ratio(f"`run`, {sizes}", large.run.seconds, small.run.seconds, limit)
    yield _ratio(
        f"A week of {week_records:,}, {sizes}", large.week.seconds, small.week.seconds, 1.5
    )


def _ratio(measure: str, seconds: float, against: float, limit: float) -> Row:
    figure = f"{seconds / against:.2f}× ({seconds:.1f} s against {against:.1f} s)"
    return measure, f"at most {limit:g}×", figure, _met(seconds / against <= limit)


def _commands(trials: list[Trial], week_records: int) -> Iterator[Row]:
    yield "File size", *(_megabytes(trial.file_bytes) for trial in trials)
    for label, runs in {
        "pymarc read and write": [trial.baseline for trial in trials],
        "`combine`": [trial.combine for trial in trials],
        "`convert`": [trial.convert for trial in trials],
        "`run`": [trial.run for trial in trials],
        f"pymarc, a week of {week_records:,}": [trial.week_baseline for trial in trials],
        f"`run`, a week of {week_records:,}": [trial.week for trial in trials],
    }.items():
        yield label, *(f"{run.seconds:.1f} s, {_megabytes(run.peak_bytes)}" for run in runs)


def _stages(runs: list[Measured]) -> Iterator[Row]:
    timings = [stage_seconds(run) for run in runs]
    for stage in dict.fromkeys(stage for timing in timings for stage in timing):
        yield stage, *(f"{timing.get(stage, 0):.1f} s" for timing in timings)


def _megabytes(size: int) -> str:
    return f"{size / 10**6:,.0f} MB"


def _met(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


def _table(header: Row, rows: Iterable[Row]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
