"""Coupon schedules of a CDS, standard or not."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pricing.arrays import Ints
from pricing.checks import as_choice, check_date
from pricing.dates.calendars import WEEKENDS, Adjustment, Calendar
from pricing.dates.tenor import day_number, from_day_number
from pricing.errors import PricingError

START, END, PAYMENT = range(3)
_DATES_AT_ONCE = 64


class CouponPeriod(NamedTuple):
    """One coupon. It accrues from `start` up to, and without, `end`."""

    start: date
    end: date
    payment: date

    @property
    def fraction(self) -> float:
        return (self.end - self.start).days / 360


@dataclass(frozen=True, slots=True)
class Schedule:
    """When a CDS pays. With a maturity alone, it is the standard contract's schedule.

    Coupon dates count back from the maturity, which is never adjusted. The last period includes
    the maturity, so it is a day longer. An `accrual_start` makes the first period a short one.
    """

    maturity: date
    accrual_start: date | None = None
    coupon_months: int = 3
    adjustment: Adjustment = Adjustment.FOLLOWING

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        if self.accrual_start is not None:
            check_date("the accrual start", self.accrual_start)
        object.__setattr__(self, "adjustment", as_choice("the adjustment", Adjustment, self.adjustment))
        if self.coupon_months not in (1, 2, 3, 4, 6, 12) or isinstance(self.coupon_months, float):
            raise PricingError(f"coupons every {self.coupon_months} months: expected 1, 2, 3, 4, 6 or 12")
        if self.accrual_start and self.accrual_start >= self.maturity:
            raise PricingError(f"accrual starts on {self.accrual_start}, not before maturity {self.maturity}")

    def periods(self, today: date, calendar: Calendar = WEEKENDS) -> list[CouponPeriod]:
        """The periods still accruing or unpaid after `today`."""
        check_date("the valuation date", today)
        return [CouponPeriod(*map(from_day_number, row)) for row in period_days(self, today, calendar)]


@lru_cache(maxsize=16384)
def period_days(schedule: Schedule, today: date, calendar: Calendar) -> Ints:
    """`Schedule.periods` as day numbers: (periods, 3), with columns START, END and PAYMENT."""
    maturity = day_number(schedule.maturity)
    starts = _coupon_days(schedule, today, calendar)
    if schedule.accrual_start:
        first = day_number(schedule.accrual_start)
        starts = np.append(first, starts[starts > first])
    periods = np.empty((len(starts), 3), np.int64)
    periods[:, START] = starts
    periods[:-1, END] = periods[:-1, PAYMENT] = starts[1:]
    # Always Following, so that the last coupon is not paid before it has been earned.
    periods[-1, END:] = maturity + 1, day_number(calendar.adjust(schedule.maturity))
    periods = periods[periods[:, PAYMENT] > day_number(today)]
    periods.flags.writeable = False
    return periods


def _coupon_days(schedule: Schedule, today: date, calendar: Calendar) -> Ints:
    """Adjusted coupon dates before the maturity, from well before `today`."""
    maturity, step = schedule.maturity, schedule.coupon_months
    last_month, this_month = (12 * (day.year - 1970) + day.month - 1 for day in (maturity, today))
    count = max(last_month - this_month, 0) // step + 2
    # Rounded up, so that contracts on the same cycle share one list of dates.
    listed = -(-count // _DATES_AT_ONCE) * _DATES_AT_ONCE
    return coupon_cycle(last_month - step * count, step, listed, maturity.day, schedule.adjustment, calendar)[
        :count
    ]


@lru_cache(maxsize=1024)
def coupon_cycle(
    first_month: int, step: int, count: int, day: int, adjustment: Adjustment, calendar: Calendar
) -> Ints:
    """A `day` of every `step` months, or the month's last, adjusted. Months count from January 1970."""
    months = np.datetime64(first_month, "M") + step * np.arange(count)
    first_days = months.astype("datetime64[D]").astype(np.int64)
    last_days = (months + 1).astype("datetime64[D]").astype(np.int64) - 1
    return calendar.adjust_all(np.minimum(first_days + day - 1, last_days), adjustment)
