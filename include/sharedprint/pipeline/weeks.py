"""The schedule's weeks: which file dates belong to one, in the library's own time zone."""

from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from croniter import CroniterError, croniter

from sharedprint.config.model import Schedule
from sharedprint.errors import UsageError


class Week(NamedTuple):
    """A file dated on the day that a week ends belongs to that week."""

    first_day: date
    last_day: date
    end: datetime

    def hours_after(self, hours: float) -> datetime:
        """Elapsed hours, also across a change of the clocks."""
        return (self.end.astimezone(UTC) + timedelta(hours=hours)).astimezone(self.end.tzinfo)


def week_between(schedule: Schedule, start: datetime, end: datetime) -> Week:
    start, end = local_time(schedule, start), local_time(schedule, end)
    return Week(min(start.date() + timedelta(days=1), end.date()), end.date(), end)


def week_ended_by(schedule: Schedule, moment: datetime) -> Week:
    """The last week that had ended at that moment. Raises UsageError for a wrong schedule."""
    try:
        ends = croniter(schedule.cron, local_time(schedule, moment))
        end, start = ends.get_prev(datetime), ends.get_prev(datetime)
    except CroniterError:
        raise UsageError(f"schedule.cron ({schedule.cron!r}) is not a cron expression.") from None
    return week_between(schedule, start, end)


def local_time(schedule: Schedule, moment: datetime) -> datetime:
    """A moment with no zone is in UTC, as the warehouse stores it."""
    try:
        zone = ZoneInfo(schedule.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise UsageError(
            f"schedule.timezone ({schedule.timezone!r}) is not a time zone,"
            ' such as "America/Los_Angeles".'
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(zone)
