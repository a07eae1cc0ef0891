"""Evidence in a copy's items: their statuses, their labels, and the volumes that have none."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from sharedprint.collection import note_words as words
from sharedprint.collection.evidence import Evidence, placed, together
from sharedprint.collection.remarks import risk_in
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.actions import plain_term
from sharedprint.holdings.fields.mentions import volumes_in
from sharedprint.holdings.notation.statement import parse_materials
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.ranges.spans import merge
from sharedprint.marc.record import Record

# Libraries often barcode only what is borrowed. A volume with no item, or with an odd one, is in
# doubt only if there are this many ordinary items for each such volume.
_ITEMISED_PER_SKIPPED = 4
# So many volumes in a row show that the library makes an item for each.
_ITEMISED_RUN = 10
_A_MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spr|sum|fall|aut|win", re.I)


class Item(NamedTuple):
    """One physical piece. `loss` is "missing", "lost", "withdrawn", "damaged" or empty."""

    item_id: str
    loss: str
    enumeration: str = ""
    chronology: str = ""
    # A status that is not known to be a loss, nor to be harmless.
    status: str = ""

    @property
    def name(self) -> str:
        label = f"{self.enumeration} {self.chronology}".strip()
        return f"item {self.item_id} ({label})" if label else f"item {self.item_id}"


def evidence_of_items(
    record: Record, items: Sequence[Item], stated: Coverage
) -> Iterator[Evidence]:
    if not (items or "876" in record.tags):
        return
    for item in dict.fromkeys(items):
        yield from _of_status(item, stated)
    labels = {item.enumeration for item in items}
    sound = {if_clean(label) for label in labels if not risk_in(label)}
    for item in items:
        if risk := risk_in(item.enumeration):
            # A disc that came with v.7 is no doubt about v.7, if that has an item of its own.
            named = volumes_in(item.enumeration)
            if not (named and named in sound):
                yield from placed(
                    Evidence(f"{item.name} is not labelled as a whole print volume", None, risk),
                    named,
                    stated,
                )
    yield from _of_some_months(items, stated)
    labels.update(record.subfields("876", "3"))
    if labels:
        yield from _of_unlisted([*filter(None, map(if_clean, labels))], stated)


@lru_cache(maxsize=8192)
def if_clean(label: str) -> Coverage:
    """The volumes on a label or in a $3. Nothing, if it cannot be read for sure."""
    statement = parse_materials(label)
    return statement.coverage if statement.status == "clean" else NOTHING


def is_on_shelf(status: str) -> bool:
    return bool(words.ON_THE_SHELF.fullmatch(plain_term(status)))


def _of_status(item: Item, stated: Coverage) -> Iterator[Evidence]:
    if item.loss:
        reason, is_sure = f"{item.name} is {item.loss}", item.loss != "damaged"
        evidence = Evidence(
            reason, None, f"volume {item.loss}", is_sure, origin=f"{item.loss} item"
        )
    elif item.status:
        evidence = Evidence(
            f'{item.name} has the status "{item.status}"', None, risk_in(item.status)
        )
    else:
        return
    yield from placed(evidence, _volumes_of(item), stated)


def _volumes_of(item: Item) -> Coverage:
    numbers, years = if_clean(item.enumeration), if_clean(item.chronology)
    dated = if_clean(f"{item.enumeration}({item.chronology})") if numbers and years else NOTHING
    return dated or numbers if item.enumeration else years


def _of_some_months(items: Sequence[Item], stated: Coverage) -> Iterator[Evidence]:
    """If other items are whole years, a lone "v.7 (1956:Jan.-June)" may lack the rest."""
    named = {item: _volumes_of(item) for item in items if _A_MONTH.search(item.name)}
    parts = {item: part for item, volumes in named.items() if (part := volumes.partial)}
    if not parts or len(parts) * _ITEMISED_PER_SKIPPED > len(items):
        return
    counts = Counter(parts.values())
    whole = together([if_clean(item.enumeration) for item in items if item not in parts])
    for item, part in parts.items():
        if counts[part] == 1 and (left := part - whole):
            yield from placed(
                Evidence(f"{item.name} is labelled with only some months"), left, stated
            )


def _of_unlisted(labels: Sequence[Coverage], stated: Coverage) -> Iterator[Evidence]:
    """Stated pieces that have no item, though those around them do."""
    listed = together(labels).in_terms_of(stated).section("main")
    volumes = _whole_volumes(listed)
    skipped = stated & (volumes.extent - volumes)
    if (skipped.volume_count or 0) * _ITEMISED_PER_SKIPPED > (volumes.volume_count or 0):
        skipped = NOTHING
    skipped |= _after_last_item(volumes, stated)
    parts = [label for label in labels if _whole_volumes(label) != label]
    if parts:
        skipped |= stated & (_between_issues(listed) - listed)
    if parts and len(parts) * _ITEMISED_PER_SKIPPED <= len(labels):
        # If other items are whole volumes, a lone "v.7:no.1-2" may lack the rest.
        counts = Counter(map(_whole_volumes, parts))
        lone = together([volume for volume, count in counts.items() if count == 1])
        skipped |= stated & (lone.in_terms_of(stated) - listed)
    if skipped:
        yield Evidence("its items leave out some pieces that its statement includes", skipped)


def _after_last_item(volumes: Coverage, stated: Coverage) -> Coverage:
    """Where every volume of an open run has an item, the run is proved only as far as they go."""
    count = volumes.volume_count or 0
    if not stated.is_open or count < _ITEMISED_RUN:
        return NOTHING
    rest = stated.section("main") - volumes
    return rest if all(series.is_open and len(series.spans) == 1 for series in rest) else NOTHING


def _whole_volumes(pieces: Coverage) -> Coverage:
    return Coverage(
        series.listing(
            merge((start[:1], (stop[0] + (len(stop) > 1),)) for start, stop in series.spans)
        )
        for series in pieces
    )


def _between_issues(pieces: Coverage) -> Coverage:
    """Only gaps between two issues of one volume, as a volume's last issue is seldom known."""
    return Coverage(
        series.listing(
            [
                (a[1], b[0])
                for a, b in pairwise(series.spans)
                if a[1][0] == b[0][0] and len(a[1]) > 1
            ]
        )
        for series in pieces
    )
