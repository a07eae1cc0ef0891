"""Time the real commands beside a bare pymarc read and write, and print the figures as Markdown."""

import argparse
import sys

from bench.processes import hardware, measure
from bench.report import report
from bench.trials import run_trial
from sharedprint.errors import SharedPrintError


def size(text: str) -> int:
    number = int(text.replace(",", ""))
    if number < 100:
        raise argparse.ArgumentTypeError("give at least 100 records")
    return number


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    add = parser.add_argument
    add("--records", type=size, default=100_000, help="the catalogue's size (%(default)s)")
    add("--week", type=size, default=10_000, help="records in the weekly file (%(default)s)")
    add("--full", action="store_true", help="add a catalogue ten times as large")
    add("--order", choices=["grouped", "shuffled", "both"], default="both")
    add("--seed", type=int, default=1)
    add(
        "--warehouse-url",
        default="",
        metavar="URL",
        help="a PostgreSQL server on which scratch databases may be created and dropped",
    )
    return parser.parse_args()


def main() -> None:
    chosen = options()
    sizes = [chosen.records, chosen.records * 10] if chosen.full else [chosen.records]
    orders = ["grouped", "shuffled"] if chosen.order == "both" else [chosen.order]
    trials = [
        run_trial(records, order == "shuffled", chosen.week, chosen.seed, chosen.warehouse_url)
        for records in sizes
        for order in orders
    ]
    database = (
        "PostgreSQL (the server's memory is not counted)" if chosen.warehouse_url else "SQLite"
    )
    print(f"# Benchmark\n\n{hardware()}; {database}; seed {chosen.seed}.\n")
    print(report(trials, chosen.week, bool(chosen.warehouse_url)), end="\n\n")
    if not chosen.full:
        print("Growth with size is measured only with `--full`.\n")
    print(f"## Holdings statements\n\n```\n{measure('bench.statements').output}```")


if __name__ == "__main__":
    try:
        main()
    except SharedPrintError as error:
        sys.exit(str(error))
