"""Day count conventions of the rate instruments."""

from calendar import isleap
from datetime import date
from enum import StrEnum


class DayCount(StrEnum):
    ACT_360 = "ACT/360"
    ACT_365F = "ACT/365F"
    ACT_ACT = "ACT/ACT ISDA"
    THIRTY_360 = "30/360"

    def fraction(self, start: date, end: date) -> float:
        """The length of a period in years."""
        match self:
            case DayCount.ACT_360:
                return (end - start).days / 360
            case DayCount.ACT_365F:
                return (end - start).days / 365
            case DayCount.ACT_ACT:
                return end.year - start.year + _part_of_year(end) - _part_of_year(start)
            case DayCount.THIRTY_360:
                first = min(start.day, 30)
                last = min(end.day, 30) if first == 30 else end.day
                return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first) / 360


def _part_of_year(day: date) -> float:
    return (day - date(day.year, 1, 1)).days / (366 if isleap(day.year) else 365)
