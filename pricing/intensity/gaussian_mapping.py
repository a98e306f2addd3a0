"""Two correlated square-root processes, as Vasicek processes (Brigo's lecture, "Gaussian mapping").

For each maturity T, each process gives way to the Vasicek process with its drift and its E exp(-integral).
With their volatilities sigma and nu, and B(k, s) = (1 - exp(-k s)) / k,

    E exp(-X - Y)     = Px Py M                 M = exp(rho sigma nu integral of B(k, s) B(kappa, s))
    E exp(-X - Y) y_T = Px Py (M (g - rho sigma nu integral of B(k, s) exp(-kappa s)) + f - g)

f and g are the forward rates of y and of its Vasicek process. The term f - g is the lecture's Delta, which
makes the second line exact with no correlation. Jumps are not correlated, so they stay as they are.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.intensity.cir import Cir
from pricing.intensity.moments import decayed

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


class Mapped(NamedTuple):
    """What correlation adds, over Px Py: to E exp(-X - Y), and to E exp(-X - Y) y_T."""

    bond: Floats
    density: Floats


def mapped_volatility(process: Cir, years: ArrayLike, level: ArrayLike | None = None) -> Floats:
    """The Vasicek volatility for each maturity, from `y0` or from the levels `level`."""
    random, calm = process.affine(years), replace(process, nu=0.0).affine(years)
    start = process.y0 if level is None else np.asarray(level, float)
    convexity = np.maximum(random.log_a - calm.log_a + (calm.b - random.b) * start, 0)
    times, weights = _quadrature(years)
    variance = (weights * decayed(process.kappa, times) ** 2).sum(axis=-1)
    return np.asarray(np.sqrt(2 * convexity / np.where(variance > 0, variance, np.inf)))


def gaussian_mapping(
    rate: Cir,
    intensity: Cir,
    correlation: float,
    years: ArrayLike,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
) -> Mapped:
    """From each process's `y0`, or from the levels `x` and `y`, which broadcast with `years`."""
    nu = mapped_volatility(intensity, years, y)
    covariance = correlation * mapped_volatility(rate, years, x) * nu
    times, weights = _quadrature(years)
    loading = weights * decayed(rate.kappa, times)
    with_integral = covariance * (loading * decayed(intensity.kappa, times)).sum(axis=-1)
    with_level = covariance * (loading * np.exp(-intensity.kappa * times)).sum(axis=-1)
    forward = replace(intensity, nu=0.0).hazard(years, y) - (nu * decayed(intensity.kappa, years)) ** 2 / 2
    bond = np.expm1(with_integral)
    return Mapped(bond, bond * forward - (1 + bond) * with_level)


def _quadrature(years: ArrayLike) -> tuple[Floats, Floats]:
    """Nodes and weights up to each of `years`, on a last axis. The closed forms cancel at slow reversion."""
    half = np.asarray(years, float)[..., None] / 2
    return half * (1 + _NODES), half * _WEIGHTS
