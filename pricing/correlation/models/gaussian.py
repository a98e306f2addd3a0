"""The one-factor Gaussian copula with one flat correlation (O'Kane 2008, section 13.3)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from pricing.arrays import Floats
from pricing.correlation.losses.factor import MAX_CORRELATION, default_thresholds, factor_grid, loadings
from pricing.correlation.losses.normal import density
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import States

_SURE = 8.5  # Φ of it rounds to one
_FACTOR_REACH = 7.5  # on the good side, and beyond the safest name's threshold on the bad


@dataclass(frozen=True)
class Gaussian(FactorModel):
    """It has no skew, and is what the others are measured against."""

    NAME: ClassVar = "gaussian"
    RANGES: ClassVar = {"correlation": Range(0.0, MAX_CORRELATION, (0.15, 0.6))}

    correlation: float = 0.3

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        return gaussian_states(probabilities, self.correlation, names)


def gaussian_states(probabilities: Floats, correlation: float, names: int) -> States:
    """On a grid that resolves any strike. The outer two states take the weights of all beyond them."""
    (beta, rest), thresholds = loadings(correlation), default_thresholds(probabilities)
    factors, weights, step = factor_grid(names, 0.5, beta / rest)
    lowest, highest = thresholds.min(), thresholds.max()
    # Given a default, the factor is normal about βC with a deviation of `rest`.
    low = max((lowest - _SURE * rest) / beta, min(beta * lowest - _FACTOR_REACH * rest, -_FACTOR_REACH))
    high = min((highest + _SURE * rest) / beta, max(beta * highest + _FACTOR_REACH * rest, _FACTOR_REACH))
    first, last = np.searchsorted(factors, [low - step, high]).clip(0, len(factors) - 1)
    masses = np.add.reduceat(weights, [0, *range(first + 1, last + 1)])
    arguments = (thresholds[:, None] - beta * factors[first : last + 1]) / rest
    return States(masses, ndtr(arguments), density(arguments) / (rest * density(thresholds))[:, None])
