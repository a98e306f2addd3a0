"""Rate quotes, and the cash flows of the instruments behind them."""

from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache
from itertools import count, pairwise, takewhile
from typing import NamedTuple

from pricing.checks import as_choice
from pricing.curves.conventions import Currency, RateConvention
from pricing.dates import Adjustment, Tenor
from pricing.dates.tenor import add_months, as_tenor
from pricing.errors import PricingError


class RateKind(StrEnum):
    OIS = "ois"
    DEPOSIT = "deposit"
    SWAP = "swap"
    ZERO = "zero"


@dataclass(frozen=True, slots=True)
class RateQuote:
    """A par rate, or a continuous ACT/365F zero rate, as a decimal."""

    kind: RateKind
    tenor: Tenor | date
    rate: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", as_choice("the kind of rate", RateKind, self.kind))
        object.__setattr__(self, "tenor", as_tenor(self.tenor))


class FixedLeg(NamedTuple):
    """An instrument's start and payment dates, in days from the valuation date, and its accruals."""

    start: int
    payments: tuple[int, ...]
    fractions: tuple[float, ...]

    @property
    def end(self) -> int:
        return self.payments[-1]

    @property
    def expired(self) -> bool:
        return self.end <= self.start


def rate_convention(currency: Currency, kind: RateKind) -> RateConvention:
    convention: RateConvention | None = getattr(currency, kind.value)
    if convention is None:
        known = [other for other in RateKind if other is RateKind.ZERO or getattr(currency, other.value)]
        raise PricingError(f"{currency.code} has no conventions for {kind} rates: use {' or '.join(known)}")
    return convention


@lru_cache(maxsize=4096)
def fixed_leg(currency: Currency, kind: RateKind, tenor: Tenor | date, today: date) -> FixedLeg:
    """The dates of the instrument quoted today. Any odd period comes first."""
    if kind is RateKind.ZERO:
        days = ((tenor if isinstance(tenor, date) else tenor.after(today)) - today).days
        return FixedLeg(0, (days,), (days / 365,))
    convention = rate_convention(currency, kind)
    calendar = currency.rate_calendar(today)
    spot = calendar.advance(today, convention.spot_days)
    # Modified Following could take a few days' deposit back to its own start.
    in_days = isinstance(tenor, Tenor) and tenor.days
    adjustment = Adjustment.FOLLOWING if in_days else Adjustment.MODIFIED_FOLLOWING
    *coupons, end = (calendar.adjust(day, adjustment) for day in _payment_dates(spot, tenor, convention))
    dates = [spot, *(day for day in coupons if day > spot), end]
    return FixedLeg(
        (spot - today).days,
        tuple((day - today).days for day in dates[1:]),
        tuple(convention.day_count.fraction(*period) for period in pairwise(dates)),
    )


def _payment_dates(spot: date, tenor: Tenor | date, convention: RateConvention) -> list[date]:
    def before_end(months: int) -> date:
        if isinstance(tenor, date):
            return add_months(tenor, -months)
        return add_months(spot, tenor.months - months) + timedelta(tenor.days)

    step = convention.coupon_months
    coupons = takewhile(lambda day: day > spot, map(before_end, count(step, step))) if step else ()
    return sorted([*coupons, before_end(0)])
