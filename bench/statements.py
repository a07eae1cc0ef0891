"""Holdings statements read per second on one core: `python bench/statements.py`.

It reads statements/real.txt in the folder that SHAREDPRINT_CORPUS names, or else makes seeded
statements of its own. The parser keeps no results, and its cache of tokens is emptied before
each pass, so every pass does the whole work.
"""

import os
import random
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from sharedprint.holdings import parse_statement
from sharedprint.holdings.notation.tokens import LEXICON

PASSES = 5
SEEDED_COUNT = 10_000

# How a run from volume a in year x to volume b in year y is typed.
RUN_STYLES = (
    "v.{a}({x})-v.{b}({y})",
    "{a}({x})-{b}({y})",
    "v.{a}-{b}({x}-{y})",
    "no.{a}-{b}",
    "({x})-({y})",
    "v.{a}:no.2({x}:Apr.)-v.{b}:no.3({y}:July)",
    "{a}:3(Sept {x})-{b}:1(spring {y})",
)
ENDINGS = ("",) * 8 + (" incomplete", "; Index: v.1-10")


def seeded_statement(chance: random.Random) -> str:
    style, volume = chance.choice(RUN_STYLES), chance.randint(1, 30)
    origin = chance.randint(1850, 1900)
    runs = []
    for _ in range(chance.choice((1, 1, 1, 2, 2, 3, 6))):
        last = volume + chance.randint(1, 15)
        runs.append(style.format(a=volume, b=last, x=origin + volume, y=origin + last))
        volume = last + chance.randint(2, 4)
    return ",".join(runs) + chance.choice(ENDINGS)


def load_statements() -> tuple[str, list[str]]:
    if corpus := os.environ.get("SHAREDPRINT_CORPUS"):
        path = Path(corpus, "statements", "real.txt")
        return "real", path.read_text(encoding="utf-8").splitlines()
    chance = random.Random(1)
    return "seeded", [seeded_statement(chance) for _ in range(SEEDED_COUNT)]


def with_gaps(text: str) -> object:
    return parse_statement(text).gaps


def with_everything(text: str) -> object:
    """Every field of `sharedprint holdings --json`."""
    statement = parse_statement(text)
    years = statement.first_year, statement.last_year, statement.is_open
    return statement.normalized, years, [gap.text for gap in statement.gaps]


def rates(work: Callable[[str], object], statements: list[str]) -> list[float]:
    """Statements per second of processor time in each pass, slowest first."""
    seconds = []
    for _ in range(PASSES):
        LEXICON.clear()
        start = time.process_time()
        for text in statements:
            work(text)
        seconds.append(time.process_time() - start)
    return sorted(len(statements) / each for each in seconds)


def main() -> None:
    kind, statements = load_statements()
    statuses = Counter(parse_statement(text).status for text in statements)
    shares = ", ".join(f"{n / len(statements):.1%} {name}" for name, n in statuses.most_common())
    print(f"{len(statements):,} {kind} statements: {shares}")
    for label, work in (
        ("read into ranges", parse_statement),
        ("read, with gaps", with_gaps),
        ("read, with gaps, years and display", with_everything),
    ):
        measured = rates(work, statements)
        print(f"{label:<36}{measured[PASSES // 2]:>8,.0f}/s median, {measured[-1]:,.0f}/s best")


if __name__ == "__main__":
    main()
