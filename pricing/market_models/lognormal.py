"""Stepping rates that are each lognormal in a measure of their own, under one measure for all."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Floats, Ints
from pricing.checks import check_count, check_generator
from pricing.errors import PricingError
from pricing.options.lognormal import HIGHEST_VOL

Drifts = Callable[[Floats, Floats], Floats]
"""From rates (paths, rates) and loadings (rates, factors): the drift of each, as a share of itself."""

_ROUNDING = 1e-12


def as_vols(what: str, vol: ArrayLike, count: int) -> Floats:
    """(count,), from one number or from one for each."""
    vols = _as_numbers(what, vol)
    if vols.shape not in ((), (count,)) or not ((vols >= 0) & (vols <= HIGHEST_VOL)).all():
        raise PricingError(f"{what} is {vol!r}: expected one decimal or {count}, such as 0.6 for 60%")
    return np.broadcast_to(vols, count)


def factor_loadings(vols: Floats, correlation: ArrayLike) -> Floats:
    """(rates, factors): a root of the covariance. `correlation` is a matrix, or one number for all pairs."""
    count, matrix = len(vols), _as_numbers("the correlation", correlation)
    if matrix.shape not in ((), (count, count)) or not (np.abs(matrix) <= 1 + _ROUNDING).all():
        raise PricingError(
            f"the correlation is {correlation!r}: expected a decimal from -1 to 1, or {count} by {count}"
        )
    if not matrix.ndim:
        matrix = matrix + (1 - matrix) * np.eye(count)
    if max(np.abs(matrix - matrix.T).max(), np.abs(matrix.diagonal() - 1).max()) > _ROUNDING:
        raise PricingError("expected a correlation matrix that is symmetric, with ones on its diagonal")
    variances, factors = np.linalg.eigh(matrix)
    if variances[0] < -_ROUNDING * count:
        raise PricingError(
            f"the correlation matrix has the eigenvalue {variances[0]:.3g}: expected none below zero"
        )
    kept = variances > _ROUNDING * count
    # Unlike the eigenvectors, the symmetric root is unique, so a seed gives the same paths on any machine.
    root = (factors[:, kept] * np.sqrt(variances[kept])) @ factors[:, kept].T
    return np.asarray(vols[:, None] * root)


@dataclass(frozen=True, eq=False)
class LognormalRates:
    """Rate i starts at `start[i]`, and moves until it is fixed at `years[fixings[i]]`."""

    years: Floats
    start: Floats
    fixings: Ints
    loadings: Floats

    def simulate(
        self,
        drifts: Drifts,
        paths: int,
        rng: np.random.Generator,
        steps_per_year: int,
        inside: Callable[[Floats, int], Flags] | None = None,
    ) -> tuple[Floats, Flags]:
        """The rates at each of `years` (paths, dates, rates), and the paths stopped by then (paths, dates).

        `inside` is given the rates and the coming date. A path stops before the first step that fails it.
        """
        check_count("the number of paths", paths, 2)
        check_count("the number of steps a year", steps_per_year)
        check_generator(rng)
        rates, stopped = np.tile(self.start, (paths, 1)), np.zeros(paths, bool)
        found, stops = [], []
        for coming, length in enumerate(np.diff(self.years, prepend=0.0)):
            loadings = self.loadings * (self.fixings >= coming)[:, None]
            steps = math.ceil(length * steps_per_year)
            for _ in range(steps):
                with np.errstate(all="ignore"):
                    guess, moved = _step(rates, loadings, drifts, length / steps, rng)
                    if inside:
                        stopped = stopped | ~(inside(guess, coming) & inside(moved, coming))
                rates = np.where(stopped[:, None], rates, moved)
            found.append(rates)
            stops.append(stopped)
        if exploded := int((~np.isfinite(rates).all(axis=1)).sum()):
            raise PricingError(f"rates overflow on {exploded} of {paths} paths: expected lower volatilities")
        return np.stack(found, axis=1), np.stack(stops, axis=1)


def _step(
    rates: Floats, loadings: Floats, drifts: Drifts, years: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Euler's step in the logarithm, and the same with the mean of the drifts at its two ends."""
    shocks = rng.standard_normal((len(rates), loadings.shape[1])) @ loadings.T * math.sqrt(years)
    early = drifts(rates, loadings)
    guess = rates * np.exp(shocks + (early - (loadings**2).sum(axis=1) / 2) * years)
    return guess, guess * np.exp((drifts(guess, loadings) - early) * years / 2)


def _as_numbers(what: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value, float)
    except (TypeError, ValueError):
        raise PricingError(f"{what} is {value!r}: expected numbers") from None
