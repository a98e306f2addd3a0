"""The ISDA model's business-day calendars.

They are not market calendars: they hold only the holidays that move a coupon date.
"""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum

import numpy as np

from pricing.arrays import Ints
from pricing.dates.tenor import day_number, from_day_number

_SATURDAY = 5


class Adjustment(StrEnum):
    """Where a date goes when it is not a business day."""

    FOLLOWING = "following"
    MODIFIED_FOLLOWING = "modifiedfollowing"


class Calendar:
    """Weekends, and a list of holidays."""

    def __init__(self, name: str, holidays: Iterable[date] = ()) -> None:
        self.name = name
        self.holidays = tuple(holidays)
        self._holidays = frozenset(self.holidays)
        self._business_days = np.busdaycalendar(holidays=list(self.holidays))

    def adjust(self, day: date, adjustment: Adjustment = Adjustment.FOLLOWING) -> date:
        if day.weekday() < _SATURDAY and day not in self._holidays:
            return day
        return from_day_number(self.adjust_all(np.array([day_number(day)]), adjustment)[0])

    def adjust_all(self, days: Ints, adjustment: Adjustment = Adjustment.FOLLOWING) -> Ints:
        return self._offset(days, 0, adjustment.value)

    def advance(self, day: date, business_days: int) -> date:
        return from_day_number(self.advance_all(np.array([day_number(day)]), business_days)[0])

    def advance_all(self, days: Ints, business_days: int) -> Ints:
        """Count business days forward. One after a Saturday is the Monday; none after it is itself."""
        return self._offset(days, business_days, "preceding") if business_days else days

    def _offset(self, days: Ints, count: int, roll: str) -> Ints:
        moved = np.busday_offset(days.astype("datetime64[D]"), count, roll, busdaycal=self._business_days)  # type: ignore[call-overload]
        return np.asarray(moved, dtype=np.int64)

    def __repr__(self) -> str:
        return f"Calendar({self.name!r})"


# The dates of ISDA's TYO calendar, which ends in 2049: years by month and day.
_TOKYO_HOLIDAYS = {
    (3, 20): "2009 2012 2013 2017 2020 2024 2025 2026 2028 2029 "
    "2030 2034 2036 2037 2040 2041 2042 2045 2046 2048",
    (3, 21): "2011 2016 2022 2033 2039 2044",
    (3, 22): "2010 2027",
    (9, 20): "2010 2021 2027 2032 2038 2049",
    (9, 21): "2009 2015 2020 2026 2032 2037 2043 2048",
    (9, 22): "2009 2015 2020 2026 2032 2036 2037 2048",
    (9, 23): "2009 2015 2026 2037",
}

WEEKENDS = Calendar("weekends")
TYO = Calendar(
    "TYO", sorted(date(int(year), *day) for day, years in _TOKYO_HOLIDAYS.items() for year in years.split())
)
# Juneteenth moves a coupon only when it falls on a Sunday and is kept on Monday the 20th.
NYM = Calendar("NYM", (day for year in range(2022, 2200) if (day := date(year, 6, 20)).weekday() == 0))
