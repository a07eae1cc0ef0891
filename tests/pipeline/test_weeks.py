from datetime import UTC, date, datetime

import pytest

from sharedprint.errors import UsageError
from sharedprint.pipeline.weeks import week_ended_by


@pytest.mark.parametrize(
    ("zone", "moment", "last_day", "end"),
    [
        ("UTC", "2026-01-12 06:01", "2026-01-12", "2026-01-12 06:00"),
        ("America/Los_Angeles", "2026-01-12 13:59", "2026-01-05", "2026-01-05 14:00"),
        ("America/Los_Angeles", "2026-03-09 13:01", "2026-03-09", "2026-03-09 13:00"),
        ("Pacific/Auckland", "2026-01-11 17:01", "2026-01-12", "2026-01-11 17:00"),
    ],
)
def test_a_week_ends_on_monday_at_six_where_the_library_is(configure, zone, moment, last_day, end):
    schedule = configure(f'schedule.timezone = "{zone}"').schedule
    week = week_ended_by(schedule, datetime.fromisoformat(moment))
    assert week.last_day == date.fromisoformat(last_day)
    assert (week.last_day - week.first_day).days == 6
    assert f"{week.end.astimezone(UTC):%Y-%m-%d %H:%M}" == end


@pytest.mark.parametrize("zone", ["PST", "", "America", "../UTC"])
def test_a_wrong_time_zone_is_named(configure, zone):
    with pytest.raises(UsageError, match="is not a time zone"):
        week_ended_by(configure(f'schedule.timezone = "{zone}"').schedule, datetime.now(UTC))
