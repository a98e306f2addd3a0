"""Event time: which valuation date a moment belongs to."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from services.errors import UsageError

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAY = timedelta(days=1)
MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True)
class DayClock:
    """A valuation date ends at the `cutoff` in `zone`: with 17:00, a tick at 18:00 is the next day's."""

    zone: str = "UTC"
    cutoff: time = time(0)

    def __post_init__(self) -> None:
        try:
            ZoneInfo(self.zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise UsageError(f"unknown time zone {self.zone!r}: expected one such as Europe/London") from None

    def date_of(self, moment: datetime) -> date:
        day = moment.astimezone(self._zone).date()
        if not self._ends_early:
            return day
        return day + DAY if moment >= self.start_of(day + DAY) else day

    def start_of(self, day: date) -> datetime:
        eve = day - DAY if self._ends_early else day
        return datetime.combine(eve, self.cutoff, self._zone).astimezone(UTC)

    def end_of(self, day: date) -> datetime:
        """The last moment of `day`, which is the time of its close."""
        return self.start_of(day + DAY) - MICROSECOND

    def in_utc(self, moment: datetime) -> datetime:
        """A time with no offset is read in this clock's zone."""
        return (moment if moment.tzinfo else moment.replace(tzinfo=self._zone)).astimezone(UTC)

    @cached_property
    def _zone(self) -> ZoneInfo:
        return ZoneInfo(self.zone)

    @cached_property
    def _ends_early(self) -> bool:
        return self.cutoff != time(0)


def microseconds(moment: datetime) -> int:
    """Since 1970, as arrays hold times."""
    return (moment - EPOCH) // MICROSECOND
