"""A source's volume and failure shares over the weeks, as small bar charts for the report."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load

LOADS_SHOWN = 26
SHARES_SHOWN = 8
PLOT_WIDTH, PLOT_HEIGHT = 312, 64
_WIDEST_SLOT = 26

_LOADS = f"""
SELECT load_id, file_date, status, read_count FROM loads
WHERE source = :source AND (load_id = :load_id OR status IN ('accepted', 'held'))
  AND file_date <= (SELECT file_date FROM raw_load WHERE load_id = :load_id)
ORDER BY file_date DESC, load_id DESC LIMIT {LOADS_SHOWN}
"""
_SHARES = f"""
SELECT c.load_id, c.code, c.description, c.unexpected_count, c.judged_count
FROM ({_LOADS}) AS l JOIN raw_load_check AS c ON c.load_id = l.load_id
WHERE c.judged_count > 0 ORDER BY c.load_id, c.ordinal
"""


class Bar(NamedTuple):
    x: float
    width: float
    height: float
    label: str
    is_held: bool
    is_this_load: bool


class Chart(NamedTuple):
    title: str
    # The tallest bar's value, and that of the load whose report this is.
    highest: str
    current: str
    first_date: str
    last_date: str
    bars: list[Bar]


def charts_of(connection: Connection, load: Load) -> list[Chart]:
    """The volume, then the checks with the largest shares of unexpected records."""
    parameters = {"source": load.source, "load_id": load.load_id}
    loads = run(connection, _LOADS, **parameters).all()[::-1]
    if not loads:
        return []
    shares: dict[str, dict[int, float]] = defaultdict(dict)
    titles = {}
    for row in run(connection, _SHARES, **parameters):
        shares[row.code][row.load_id] = row.unexpected_count / row.judged_count
        titles[row.code] = f"Exceptions to: {row.description}"
    seen = [code for code in shares if any(shares[code].values())]
    worst = sorted(seen, key=lambda code: -max(shares[code].values()))[:SHARES_SHOWN]
    volumes = {each.load_id: float(each.read_count) for each in loads}
    return [
        _chart("Records read", volumes, "{:,.0f}".format, loads, load),
        *(_chart(titles[code], shares[code], _percent, loads, load) for code in worst),
    ]


def _percent(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}".replace(".0%", "%")


def _chart(
    title: str,
    values: dict[int, float],
    shown: Callable[[float], str],
    loads: Sequence[Any],
    load: Load,
) -> Chart:
    highest = max(values.values())
    slot = min(PLOT_WIDTH / len(loads), _WIDEST_SLOT)
    step = (PLOT_WIDTH - slot) / max(len(loads) - 1, 1)
    bars = [
        Bar(
            round(place * step, 1),
            round(slot - 2, 1),
            # A sliver for none, to tell it from a load in which this was not judged.
            round(max(values[each.load_id] / (highest or 1) * PLOT_HEIGHT, 1), 1),
            f"{each.file_date}, load {each.load_id} ({each.status}): {shown(values[each.load_id])}",
            each.status == "held",
            each.load_id == load.load_id,
        )
        for place, each in enumerate(loads)
        if each.load_id in values
    ]
    current = shown(values[load.load_id]) if load.load_id in values else "not judged"
    dates = str(loads[0].file_date), str(loads[-1].file_date) if len(loads) > 1 else ""
    return Chart(title, shown(highest), current, *dates, bars)
