"""Builds copies for the tests of `collection`."""

from datetime import date

from sharedprint.collection import Collection, Copy, read_shelf
from sharedprint.config import load_config
from tests.support.records import bib, holdings

TODAY = date(2026, 12, 14)
CONFIG = load_config()
RUN = "v.1(1950)-v.20(1969)"
PROMISE = "583 1  $acommitted to retain$c20200101$d20401231$fEAST"
REVIEW = "583 1  $acompleteness reviewed$c20200101$iissue-level"
CONDITION = "583 1  $acondition reviewed$c20200101$iissue-level"


def changed(record, lines):
    """An 007 or 008 among the lines takes the place of the builder's own."""
    for tag in {line[:3] for line in lines} & {"007", "008"}:
        at = record.tags.index(tag)
        del record.tags[at], record.values[at]
    return record


def spare(statement=RUN, *lines, location="sr", title=(), today=TODAY, config=CONFIG, **more):
    record = holdings(1, 1, *lines, statement=statement, location=location)
    if not any(line.startswith("007") for line in lines):
        record = record.without({"007"})
    own = [line for line in lines if line[:3] in record.tags and record.tags.count(line[:3]) > 1]
    title_bib = changed(bib(1, *title), [line for line in title if line.startswith("008")])
    code = location.partition("$")[0]
    return read_shelf(
        Copy("1", "copy 1", changed(record, own), title_bib, code, **more), config, today
    )


def kept(statement=RUN, *lines, **more):
    promises = [] if any("committed to retain" in line for line in lines) else [PROMISE]
    return spare(statement, *promises, *lines, **more)


def verdict(offered, *shelves):
    return Collection(shelves).compare(offered).verdict


def published(first, last, status="d"):
    return f"008 750514{status}{first}{last}caumr p       0   a0eng d"


def promise(materials, until, made="20100101", program="EAST"):
    return f"583 1  $3{materials}$acommitted to retain$c{made}$d{until}$f{program}"
