"""Read a bib once for all of its copies."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import TypeVar

from sharedprint.marc.record import Record

Result = TypeVar("Result", bound=Hashable)

# A title's copies are read one after another, so only the last few bibs are asked for again.
_BIBS_KEPT = 32


def once_per_bib(read: Callable[[Record], Result]) -> Callable[[Record], Result]:
    """Cache by the bib's contents, as a Record can be changed. Results must be immutable."""

    @lru_cache(maxsize=_BIBS_KEPT)
    def from_contents(leader: str, tags: tuple[str, ...], values: tuple[bytes, ...]) -> Result:
        return read(Record(leader, [*tags], [*values]))

    @wraps(read)
    def cached(bib: Record) -> Result:
        return from_contents(bib.leader, tuple(bib.tags), tuple(bib.values))

    return cached
