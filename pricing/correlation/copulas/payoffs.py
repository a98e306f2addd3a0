"""The two legs of a basket or a tranche on simulated default times (O'Kane 2008, sections 14.7 and 15.4).

Each path is valued to the day under ISDA's conventions, so a simulation has no error from a grid of dates.
"""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.correlation.copulas.copula import Copula
from pricing.correlation.copulas.simulation import Sampling, estimate
from pricing.correlation.legs import discounts, periods_ahead
from pricing.correlation.measures import Value
from pricing.correlation.portfolio import Portfolio
from pricing.curves import DiscountCurve
from pricing.dates import Schedule

WriteDowns = Callable[[Ints], tuple[Floats, Floats]]
"""From (paths, defaults) of names in order of default, to the loss paid and notional retired by each."""


class _DefaultLegs(NamedTuple):
    """By the day of default, with a last entry for none: a unit paid then, and the annuity that it ends."""

    payment: Floats
    annuity_lost: Floats
    riskless_annuity: float
    accrued: float

    @classmethod
    def of(cls, maturity: date, rates: DiscountCurve) -> "_DefaultLegs":
        """Day d runs from d - 1 to d. A default in it is paid at midday, and accrues the coupon of day d."""
        starts, ends, paid = periods_ahead(Schedule(maturity), rates.today, rates.cds_calendar).T
        days = np.arange(1, ends[-1])
        period, payment = np.searchsorted(ends, days, "right"), discounts(rates, (days - 0.5) / 365)
        to_come = np.cumsum(((ends - starts) / 360 * discounts(rates, paid / 365))[::-1])[::-1]
        lost = to_come[period] - payment * (days + 1 - starts[period]) / 360
        accrued = max(1 - int(starts[0]), 0) / 360
        return cls(np.append(payment, 0.0), np.append(lost, 0.0), float(to_come[0]), accrued)

    def places(self, times: Floats) -> Ints:
        return np.asarray(np.clip(np.ceil(times * 365) - 1, 0, len(self.payment) - 1), np.int64)


def simulated_value(
    write_downs: WriteDowns,
    outstanding: float,
    maturity: date,
    coupon: float,
    portfolio: Portfolio,
    copula: Copula,
    sampling: Sampling,
) -> Value:
    """Only what defaults change is simulated, so that likelihood ratios add no noise to the riskless annuity.

    If no path changes anything, the error is one path's share of the notional, and not a misleading zero.
    """
    legs = _DefaultLegs.of(maturity, portfolio.rates)

    def payoff(times: Floats) -> Floats:
        most = np.isfinite(times).sum(axis=1).max()
        order = np.argsort(times, axis=1, kind="stable")[:, :most]
        losses, retired = write_downs(order)
        places = legs.places(np.take_along_axis(times, order, axis=1))
        protection = (losses * legs.payment[places]).sum(axis=1)
        lost = (retired * legs.annuity_lost[places]).sum(axis=1)
        return np.array([protection, lost, protection + coupon * lost])

    (protection, lost, _), (*_, error) = estimate(payoff, portfolio, copula, maturity, sampling)
    return Value(
        float(protection),
        outstanding * legs.riskless_annuity - float(lost),
        coupon,
        legs.accrued,
        outstanding,
        portfolio.rates.discount(portfolio.rates.settlement_date),
        float(error) or outstanding / sampling.paths,
    )
