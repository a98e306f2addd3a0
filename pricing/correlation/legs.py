"""ISDA's two legs, as weights on the expected loss and the expected notional at a few dates.

Both are taken as linear between the dates, and the legs are then summed day by day. So contracts that span a
pool add up to it exactly, and a leg's derivative by the value at a date is that date's weight. The dates are
the quarterly 20ths, where standard curves have their knots, and contracts of any maturity share them.
"""

from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.curves import DiscountCurve
from pricing.dates import Calendar, Schedule
from pricing.dates.schedule import END, PAYMENT, START, period_days
from pricing.dates.tenor import day_number
from pricing.errors import PricingError

PROTECTION, ANNUITY = range(2)


@dataclass(frozen=True, eq=False)
class LegWeights:
    """Today's value of the protection is `protection @ loss`, and of the full annuity `annuity @ notional`.

    `times` are years, from 0 to the maturity. `accrued` is the year fraction to step-in, on today's notional.
    """

    rates: DiscountCurve
    times: Floats
    accrued: float
    paid_at: Floats  # (payments,)
    amounts: Floats  # (2, times, payments)

    @classmethod
    def of(
        cls, schedule: Schedule, rates: DiscountCurve, steps: int = 1, cuts: tuple[int, ...] = ()
    ) -> "LegWeights":
        """`steps` is the number of dates in a quarter. `cuts`, in days from today, split quarters in two."""
        return _weights(schedule, rates, steps, cuts)

    @property
    def protection(self) -> Floats:
        return np.asarray(self._legs[PROTECTION])

    @property
    def annuity(self) -> Floats:
        return np.asarray(self._legs[ANNUITY])

    @property
    def settlement_discount(self) -> float:
        return self.rates.discount(self.rates.settlement_date)

    @cached_property
    def by_forward(self) -> Floats:
        """(2, times, rate segments): derivatives of `protection` and `annuity` by the forward rates."""
        return np.asarray(self.amounts @ (-self._discounts[:, None] * self._in_segments))

    @cached_property
    def _legs(self) -> Floats:
        return np.asarray(self.amounts @ self._discounts)

    @cached_property
    def _discounts(self) -> Floats:
        return np.asarray(np.exp(-self._in_segments @ self.rates.forwards))

    @cached_property
    def _in_segments(self) -> Floats:
        return _in_segments(self.rates, self.paid_at)


def discounts(rates: DiscountCurve, years: Floats) -> Floats:
    return np.asarray(np.exp(-_in_segments(rates, years) @ rates.forwards))


def periods_ahead(schedule: Schedule, today: date, calendar: Calendar) -> Ints:
    """`period_days` of the periods that end after step-in, in days from today."""
    if schedule.maturity <= today:
        raise PricingError(f"it matured on {schedule.maturity}, so it has no legs on {today}")
    periods = period_days(schedule, today, calendar) - day_number(today)
    return np.asarray(periods[periods[:, END] > 1])


def _in_segments(rates: DiscountCurve, years: Floats) -> Floats:
    """(times, rate segments): how much of each of `years` lies in each segment. The last has no end."""
    ends = np.append(rates.knots[:-1], np.inf)
    return np.asarray(np.diff(np.minimum(years[:, None], ends), prepend=0.0))


@lru_cache(maxsize=64)
def _weights(schedule: Schedule, rates: DiscountCurve, steps: int, cuts: tuple[int, ...]) -> LegWeights:
    return LegWeights(rates, *_payments(schedule, rates.today, rates.cds_calendar, steps, cuts))


@lru_cache(maxsize=64)
def _payments(
    schedule: Schedule, today: date, calendar: Calendar, steps: int, cuts: tuple[int, ...]
) -> tuple[Floats, float, Floats, Floats]:
    """As for a CDS, a coupon needs survival to the eve of its end, and a default accrues half a day more."""
    periods = periods_ahead(schedule, today, calendar)
    grid = _grid(day_number(today), day_number(schedule.maturity), steps, cuts)
    days = np.arange(1, grid[-1] + 1)
    levels = np.array([np.interp(np.arange(grid[-1] + 1), grid, unit) for unit in np.eye(len(grid))])
    changes = np.diff(levels)
    accrued_at_default = (days + 1 - periods[np.searchsorted(periods[:, END], days, "right"), START]) / 360
    coupons = levels[:, periods[:, END] - 1] * (periods[:, END] - periods[:, START]) / 360
    amounts = np.stack(
        [np.hstack([changes, 0 * coupons]), np.hstack([-changes * accrued_at_default, coupons])]
    )
    paid_at = np.append(days - 0.5, periods[:, PAYMENT]).astype(float) / 365
    return grid / 365, max(1 - int(periods[0, START]), 0) / 360, paid_at, amounts


def _grid(today: int, maturity: int, steps: int, cuts: tuple[int, ...]) -> Ints:
    """In days from today."""
    first, last = (
        int(np.datetime64(day, "D").astype("datetime64[M]").astype(int)) for day in (today, maturity)
    )
    months = np.arange(first - first % 3 + 2, last + 1, 3).astype("datetime64[M]")
    dates = [*months.astype("datetime64[D]").astype(int) + 19, *(today + cut for cut in cuts)]
    quarters = np.unique([today, *np.clip(dates, today, maturity), maturity])
    places = np.arange((len(quarters) - 1) * steps + 1) / steps
    return np.unique(np.interp(places, np.arange(len(quarters)), quarters - today).round().astype(np.int64))
