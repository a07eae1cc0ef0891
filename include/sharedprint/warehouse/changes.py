"""The log of touched titles, which lets a week's deliveries look at that week's titles alone."""

from typing import NamedTuple

from sqlalchemy import Connection, delete, func, insert, select

from sharedprint.warehouse import settings
from sharedprint.warehouse.tables import live


class Unseen(NamedTuple):
    """What a reader must look at: the changes after a number, or with `everything` all titles."""

    after: int
    everything: bool

    def query(self, column: str) -> str:
        return f"SELECT {column} FROM live_change WHERE change_number > {self.after}"


def latest_number(connection: Connection) -> int:
    return int(settings.read(connection, "change number") or 0)


def next_number(connection: Connection) -> int:
    number = latest_number(connection) + 1
    settings.write(connection, "change number", str(number))
    return number


def unseen(connection: Connection, reader: str, fingerprint: str) -> Unseen:
    """A new reader, or one whose policy has changed, must look at everything."""
    mark = connection.execute(select(live.bookmark).where(live.bookmark.c.reader == reader)).first()
    if mark is None:
        return Unseen(0, everything=True)
    return Unseen(mark.change_number, everything=mark.fingerprint != fingerprint)


def mark_seen(connection: Connection, reader: str, fingerprint: str) -> None:
    """Move a reader's bookmark to now, and forget what every reader has seen."""
    number = latest_number(connection)
    connection.execute(delete(live.bookmark).where(live.bookmark.c.reader == reader))
    connection.execute(
        insert(live.bookmark).values(reader=reader, change_number=number, fingerprint=fingerprint)
    )
    oldest = select(func.min(live.bookmark.c.change_number)).scalar_subquery()
    connection.execute(delete(live.change).where(live.change.c.change_number <= oldest))
