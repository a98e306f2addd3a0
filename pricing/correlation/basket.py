"""An nth-to-default basket (O'Kane 2008, section 12.2 and chapter 15)."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from pricing.checks import check_count, check_coupon, check_date
from pricing.correlation.copulas.copula import Copula
from pricing.correlation.copulas.payoffs import simulated_value
from pricing.correlation.copulas.simulation import DEFAULT_SAMPLING, LARGEST_SHIFT, Sampling
from pricing.correlation.measures import CORRELATION_POINT, Risk, Value
from pricing.correlation.name_risk import name_risk
from pricing.correlation.nth_default.loadings import Correlation, as_factors, is_flat, live_loadings
from pricing.correlation.nth_default.pricer import Pricer
from pricing.correlation.nth_default.trigger import Trigger
from pricing.correlation.portfolio import Portfolio
from pricing.dates import Schedule
from pricing.errors import PricingError


@dataclass(frozen=True, slots=True)
class Basket:
    """The nth default pays one less that name's recovery, on the whole notional, and ends the coupons.

    Each name with a weight counts as one, whatever its weight, and `nth` counts from those. A `correlation`
    is a flat one, or a loading on one factor for each name of the portfolio.
    """

    maturity: date
    coupon: float
    nth: int

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        check_coupon(self.coupon)
        check_count("`nth`", self.nth)

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    def value(self, portfolio: Portfolio, correlation: Correlation) -> Value:
        """Semi-analytic, in the one-factor Gaussian model."""
        return self._pricer(portfolio, correlation).value()

    def risk(self, portfolio: Portfolio, correlation: Correlation) -> Risk:
        """`by_correlation` is the derivative times 0.01: by a flat correlation, or by each name's loading."""
        pricer, alive = self._pricer(portfolio, correlation), portfolio.weights > 0
        value, by_loading = pricer.swept_value(), CORRELATION_POINT * pricer.by_loading()
        by_probability = _of_all_names(alive, pricer.by_probability())
        by_name = name_risk(portfolio, pricer.grid.fine.times, by_probability, pricer.by_forward())
        if self.nth == 1:
            vod_zero = np.where(alive, 1 + value.accrued - value.mtm, 0.0)
            vod = vod_zero - np.where(alive, portfolio.recoveries, 0.0)
        else:
            vod = vod_zero = _of_all_names(alive, pricer.after_defaults() - value.mtm)
        by_correlation = (
            [by_loading.sum() / (2 * pricer.trigger.loadings[0])]
            if is_flat(correlation)
            else _of_all_names(alive, by_loading)
        )
        return Risk(value, by_name, vod, vod_zero, tuple(map(float, by_correlation)))

    def simulate(self, portfolio: Portfolio, copula: Copula, sampling: Sampling = DEFAULT_SAMPLING) -> Value:
        """With any number of factors, under the Gaussian or the Student-t copula."""
        self._check_names(portfolio)

        def write_downs(order: Ints) -> tuple[Floats, Floats]:
            is_nth = (np.arange(order.shape[1]) == self.nth - 1).astype(float)
            return is_nth * np.where(portfolio.weights > 0, 1 - portfolio.recoveries, 0.0)[order], is_nth

        return simulated_value(write_downs, 1.0, self.maturity, self.coupon, portfolio, copula, sampling)

    def importance_shift(self, portfolio: Portfolio, correlation: Correlation) -> float:
        """A `Sampling.shift`: the one that estimates the chance of a trigger with the least variance.

        The book's shift makes n - 1/2 defaults the expected number, and has no bound as correlation falls.
        """
        trigger, end = self._trigger(portfolio, correlation), portfolio.rates.years_to(self.maturity)
        shift = trigger.best_shift(portfolio.default_probabilities(np.array([end]))[portfolio.weights > 0, 0])
        direction = 1.0 if is_flat(correlation) else as_factors(correlation).market[0]
        return float(np.clip(shift * direction, -LARGEST_SHIFT, LARGEST_SHIFT))

    def _check_names(self, portfolio: Portfolio) -> None:
        if self.nth > (alive := np.count_nonzero(portfolio.weights)):
            raise PricingError(f"`nth` is {self.nth}: expected at most {alive}, the number of names alive")

    def _trigger(self, portfolio: Portfolio, correlation: Correlation) -> Trigger:
        self._check_names(portfolio)
        return Trigger(live_loadings(portfolio, correlation), int(self.nth))

    def _pricer(self, portfolio: Portfolio, correlation: Correlation) -> Pricer:
        return Pricer.of(self.schedule, self.coupon, portfolio, self._trigger(portfolio, correlation))


def _of_all_names(alive: Flags, values: Floats) -> Floats:
    found = np.zeros((len(alive), *values.shape[1:]))
    found[alive] = values
    return found
