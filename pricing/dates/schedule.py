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
    starts = calendar.adjust_all(_coupon_dates(schedule, today), schedule.adjustment)
    if schedule.accrual_start:
        first = day_number(schedule.accrual_start)
        starts = np.append(first, starts[starts > first])
    periods = np.empty((len(starts), 3), np.int64)
    periods[:, START] = starts
    periods[:-1, END] = periods[:-1, PAYMENT] = starts[1:]
    # Always Following, so that the last coupon is not paid before it has been earned.
    periods[-1, END:] = maturity + 1, calendar.adjust_all(np.array([maturity]))[0]
    periods = periods[periods[:, PAYMENT] > day_number(today)]
    periods.flags.writeable = False
    return periods


def _coupon_dates(schedule: Schedule, today: date) -> Ints:
    """Unadjusted coupon dates before the maturity, from well before `today`."""
    maturity, step = schedule.maturity, schedule.coupon_months
    months_left = max(12 * (maturity.year - today.year) + maturity.month - today.month, 0)
    months = np.datetime64(maturity, "M") - step * np.arange(months_left // step + 2, 0, -1)
    first_days = months.astype("datetime64[D]").astype(np.int64)
    last_days = (months + 1).astype("datetime64[D]").astype(np.int64) - 1
    return np.asarray(np.minimum(first_days + maturity.day - 1, last_days))
