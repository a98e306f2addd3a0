"""`DayClock` for arrays of times, which are microseconds since 1970."""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from services.days import EPOCH, MICROSECOND, DayClock, microseconds
from services.errors import RecordError
from services.ingest.codes import distinct_of
from services.ingest.records import FIRST_YEAR, LAST_YEAR, read_time

Times = NDArray[np.int64]

_QUARTER_HOUR = 15 * 60 * 10**6
_NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
# Within these, a time is in the years allowed whatever its offset.
_EARLIEST = microseconds(datetime(FIRST_YEAR, 1, 3, tzinfo=UTC))
_LATEST = microseconds(datetime(LAST_YEAR, 12, 30, tzinfo=UTC))


def in_utc(times: Times, has_offset: bool, clock: DayClock) -> Times:
    """As `DayClock.in_utc`. Zero stands for any that is near a limit or beyond it."""

    def offset(local: int) -> int:
        return microseconds(clock.in_utc(_NAIVE_EPOCH + local * MICROSECOND)) - local

    is_within = (times >= _EARLIEST) & (times <= _LATEST)
    return is_within * (times if has_offset else times + _stepwise(offset, times * is_within))


def time_of(cell: object, clock: DayClock) -> int:
    """Zero if it is no time."""
    try:
        return microseconds(clock.in_utc(read_time("time", cell)))
    except RecordError:
        return 0


def days_of(times: Times, clock: DayClock) -> Times:
    """The ordinals of their valuation dates."""
    return _stepwise(lambda time: clock.date_of(moment_of(time)).toordinal(), times)


def moment_of(time: int) -> datetime:
    return EPOCH + int(time) * MICROSECOND


def moments_of(times: Times) -> list[datetime]:
    return list(map(EPOCH.__add__, times.astype("m8[us]").tolist()))


def _stepwise(function: Callable[[int], int], times: Times) -> Times:
    """For a function that is constant over any quarter of an hour whose two ends agree, as a zone's are."""
    quarters, places = distinct_of(times // _QUARTER_HOUR)
    starts = (quarters * _QUARTER_HOUR).tolist()
    firsts = np.array([function(start) for start in starts], np.int64)
    lasts = np.array([function(start + _QUARTER_HOUR - 1) for start in starts], np.int64)
    values = firsts[places]
    changing = (firsts != lasts)[places]
    values[changing] = list(map(function, times[changing].tolist()))
    return values
