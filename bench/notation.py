"""Invented runs of a serial, written in the notations that catalogues mix."""

from random import Random
from typing import NamedTuple

Span = tuple[int, int]

MONTHS = ("Jan.", "Mar.", "Apr.", "June", "July", "Sept.", "Oct.", "Dec.")
NOTES = ("Current issues in reading room", "Ask at the desk", "See main entry for holdings")


class Run(NamedTuple):
    """The volumes that one location holds of a serial that had one volume a year."""

    first_year: int
    spans: list[Span]

    def year(self, volume: int) -> int:
        return self.first_year + volume - 1

    def missing(self) -> str:
        gaps = zip(self.spans, self.spans[1:], strict=False)
        return ",".join(_numbers(before[1] + 1, after[0] - 1) for before, after in gaps)


def some_run(random: Random, first_year: int, volumes: int) -> Run:
    start = 1 if random.random() < 0.25 else random.randint(1, volumes)
    spans = []
    for _ in range(random.choice((1, 1, 1, 1, 2, 2, 2, 3, 4, 8))):
        if start <= volumes:
            spans.append((start, min(volumes, start + random.randint(0, 40))))
            start = spans[-1][1] + random.randint(2, 4)
    return Run(first_year, spans)


def holdings_fields(random: Random, run: Run) -> list[tuple[str, str]]:
    """An 853 with its 863s, or an 866 and perhaps an index."""
    if random.random() < 0.12:
        return _coded_pairs(random, run)
    fields = [("866", f"31$80$a{_statement(random, run)}")]
    if random.random() < 0.06:
        first, last = run.spans[0]
        fields.append(("868", f"31$80$av.{_numbers(first, last)}"))
    return fields


def _statement(random: Random, run: Run) -> str:
    draw = random.random()
    if draw < 0.01:
        return random.choice(NOTES)
    if draw < 0.16:
        return ".".join(f"B{_numbers(*span)}({_years(run, span)})" for span in run.spans)
    if draw < 0.21:
        return ", ".join(_years(run, span) for span in run.spans)
    caption = random.choice(("v.", "v.", "v.", "v.", "v. ", "no.", "Bd.", "t."))
    if draw < 0.41:
        return ", ".join(f"{caption}{_numbers(*span)} ({_years(run, span)})" for span in run.spans)
    if draw < 0.71:
        return ",".join(_issues(random, run, span) for span in run.spans)
    ends = [[f"{caption}{v}({run.year(v)})" for v in sorted(set(span))] for span in run.spans]
    return ",".join(map("-".join, ends)) + ("-" if draw > 0.96 and len(ends[-1]) == 1 else "")


def _issues(random: Random, run: Run, span: Span) -> str:
    issues = sorted(random.sample(range(len(MONTHS)), 2))
    return "-".join(
        f"v.{volume}:no.{issue + 1}({run.year(volume)}:{MONTHS[issue]})"
        for volume, issue in zip(span, issues, strict=True)
    )


def _coded_pairs(random: Random, run: Run) -> list[tuple[str, str]]:
    issues = random.choice((4, 6, 12))
    fields = [("853", f"20$81$av.$bno.$u{issues}$vr$i(year)")]
    for number, span in enumerate(run.spans, 1):
        gap = "$wg" if number < len(run.spans) else ""
        held = f"$a{_numbers(*span)}$b1-{issues}$i{_years(run, span)}"
        fields.append(("863", f"40$81.{number}{held}{gap}"))
    return fields


def _numbers(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def _years(run: Run, span: Span) -> str:
    return _numbers(run.year(span[0]), run.year(span[1]))
