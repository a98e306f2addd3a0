"""A bond's coupon periods. They count back from the maturity, and no holiday moves them."""

from calendar import monthrange
from dataclasses import KW_ONLY, dataclass
from datetime import date
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from pricing.checks import as_choice, check_date, check_flag
from pricing.dates import DayCount
from pricing.dates.tenor import add_months
from pricing.errors import PricingError


class Accrual(StrEnum):
    """A bond's day count."""

    THIRTY_360 = "30/360"
    ACT_ACT_ICMA = "ACT/ACT ICMA"
    ACT_360 = "ACT/360"
    ACT_365F = "ACT/365F"


class Period(NamedTuple):
    """`years` is its length. Of that, `elapsed` had accrued by the day asked about."""

    start: date
    end: date
    years: float
    elapsed: float


@dataclass(frozen=True)
class CouponDates:
    """A `first_accrual` between coupon dates makes the first period short.

    With `end_of_month`, a maturity on a month's last day puts every coupon on one.
    """

    maturity: date
    frequency: int
    accrual: Accrual
    _: KW_ONLY
    first_accrual: date | None = None
    end_of_month: bool = False

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        object.__setattr__(self, "accrual", as_choice("the accrual", Accrual, self.accrual))
        check_flag("`end_of_month`", self.end_of_month)
        if self.frequency not in (1, 2, 4, 12) or isinstance(self.frequency, float):
            raise PricingError(f"{self.frequency} coupons a year: expected 1, 2, 4 or 12")
        if self.first_accrual is not None:
            check_date("the first accrual date", self.first_accrual)
            if self.first_accrual >= self.maturity:
                raise PricingError(f"accrual starts on {self.first_accrual}, not before {self.maturity}")

    def after(self, day: date) -> list[Period]:
        """The periods paid after `day`. A coupon on that day belongs to the seller."""
        check_date("the settlement date", day)
        if day >= self.maturity:
            raise PricingError(f"the bond matures on {self.maturity}, so nothing is left after {day}")
        if self.first_accrual and day < self.first_accrual:
            raise PricingError(f"the bond accrues from {self.first_accrual}, so it cannot settle on {day}")
        periods = []
        for back in count():
            regular, end = self._date(back + 1), self._date(back)
            start = max(regular, self.first_accrual or regular)
            elapsed = self._years(start, max(day, start), regular, end)
            periods.append(Period(start, end, self._years(start, end, regular, end), elapsed))
            if start <= day:
                break
        return periods[::-1]

    def _date(self, back: int) -> date:
        day = add_months(self.maturity, -back * 12 // self.frequency)
        return _month_end(day) if self.end_of_month and self.maturity == _month_end(self.maturity) else day

    def _years(self, start: date, end: date, regular_start: date, regular_end: date) -> float:
        if self.accrual is Accrual.ACT_ACT_ICMA:
            return (end - start) / (regular_end - regular_start) / self.frequency
        return DayCount(self.accrual.value).fraction(start, end)


def _month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
