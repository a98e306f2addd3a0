"""Lognormal one- and two-period CDS spreads (Rutkowski 2009, "One- and Two-Period Spreads").

Nothing is assumed of interest rates. The spread s over two periods is the mean of their spreads k and k',
weighted by their annuities, so the three spreads give the ratio of those:

    r = A / A' = (s - k') / (k - s)

With dk, dk' and ds for the diffusion coefficients of the spreads, that of log r is

    v = (ds - dk') / (s - k') - (dk - ds) / (k - s)

Let u be the sum of v over the pairs that begin with a period or after it. In the measure of the last annuity,
the drift of dk / k is -vol . u, and that of ds / s is -vol . (u' + v r / (1 + r)), with the u' of k'.

The paper prints the terms in dk and dk' with the opposite sign. It also multiplies r by a ratio of accruals,
which its annuities already hold.
"""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Floats
from pricing.errors import PricingError
from pricing.estimates import Estimate
from pricing.market_models.lognormal import LognormalRates, as_vols, factor_loadings
from pricing.market_models.paths import SpreadPaths
from pricing.market_models.periods import ForwardPeriods

_LEAST_GAP = 1e-8
"""Between neighbouring spreads, as a share of them. Below it, rounding takes half the digits of r."""

_MOST_ERRORS = 5


@dataclass(frozen=True, eq=False)
class TwoPeriodPaths(SpreadPaths):
    """`two_period_spreads` is (paths, dates, periods - 1), and `outside` is (paths, dates).

    A path is outside once a two-period spread has left the range of its two one-period spreads, which makes
    an annuity negative. It stops just before, and nothing is valued on a date by which any path has.
    """

    two_period_spreads: Floats
    outside: Flags

    def legs(self, start: date, maturity: date) -> tuple[Floats, Floats]:
        span = self.periods.between(start, maturity)
        outside = self.outside[:, span.start]
        if outside.any():
            raise PricingError(
                f"by {start}, {outside.sum()} of {len(outside)} paths have a negative annuity: expected "
                "volatilities and correlations that keep each two-period spread between its one-period ones"
            )
        protection, annuity = super().legs(start, maturity)
        self._check_mean(annuity, float(self.periods.annuities[span].sum()))
        return protection, annuity

    @staticmethod
    def _check_mean(annuity: Floats, today: float) -> None:
        """The drift keeps s off k, but the measure in which s reaches k takes its share of the mean along."""
        mean, error = Estimate.of(annuity)
        if abs(mean - today) > _MOST_ERRORS * error + _LEAST_GAP * today:
            raise PricingError(
                f"the annuity averages {mean:.6g} and is worth {today:.6g}, so it is no "
                "martingale: expected more steps, or volatilities that keep the spreads apart"
            )


@dataclass(frozen=True, eq=False)
class TwoPeriodModel:
    """Its rates are the n one-period spreads, then the n - 1 two-period ones. `correlation` covers all."""

    periods: ForwardPeriods
    vol: ArrayLike
    two_period_vol: ArrayLike
    correlation: ArrayLike = 1.0

    def __post_init__(self) -> None:
        spreads = self.periods.spreads
        if len(spreads) < 2:
            raise PricingError("there is one period: expected two or more")
        flat = np.flatnonzero(np.abs(np.diff(spreads)) <= _LEAST_GAP * spreads[1:])
        if flat.size:
            raise PricingError(
                f"the periods either side of {self.periods.dates[flat[0] + 1]} have the same spread, so the "
                "two-period spread says nothing of their annuities: expected a sloping curve"
            )
        _ = self._rates  # which checks the parameters

    def simulate(self, paths: int, rng: np.random.Generator, *, steps_per_year: int = 24) -> TwoPeriodPaths:
        """In the terminal measure."""
        rates, outside = self._rates.simulate(self.drifts, paths, rng, steps_per_year, self._inside)
        count = len(self.periods)
        annuities = np.full((paths, count, count), self.periods.annuities[-1])
        with np.errstate(all="ignore"):
            annuities[..., :-1] *= np.cumprod(self._ratios(rates)[..., ::-1], axis=-1)[..., ::-1]
        for begun in range(count - 1):
            # Once a period has begun, its two-period spread is fixed and no longer tells its annuity.
            annuities[:, begun + 1 :, begun] = annuities[:, begun, begun, None]
        return TwoPeriodPaths(self.periods, rates[..., :count], annuities, rates[..., count:], outside)

    def drifts(self, rates: Floats, loadings: Floats) -> Floats:
        """(paths, rates): of dx / x."""
        count, covariance = len(self.periods), loadings @ loadings.T
        # Row i is for pair i, and marks the rates whose u holds all of its v.
        pairs = np.arange(count - 1)[:, None]
        holds = np.hstack([np.arange(count) <= pairs, np.arange(count - 1) < pairs])
        drifts, own = np.zeros_like(rates), np.zeros((len(rates), count - 1))
        for elasticity, columns in zip(self.elasticities(rates), self._by_pair(covariance), strict=True):
            drifts -= elasticity @ (holds * columns.T)
            own += elasticity * columns[count:].diagonal()
        ratios = self._ratios(rates)
        drifts[:, count:] -= own * ratios / (1 + ratios)
        return drifts

    def elasticities(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        """(paths, pairs) each: the derivatives of log r by the logarithms of k, k' and s."""
        first, second, both = self._by_pair(rates)
        upper, lower = both - second, first - both
        return -first / lower, -second / upper, both / upper + both / lower

    @cached_property
    def _rates(self) -> LognormalRates:
        periods, count = self.periods, len(self.periods)
        vols = np.append(
            as_vols("the volatility", self.vol, count),
            as_vols("the two-period volatility", self.two_period_vol, count - 1),
        )
        return LognormalRates(
            periods.years[:-1],
            np.append(periods.spreads, periods.two_period_spreads),
            np.append(np.arange(count), np.arange(count - 1)),
            factor_loadings(vols, self.correlation),
        )

    def _by_pair(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        count = len(self.periods)
        return rates[..., : count - 1], rates[..., 1:count], rates[..., count:]

    def _ratios(self, rates: Floats) -> Floats:
        first, second, both = self._by_pair(rates)
        return (both - second) / (first - both)

    def _inside(self, rates: Floats, coming: int) -> Flags:
        return np.asarray((self._ratios(rates)[:, coming:] > 0).all(axis=1))
