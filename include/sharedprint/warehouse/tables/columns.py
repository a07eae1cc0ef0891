"""Column shorthands shared by the table layers."""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Integer, MetaData, Text
from sqlalchemy.types import TypeEngine

metadata = MetaData()

# Sorted by bytes on both databases, so that output order does not depend on a locale.
Key = Text().with_variant(Text(collation="C"), "postgresql")
# SQLite stores a table in the order of its key only when that is typed INTEGER.
VersionId = BigInteger().with_variant(Integer(), "sqlite")

ColumnType = TypeEngine[Any] | type[TypeEngine[Any]]


def primary(name: str, kind: ColumnType = Key) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def required(name: str, kind: ColumnType = Text, *, index: bool = False) -> Column[Any]:
    return Column(name, kind, nullable=False, index=index)


def optional(name: str, kind: ColumnType = Text, *, index: bool = False) -> Column[Any]:
    return Column(name, kind, index=index)


def span_columns() -> list[Column[Any]]:
    """A stretch of a serial. `volume` is the first level, or the year where there is no other."""
    return [
        required("series"),
        required("level"),
        required("from_volume", BigInteger),
        optional("from_issue", BigInteger),
        optional("to_volume", BigInteger),
        optional("to_issue", BigInteger),
        optional("first_year", Integer),
        optional("last_year", Integer),
        required("text"),
    ]


def gap_columns() -> list[Column[Any]]:
    return [
        required("origin"),  # statement or note; for a title, also the loss of an item
        required("needs_review", Boolean),
        *span_columns(),
    ]
