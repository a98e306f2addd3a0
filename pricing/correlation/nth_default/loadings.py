"""A basket's correlation, which is a flat one or a loading for each name."""

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.correlation.copulas.factors import Factors
from pricing.correlation.limits import check_correlation
from pricing.correlation.losses.factor import (
    MAX_CORRELATION,
    loadings,
)
from pricing.correlation.portfolio import Portfolio
from pricing.errors import PricingError

Correlation = float | ArrayLike | Factors


def is_flat(correlation: Correlation) -> bool:
    return not isinstance(correlation, Factors | list | tuple | np.ndarray)


def as_factors(given: Correlation) -> Factors:
    return given if isinstance(given, Factors) else Factors(given)


def live_loadings(portfolio: Portfolio, correlation: Correlation) -> Floats:
    """Of the names with a weight, from a flat correlation or from a loading for every name."""
    alive, most = portfolio.weights > 0, math.sqrt(MAX_CORRELATION)
    if is_flat(correlation):
        flat = cast(float, correlation)
        check_correlation(flat)
        return np.full(alive.sum(), loadings(flat)[0])
    given = as_factors(correlation).loadings
    if given.shape != (len(portfolio), 1):
        raise PricingError(
            f"loadings of shape {given.shape}: expected one for each of {len(portfolio)} names. "
            "Several factors or a matrix need simulation"
        )
    for name in np.flatnonzero(alive & (np.abs(given[:, 0]) > most))[:1]:
        raise PricingError(
            f"name {name}'s loading is {given[name, 0]:g}: expected at most {most:.5f} in size"
        )
    return np.asarray(given[alive, 0])
