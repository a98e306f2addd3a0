"""The legs of a standard contract entered on a later day, as weights on the dates from that day on."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.legs import ANNUITY, LegWeights, periods_ahead
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.tranche import Tranche
from pricing.curves import DiscountCurve
from pricing.dates import Schedule, cash_settlement_date
from pricing.dates.schedule import END, START
from pricing.errors import PricingError


@lru_cache(maxsize=64)
def forward_legs(maturity: date, start: date, rates: DiscountCurve) -> LegWeights:
    """Today's legs, on a loss and a notional that stand until `start` as they then are.

    The coupons that end by its step-in are left out, and the rest of what has accrued is paid back.
    """
    if start < rates.today:
        raise PricingError(f"it started on {start}, so on {rates.today} it is a tranche like any other")
    schedule, days = Schedule(maturity), (start - rates.today).days
    spot = LegWeights.of(schedule, rates, cuts=(days,))
    first = int(np.searchsorted(spot.times, days / 365))
    amounts = np.pad(spot.amounts, ((0, 0), (0, 0), (0, 1)))
    amounts[:, first] = amounts[:, : first + 1].sum(axis=1)
    amounts[:, :first] = 0.0
    periods = periods_ahead(schedule, rates.today, rates.cds_calendar)
    is_over = periods[:, END] <= days + 1
    amounts[ANNUITY, first, -1 - len(periods) : -1] *= ~is_over
    amounts[ANNUITY, first, -1] = -max(days + 1 - periods[~is_over][0, START], 0) / 360
    settles = rates.years_to(cash_settlement_date(start, rates.cds_calendar))
    return LegWeights(rates, spot.times, 0.0, np.append(spot.paid_at, settles), amounts)


@dataclass(frozen=True)
class ErodedForward(Tranche):
    """A tranche on those legs, which a factor model values as it does any other."""

    start: date

    def _legs(self, portfolio: Portfolio, steps: int) -> LegWeights:
        return forward_legs(self.maturity, self.start, portfolio.rates)

    def _cash_on_default(self, portfolio: Portfolio, legs: LegWeights) -> Floats:
        return np.zeros((2, len(portfolio)))
