"""How many libraries keep each stretch of a title. A library is an OCLC symbol."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from sharedprint.collection import Collection
from sharedprint.holdings import Coverage, parse_statement
from sharedprint.holdings.ranges.coverage import NOTHING, unite
from sharedprint.holdings.ranges.doubts import dates_conflict
from sharedprint.holdings.ranges.series import Scheme, Series
from sharedprint.holdings.ranges.spans import Position, Span, merge

Libraries = tuple[str, ...]


class Elsewhere(NamedTuple):
    """Which of some volumes are kept often enough elsewhere, or would fill a partner's gap."""

    # The fewest libraries that keep any one of the volumes.
    library_count: int
    last_copy: Coverage
    kept_enough: Coverage
    # By the symbol of the partner that lacks them.
    fills_gaps: dict[str, Coverage]

    @property
    def fills_text(self) -> str:
        fills = self.fills_gaps.items()
        return "; ".join(f"{name}: {volumes.listed().display()}" for name, volumes in fills)


def count_copies(kept: Mapping[str, Coverage]) -> dict[Libraries, Coverage]:
    """Group volumes by the libraries that keep them, in the first library's numbering."""
    aligned: dict[str, Coverage] = {}
    every = NOTHING
    for library, volumes in kept.items():
        volumes = volumes.in_terms_of(every) if every else volumes
        # The same numbers with other years are another series, and so no further copy.
        sure = Coverage(each for each in volumes if not dates_conflict([each], every))
        aligned[library] = sure
        every = every | sure
    spans: defaultdict[Scheme, list[tuple[str, Span]]] = defaultdict(list)
    for library, volumes in aligned.items():
        for series in volumes:
            spans[series.scheme] += [(library, span) for span in series.spans]
    found: defaultdict[Libraries, list[Series]] = defaultdict(list)
    for series in every:
        for libraries, own in _by_libraries(spans[series.scheme]).items():
            found[libraries].append(series.holding(merge(own)))
    return {libraries: Coverage(series) for libraries, series in found.items()}


def compare_elsewhere(
    statement: str, libraries: Mapping[str, Collection], ours: Container[str], wanted: int
) -> Elsewhere:
    """Set the volumes against each library's copies, as if they were offered to it."""
    answers = {name: library.compare(statement) for name, library in libraries.items()}
    counts = count_copies({name: answer.kept for name, answer in answers.items()})
    is_all_kept = bool(counts) and parse_statement(statement).coverage <= unite([*counts.values()])
    return Elsewhere(
        library_count=min(map(len, counts)) if is_all_kept else 0,
        last_copy=last_copies(counts, ours),
        kept_enough=unite([volumes for names, volumes in counts.items() if len(names) >= wanted]),
        fills_gaps={
            name: answer.fills_gaps
            for name, answer in answers.items()
            if answer.fills_gaps and not answer.is_in_doubt and name not in ours
        },
    )


def is_last_copy(libraries: Libraries, ours: Container[str]) -> bool:
    return len(libraries) == 1 and libraries[0] in ours


def last_copies(counts: Mapping[Libraries, Coverage], ours: Container[str]) -> Coverage:
    return unite([volumes for names, volumes in counts.items() if is_last_copy(names, ours)])


def _by_libraries(spans: Sequence[tuple[str, Span]]) -> dict[Libraries, list[Span]]:
    """Walk along one series, noting where each library's spans start and stop."""
    turns: defaultdict[Position, set[str]] = defaultdict(set)
    for library, span in spans:
        for edge in span:
            turns[edge] ^= {library}
    found = defaultdict(list)
    keeping: set[str] = set()
    for edge, following in pairwise(sorted(turns)):
        keeping ^= turns[edge]
        if keeping:
            found[tuple(sorted(keeping))].append((edge, following))
    return found
