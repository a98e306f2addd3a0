"""The double-t copula (O'Kane 2008, section 21.6): both factors are Student-t, scaled to unit variance."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.special import poch, stdtr, stdtrit

from pricing.arrays import Floats
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.model import Range
from pricing.correlation.models.quadrature import Rule, panels
from pricing.correlation.models.states import States
from pricing.correlation.models.thresholds import Link


@dataclass(frozen=True)
class DoubleT(FactorModel):
    """Fewer `factor_dof` put risk in the senior tranches, and fewer `name_dof` in the equity."""

    correlation: float
    factor_dof: float
    name_dof: float

    NAME: ClassVar[str] = "double_t"
    RANGES: ClassVar[Mapping[str, Range]] = {
        "correlation": Range(0.0, 0.99, (0.15, 0.45)),
        "factor_dof": Range(2.1, 100.0, (5.0, 3.0)),
        "name_dof": Range(2.1, 100.0, (3.0, 5.0)),
    }

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        # The latent variable is symmetric, and its lower tail is the one that keeps its digits.
        lower = self._thresholds(np.minimum(probabilities, 1 - probabilities))
        thresholds = np.where(probabilities > 0.5, -lower, lower)
        return _StudentLink(self.name_dof).states(self._factor, thresholds, probabilities, names)

    @cached_property
    def _factor(self) -> "_StudentFactor":
        """In units of the name's own t variable."""
        common = self.correlation * (1 - 2 / self.factor_dof)
        own = (1 - self.correlation) * (1 - 2 / self.name_dof)
        return _StudentFactor(self.factor_dof, math.sqrt(common / own))

    @cached_property
    def _thresholds(self) -> Callable[[Floats], Floats]:
        furthest = stdtrit(self.name_dof, 1e-15) + self._factor.scale * stdtrit(self.factor_dof, 1e-15)
        grid = np.sinh(np.linspace(1, 0, 32) ** 1.5 * math.asinh(furthest))
        return _StudentLink(self.name_dof).inverse(self._factor, grid)


@dataclass(frozen=True)
class _StudentLink(Link):
    dof: float

    WIDTH, STATES = 1.7, 2.1

    def __call__(self, arguments: Floats) -> tuple[Floats, Floats]:
        return stdtr(self.dof, arguments), _density(self.dof, arguments)


@dataclass(frozen=True)
class _StudentFactor:
    dof: float
    scale: float

    @cached_property
    def reach(self) -> tuple[float, float]:
        low = self.scale * float(stdtrit(self.dof, 1e-8))
        return low, -low

    def atoms(self, marks: Floats) -> Rule:
        """On the scale of the inverse hyperbolic sine, where a power tail is exponential."""
        points, lengths = panels(self._edges, np.arcsinh(marks / max(self.scale, 1e-100)))
        values = np.sinh(points)
        return Rule(self.scale * values, lengths * np.cosh(points) * _density(self.dof, values))

    @cached_property
    def _edges(self) -> Floats:
        even = np.linspace(-1, 1, 41)
        return np.asarray((even + even**3) / 2 * math.asinh(-stdtrit(self.dof, 1e-18)))


def _density(dof: float, points: Floats) -> Floats:
    peak = poch(dof / 2, 0.5) / math.sqrt(dof * math.pi)
    return np.asarray(peak * np.exp(-(dof + 1) / 2 * np.log1p(points * points / dof)))
