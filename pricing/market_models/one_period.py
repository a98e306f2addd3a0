"""Lognormal one-period CDS spreads, alone or with Libor (Rutkowski 2009, "Market Models for CDS Spreads").

Over period i a defaultable bond grows by (1 + a L(i)) (1 + a k(i) / (1 - R)), for Libor L and the spread k.
Each rate x is a martingale in the measure of the bond that matures as its period ends. Write its factor as
1 + c x, and w = c x / (1 + c x). Girsanov's theorem then gives the drift of dx / x, for a rate of period i:

    terminal measure    - sum over rates of periods after i      of cov(x, x') w'
    spot measure        + sum over rates of periods up to i      of cov(x, x') w'

The first is the paper's. The second is risk neutral: its numeraire rolls from one bond into the next.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from pricing.arrays import Floats
from pricing.checks import as_choice, as_probabilities
from pricing.errors import PricingError
from pricing.market_models.lognormal import LognormalRates, as_vols, factor_loadings
from pricing.market_models.paths import SpreadPaths
from pricing.market_models.periods import ForwardPeriods


class Measure(StrEnum):
    """The numeraire rolls from each defaultable bond into the next, or is the last of them."""

    SPOT = "spot"
    TERMINAL = "terminal"


@dataclass(frozen=True, eq=False)
class OnePeriodPaths(SpreadPaths):
    """`libors` is (paths, dates, periods) too."""

    libors: Floats
    measure: Measure

    @property
    def survival(self) -> Floats:
        """(paths, dates and the last end): G, the probability of no default by each date, given the path.

        The spreads say nothing of the time before the first date, where the curve's own survival stands.
        """
        factors = 1 + self.periods.accruals_per_loss * self.spreads[:, -1]
        return np.asarray(np.insert(1 / factors, 0, self.periods.survival[0], axis=1).cumprod(axis=1), float)

    def default_times(self, uniforms: ArrayLike) -> Floats:
        """(paths,): the years to the first date on which G is below the path's uniform number, or infinity.

        The paper makes this construction in the terminal measure. But that favours the paths that survive,
        so the default time has the curve's law only in the spot measure.
        """
        if self.measure is not Measure.SPOT:
            raise PricingError(
                "paths in the terminal measure default too seldom: expected paths in the spot measure"
            )
        draws, paths = as_probabilities("the uniform numbers", uniforms), len(self.spreads)
        if draws.shape != (paths,):
            raise PricingError(
                f"uniform numbers of shape {draws.shape}: expected one for each of {paths} paths"
            )
        survived = (self.survival >= draws[:, None]).sum(axis=1)
        return np.asarray(np.append(self.periods.years, np.inf)[survived])


@dataclass(frozen=True, eq=False)
class OnePeriodModel:
    """Under deterministic rates. `vol` is one number or one for each period, and `correlation` is one number
    or a matrix. Spreads stay positive, so G falls on every path and stays between 0 and 1.
    """

    periods: ForwardPeriods
    vol: ArrayLike
    correlation: ArrayLike = 1.0

    def __post_init__(self) -> None:
        _ = self._rates  # which checks the parameters

    def simulate(
        self,
        paths: int,
        rng: np.random.Generator,
        *,
        steps_per_year: int = 4,
        measure: Measure | str = Measure.SPOT,
    ) -> OnePeriodPaths:
        measure, periods = as_choice("the measure", Measure, measure), self.periods
        rates, _ = self._rates.simulate(partial(self.drifts, measure=measure), paths, rng, steps_per_year)
        spreads, libors = rates[..., : len(periods)], self._libors(rates)
        growth = np.log1p(periods.accruals_per_loss * spreads) + np.log1p(periods.accruals * libors)
        since_first, bonds = growth.cumsum(axis=-1), periods.discounts * periods.survival
        if measure is Measure.SPOT:
            deflated = bonds[0] * np.exp(-since_first)
        else:
            deflated = bonds[-1] * np.exp(since_first[..., -1:] - since_first)
        return OnePeriodPaths(periods, spreads, periods.accruals * deflated, libors, measure)

    def drifts(self, rates: Floats, loadings: Floats, measure: Measure) -> Floats:
        """(paths, rates): of dx / x. A rate that is fixed has no loadings, and so drops out of the sums."""
        measure, period = as_choice("the measure", Measure, measure), self._rates.fixings
        later = period > period[:, None]
        signs = 1.0 - later if measure is Measure.SPOT else -1.0 * later
        weights = 1 - 1 / (1 + self._fractions * rates)
        return np.asarray(weights @ (signs * (loadings @ loadings.T)).T)

    @cached_property
    def _rates(self) -> LognormalRates:
        periods = self.periods
        loadings = factor_loadings(as_vols("the volatility", self.vol, len(periods)), self.correlation)
        return LognormalRates(periods.years[:-1], periods.spreads, np.arange(len(periods)), loadings)

    @property
    def _fractions(self) -> Floats:
        return self.periods.accruals_per_loss

    def _libors(self, rates: Floats) -> Floats:
        return np.broadcast_to(self.periods.libors, rates.shape)


@dataclass(frozen=True, eq=False, kw_only=True)
class JointModel(OnePeriodModel):
    """With lognormal Libor, independent of the spreads. Its rates are the spreads, then the Libors.

    The paper's drifts have terms in the covariance of the two, which must be zero: were a period's Libor and
    spread correlated martingales, the product of their factors, a ratio of bonds, would not be one.
    """

    libor_vol: ArrayLike
    libor_correlation: ArrayLike = 1.0

    @cached_property
    def _rates(self) -> LognormalRates:
        periods, libors = self.periods, self.periods.libors
        if libors.min() < 0:
            raise PricingError(
                f"Libor from {periods.dates[libors.argmin()]} is {libors.min():.3%}: a lognormal rate needs "
                "zero or more, though OnePeriodModel takes any"
            )
        spreads = OnePeriodModel(periods, self.vol, self.correlation)._rates
        vols = as_vols("the Libor volatility", self.libor_vol, len(periods))
        loadings = block_diag(spreads.loadings, factor_loadings(vols, self.libor_correlation))
        start, fixings = np.append(spreads.start, libors), np.tile(spreads.fixings, 2)
        return LognormalRates(spreads.years, start, fixings, loadings)

    @property
    def _fractions(self) -> Floats:
        return np.append(self.periods.accruals_per_loss, self.periods.accruals)

    def _libors(self, rates: Floats) -> Floats:
        return rates[..., len(self.periods) :]
