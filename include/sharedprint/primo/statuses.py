"""Voyager's item statuses, and what each means for a reader and for a commitment."""

import re
from functools import lru_cache
from typing import NamedTuple


class Status(NamedTuple):
    name: str
    is_unavailable: bool
    loss: str | None = None


# By their numbers in Voyager's ITEM_STATUS table.
STATUSES = {
    1: Status("Not Charged", False),
    2: Status("Charged", True),
    3: Status("Renewed", True),
    4: Status("Overdue", True),
    5: Status("Recall Request", True),
    6: Status("Hold Request", True),
    7: Status("On Hold", True),
    8: Status("In Transit", True),
    9: Status("In Transit Discharged", True),
    10: Status("In Transit On Hold", True),
    11: Status("Discharged", False),
    12: Status("Missing", True, "missing"),
    13: Status("Lost--Library Applied", True, "lost"),
    14: Status("Lost--System Applied", True, "lost"),
    15: Status("Claims Returned", True),
    16: Status("Damaged", True, "damaged"),
    17: Status("Withdrawn", True, "withdrawn"),
    18: Status("At Bindery", True),
    19: Status("Cataloging Review", False),
    20: Status("Circulation Review", False),
    21: Status("Scheduled", True),
    22: Status("In Process", True),
    23: Status("Call Slip Request", True),
    24: Status("Short Loan Request", True),
    25: Status("Remote Storage Request", True),
}
# What staff type for them in lists of their own.
SHORTHAND = (Status("Lost", True, "lost"), Status("Available", False))
# Alma's base statuses and process types, and SCSB's. Alma's 1, in place, reads as Voyager's 1.
OTHER_SYSTEMS = (
    Status("Item in place", False),
    *(
        Status(name, True)
        for name in ("0", "Item not in place", "Not Available", "Loan", "Transit")
    ),
    *(Status(name, True) for name in ("ACQ", "HOLDSHELF", "ILL", "REQUESTED", "TECHNICAL")),
    *(Status(name, True) for name in ("WORK_ORDER_DEPARTMENT", "CLAIM_RETURNED_LOAN")),
    *(Status(name, True, "lost") for name in ("LOST_LOAN", "LOST_ILL", "LOST_LOAN_AND_PAID")),
)


def _key(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


_BY_KEY = {_key(status.name): status for status in (*STATUSES.values(), *SHORTHAND, *OTHER_SYSTEMS)}
_BY_KEY |= {str(number): status for number, status in STATUSES.items()}


@lru_cache(maxsize=1024)
def read_statuses(cell: str) -> tuple[tuple[Status, ...], tuple[str, ...]]:
    """The statuses that a cell lists, and the parts of it that are not statuses."""
    parts = []
    for part in re.split(r"[;|\n]", cell):
        # A comma may part two statuses or lie within one, as in "Lost, Library Applied".
        is_one = _key(part) in _BY_KEY and not _key(part).isdigit()
        parts += [part] if is_one else re.split(r"[,/+&]", part)
    known = tuple(_BY_KEY[_key(part)] for part in parts if _key(part) in _BY_KEY)
    unknown = tuple(part.strip() for part in parts if _key(part) and _key(part) not in _BY_KEY)
    return known, unknown
