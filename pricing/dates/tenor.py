"""Periods such as 5Y, and calendar arithmetic."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta

from pricing.checks import check_date
from pricing.errors import PricingError

_PERIOD = re.compile(r"(?:(\d{1,3})Y)?(?:(\d{1,4})M)?|(\d{1,3})W|(\d{1,3})D", re.ASCII)
_LONGEST_YEARS = 100
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True, slots=True)
class Tenor:
    """A number of months, or of days. `5Y` and `60M` are the same tenor."""

    months: int = 0
    days: int = 0

    def __post_init__(self) -> None:
        if min(self.months, self.days) != 0 or self.months / 12 + self.days / 366 > _LONGEST_YEARS:
            raise PricingError(
                f"a tenor of {self.months} months and {self.days} days: "
                f"expected one or the other, up to {_LONGEST_YEARS} years"
            )

    @classmethod
    def parse(cls, text: str) -> "Tenor":
        match = _PERIOD.fullmatch(text.strip().upper())
        if not match or not match.group():
            raise PricingError(f"{text!r} is not a tenor: expected a period such as 6M or 5Y, or a date")
        years, months, weeks, days = (int(part or 0) for part in match.groups())
        return cls(12 * years + months, 7 * weeks + days)

    def after(self, start: date) -> date:
        return add_months(start, self.months) + timedelta(self.days)

    def __str__(self) -> str:
        if self.days:
            return f"{self.days}D" if self.days % 7 else f"{self.days // 7}W"
        return f"{self.months // 12}Y" if self.months and not self.months % 12 else f"{self.months}M"


TenorLike = Tenor | date | str


def as_tenor(tenor: TenorLike) -> Tenor | date:
    """Read text as a period or an ISO date. `str` of the result is the tenor's one spelling."""
    if isinstance(tenor, str):
        try:
            tenor = date.fromisoformat(tenor.strip())
        except ValueError:
            return Tenor.parse(str(tenor))
    if isinstance(tenor, date):
        check_date("the maturity", tenor)
    elif not isinstance(tenor, Tenor):
        raise PricingError(f"{tenor!r} is not a tenor: expected a period such as 6M or 5Y, or a date")
    return tenor


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, day.day if day.day <= 28 else min(day.day, monthrange(year, month + 1)[1]))


def day_number(day: date) -> int:
    """Days since 1970-01-01, as arrays hold dates."""
    return day.toordinal() - _EPOCH


def from_day_number(number: int) -> date:
    return date.fromordinal(int(number) + _EPOCH)
