"""Pools so large that, given the factor, the loss is its mean (O'Kane 2008, chapter 16 and section 17.3).

Each gives E[min(loss, strike)], (dates,), from `amounts` of (names,) and `probabilities` of (names, dates).
The pool has the names' total amount, and the default probability that keeps their expected loss.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, chdtri, expit, ndtr, ndtri, owens_t, stdtrit

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.losses.factor import bounded, default_thresholds, loadings
from pricing.errors import PricingError


@dataclass(frozen=True)
class StudentPool:
    """The large pool under a Student-t copula (section 16.5)."""

    dof: float

    def __post_init__(self) -> None:
        check_number("the degrees of freedom", self.dof, 1, 1e6, "a number from 1 to a million")

    def capped(self, amounts: Floats, probabilities: Floats, strike: float, correlation: float) -> Floats:
        """Given the chi-square variable ξ, it is a Gaussian pool with the threshold C √(ξ / dof)."""
        total, dof = float(amounts.sum()), self.dof
        thresholds = stdtrit(dof, bounded(amounts @ probabilities / total))[:, None]
        # At low correlation the integrand turns sharply where the mean loss is the strike.
        turns = _level(strike / total) * loadings(correlation)[1] / _off_zero(thresholds)
        tails, weights = _rule(1 - chdtr(dof, dof * np.maximum(turns, 0.0) ** 2))
        scaled = thresholds * np.sqrt(chdtri(dof, tails) / dof)
        return np.asarray((weights * _capped(total, scaled, strike, correlation)).sum(axis=1))


@dataclass(frozen=True)
class LargePoolPlus:
    """LH+: the portfolio's `name` is kept as it is, beside a large pool of the others (section 17.3)."""

    name: int

    def __post_init__(self) -> None:
        if not isinstance(self.name, int | np.integer):
            raise PricingError(f"the name is {self.name!r}: expected its place in the portfolio")

    def capped(self, amounts: Floats, probabilities: Floats, strike: float, correlation: float) -> Floats:
        """The factor is integrated between the kinks, in place of the book's misprinted trivariate normal."""
        others, own = np.where(np.arange(len(amounts)) == self.name, 0.0, amounts), amounts[self.name]
        total, (beta, rest) = max(float(others.sum()), 1e-100), loadings(correlation)
        pool = default_thresholds(others @ probabilities / total)[:, None]
        single = default_thresholds(probabilities[self.name])[:, None]
        kinks = [pool - rest * _level(room / total) for room in (strike, strike - own)]
        levels, weights = _rule(ndtr(np.hstack([*kinks, pool, single]) / beta))
        shifts = beta * ndtri(levels)
        loss, p = total * ndtr((pool - shifts) / rest), ndtr((single - shifts) / rest)
        capped = (1 - p) * np.minimum(loss, strike) + p * np.minimum(loss + own, strike)
        return np.asarray((weights * capped).sum(axis=1))


def gaussian_pool(amounts: Floats, probabilities: Floats, strike: float, correlation: float) -> Floats:
    total = float(amounts.sum())
    return _capped(total, default_thresholds(amounts @ probabilities / total), strike, correlation)


def _capped(total: float, thresholds: Floats, strike: float, correlation: float) -> Floats:
    """total Φ2(C, -A, -β) + K Φ(A), where the loss is K at the factor A (section 16.2.2)."""
    beta, rest = loadings(correlation)
    edge = (thresholds - rest * _level(strike / total)) / beta
    return np.asarray(total * _bivariate_normal(thresholds, -edge, -beta) + strike * ndtr(edge))


def _level(share: float) -> float:
    return float(default_thresholds(np.array(share)))


def _bivariate_normal(x: Floats, y: Floats, correlation: float) -> Floats:
    """By Owen's T function."""
    x, y, rest = _off_zero(x), _off_zero(y), np.sqrt(1 - correlation**2)
    wedges = owens_t(x, (y / x - correlation) / rest) + owens_t(y, (x / y - correlation) / rest)
    return np.asarray((ndtr(x) + ndtr(y) - (x * y < 0)) / 2 - wedges)


def _off_zero(x: Floats) -> Floats:
    return np.where(x == 0, 1e-100, x)


def _rule(breaks: Floats) -> tuple[Floats, Floats]:
    """Tanh-sinh nodes and weights on (0, 1), (dates, nodes). They crowd at each of `breaks`, (dates, any)."""
    t, step = np.linspace(-3, 3, 97, retstep=True)
    places = expit(np.pi * np.sinh(t))
    weights = step * np.pi * np.cosh(t) * places * places[::-1]
    edges = np.sort(np.pad(breaks, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))))
    widths = np.diff(edges)[:, :, None]
    nodes = bounded(edges[:, :-1, None] + widths * places)
    return nodes.reshape(len(edges), -1), (widths * weights).reshape(len(edges), -1)
