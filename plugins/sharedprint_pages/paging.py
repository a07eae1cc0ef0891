"""A page of a long list. One more item is read than is shown, so that nothing is counted."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint_pages.warehouse import rows

PAGE_SIZE = 50


class Page(NamedTuple):
    rows: Sequence[Any]
    number: int
    has_next: bool


def page_from(read: Callable[[int, int], Sequence[Any]], number: int) -> Page:
    """`read` takes a limit and an offset."""
    found = read(PAGE_SIZE + 1, (number - 1) * PAGE_SIZE)
    return Page(found[:PAGE_SIZE], number, len(found) > PAGE_SIZE)


def page_of_list(items: Sequence[Any], number: int) -> Page:
    return page_from(lambda limit, offset: items[offset : offset + limit], number)


def page_of_query(connection: Connection, query: str, number: int, /, **parameters: object) -> Page:
    paged = f"{query} LIMIT :limit OFFSET :offset"
    return page_from(
        lambda limit, offset: rows(connection, paged, limit=limit, offset=offset, **parameters),
        number,
    )
