"""One trial: generate a catalogue, and put it through the baseline and the real commands."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bench.catalogue import write_catalogue, write_offer, write_weeks
from bench.processes import Measured, measure
from bench.warehouses import LookUp, look_ups, scratch_warehouse, stored_bytes

FIRST_DATE, RELOAD_DATE = "2026-03-02", "2026-03-03"
OFFERED_ROWS = 20_000
# A week is short enough for one stall to spoil its time, so the median of these is taken.
WEEK_DATES = ("2026-03-09", "2026-03-16", "2026-03-23")

# The full extracts are not due again after a week, and the gate lets so small a week pass.
CONFIG = """
[papr]
cadence = "yearly"
analysis_cadence = "yearly"

[gate]
volume_factor = 1000000
"""


class Trial(NamedTuple):
    records: int
    is_shuffled: bool
    file_bytes: int
    baseline: Measured
    combine: Measured
    convert: Measured
    run: Measured
    reload: Measured
    # The warehouse's size before and after the reload.
    stored_bytes: tuple[int, int]
    offer: Measured
    week_baseline: Measured
    week: Measured
    look_ups: list[LookUp]

    @property
    def name(self) -> str:
        return f"{self.records:,} {'shuffled' if self.is_shuffled else 'grouped'}"

    @property
    def melvyl_seconds(self) -> float:
        return self.combine.seconds + self.convert.seconds

    @property
    def peak_bytes(self) -> int:
        commands = (self.combine, self.convert, self.run, self.reload, self.offer, self.week)
        return max(each.peak_bytes for each in commands)


def stage_seconds(run: Measured) -> dict[str, float]:
    stages: dict[str, float] = json.loads(run.output)["seconds"]
    return stages | {"start-up and the rest": run.seconds - sum(stages.values())}


def run_trial(records: int, is_shuffled: bool, week_records: int, seed: int, server: str) -> Trial:
    with TemporaryDirectory(prefix="sharedprint-bench-") as name:
        folder = Path(name)
        catalogue, config = folder / "all.mrc", folder / "bench.toml"
        weeks = {day: folder / f"week.{day}.mrc" for day in WEEK_DATES}
        titles = write_catalogue(catalogue, records, seed, shuffled=is_shuffled)
        write_weeks(weeks.values(), week_records, titles, seed)
        write_catalogue(folder / "again.mrc", records, seed, shuffled=is_shuffled, reloaded=True)
        write_offer(folder / "offer.csv", OFFERED_ROWS, titles, seed)
        config.write_text(CONFIG)
        before, combine, convert = _without_warehouse(catalogue)
        with scratch_warehouse(server, folder) as url:

            def command(*arguments: object) -> Measured:
                options = ("--home", folder / "home", "--config", config)
                return measure("sharedprint", *arguments, *options, warehouse_url=url)

            def run(path: Path, day: str, *more: str) -> Measured:
                return command("run", path, "--date", day, "--source", "ucla", "--json", *more)

            first_run, first_size = run(catalogue, FIRST_DATE), stored_bytes(url)
            reload = run(folder / "again.mrc", RELOAD_DATE, "--full")
            sizes = (first_size, stored_bytes(url))
            offer = command("offer", folder / "offer.csv", "--out", folder / "answers.csv")
            week_runs = sorted(run(path, day) for day, path in weeks.items())
            found = look_ups(url)
        # A shared machine's speed drifts, so the baseline is taken on both sides of the runs.
        after = measure("bench.baseline", catalogue, folder / "copy.mrc")
        return Trial(
            records=records,
            is_shuffled=is_shuffled,
            file_bytes=catalogue.stat().st_size,
            baseline=before._replace(seconds=(before.seconds + after.seconds) / 2),
            combine=combine,
            convert=convert,
            run=first_run,
            reload=reload,
            stored_bytes=sizes,
            offer=offer,
            week_baseline=measure("bench.baseline", weeks[WEEK_DATES[0]], folder / "copy.mrc"),
            week=week_runs[len(week_runs) // 2],
            look_ups=found,
        )


def _without_warehouse(catalogue: Path) -> tuple[Measured, Measured, Measured]:
    with TemporaryDirectory(dir=catalogue.parent) as name:
        out = Path(name)
        convert = ("convert", out / "combined.mrc", "--date", FIRST_DATE, "--out", out / "melvyl")
        return (
            measure("bench.baseline", catalogue, out / "copy.mrc"),
            measure("sharedprint", "combine", catalogue, "--out", out),
            measure("sharedprint", *convert),
        )
