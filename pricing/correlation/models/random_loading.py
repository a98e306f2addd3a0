"""Andersen and Sidenius's random factor loading (O'Kane 2008, section 21.10).

A name's variable is a(Z) Z + b ε + m. The loading a is `alpha` up to Z = `theta`, and `beta` above it. The
constants b and m give it unit variance and no mean.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from pricing.arrays import Floats
from pricing.correlation.losses import normal
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.model import Range
from pricing.correlation.models.quadrature import Rule, panels
from pricing.correlation.models.states import States
from pricing.correlation.models.thresholds import NORMAL_EDGES, NORMAL_REACH, Probit


@dataclass(frozen=True)
class RandomFactorLoading(FactorModel):
    """With equal loadings it is the Gaussian model, at their square. Loadings below one keep b² positive."""

    alpha: float
    beta: float
    theta: float

    NAME: ClassVar[str] = "random_factor_loading"
    RANGES: ClassVar[Mapping[str, Range]] = {
        "alpha": Range(0.0, 0.99, (0.6, 0.9)),
        "beta": Range(0.0, 0.99, (0.3, 0.5)),
        "theta": Range(-4.0, 4.0, (-2.5, -1.5)),
    }

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        return Probit().states(self._factor, self._thresholds(probabilities), probabilities, names)

    @cached_property
    def _factor(self) -> "_BrokenNormal":
        """In units of b. The thresholds take up m."""
        height = math.exp(-(self.theta**2) / 2) / math.sqrt(2 * math.pi)
        below, m = ndtr(self.theta) - self.theta * height, (self.alpha - self.beta) * height
        b = math.sqrt(1 - self.alpha**2 * below - self.beta**2 * (1 - below) + m**2)
        return _BrokenNormal(self.alpha / b, self.beta / b, self.theta)

    @cached_property
    def _thresholds(self) -> Callable[[Floats], Floats]:
        low, high = math.hypot(1, self._factor.below), math.hypot(1, self._factor.above)
        return Probit().inverse(self._factor, np.linspace(-8.5 * low, 8.5 * high, 80))


@dataclass(frozen=True)
class _BrokenNormal:
    """-a(Z) Z, with a `below` or `above` the `step`."""

    below: float
    above: float
    step: float

    @property
    def reach(self) -> tuple[float, float]:
        low = min(-NORMAL_REACH * self.above, -self.step * self.below)
        return low, max(NORMAL_REACH * self.below, -self.step * self.above)

    def atoms(self, marks: Floats) -> Rule:
        under = np.minimum(-marks / max(self.below, 1e-100), self.step)
        over = np.maximum(-marks / max(self.above, 1e-100), self.step)
        edges = np.sort(np.append(NORMAL_EDGES, self.step))
        points, lengths = panels(edges, np.concatenate([under, over], axis=-1))
        loadings = np.where(points <= self.step, self.below, self.above)
        return Rule(-loadings * points, lengths * normal.density(points))
