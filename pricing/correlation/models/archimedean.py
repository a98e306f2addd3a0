"""Archimedean copulas (O'Kane 2008, section 14.6.4), by Marshall and Olkin's frailty construction.

The generator ψ is the Laplace transform of a frailty V, given which the names are independent. A copula can
join the default probabilities P or the survival probabilities Q:

    p = exp(-V ψ⁻¹(P))        or        p = 1 - exp(-V ψ⁻¹(Q))

Each family takes the side that makes early defaults cluster. That is P for Clayton, whose lower tail is
dependent, and Q for the others, where a rare large V multiplies every hazard.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.frailties import LogGamma, LogSeries, LogSibuya, LogStable
from pricing.correlation.models.model import Range
from pricing.correlation.models.quadrature import Rule
from pricing.correlation.models.states import States
from pricing.correlation.models.thresholds import Link


class _OnSurvival(Link):
    """For c = log ψ⁻¹(Q), and x = log V."""

    WIDTH, STATES = 2.0, 2.1

    def __call__(self, arguments: Floats) -> tuple[Floats, Floats]:
        hazards = np.exp(np.minimum(arguments, 7.0))
        return -np.expm1(-hazards), hazards * np.exp(-hazards)


class _OnDefault(Link):
    """For c = -log ψ⁻¹(P), and x = -log V."""

    WIDTH, STATES = 1.2, 2.4

    def __call__(self, arguments: Floats) -> tuple[Floats, Floats]:
        exponents = np.exp(np.minimum(-arguments, 7.0))
        probabilities = np.exp(-exponents)
        return probabilities, exponents * probabilities


@dataclass(frozen=True)
class _Reversed:
    factor: LogGamma

    @property
    def reach(self) -> tuple[float, float]:
        return -self.factor.reach[1], -self.factor.reach[0]

    def atoms(self, marks: Floats) -> Rule:
        points, masses = self.factor.atoms(-marks)
        return Rule(-points, masses)


@dataclass(frozen=True)
class Clayton(FactorModel):
    """ψ(s) = (1 + θs)^(-1/θ). Names are independent as θ falls to 0."""

    theta: float

    NAME: ClassVar[str] = "clayton"
    RANGES: ClassVar[Mapping[str, Range]] = {"theta": Range(1e-4, 10.0, (0.05, 0.5))}

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        thresholds = -np.log(np.expm1(-self.theta * np.log(probabilities)) / self.theta)
        return _OnDefault().states(self._frailty, thresholds, probabilities, names)

    @cached_property
    def _frailty(self) -> _Reversed:
        return _Reversed(LogGamma(1 / self.theta))


@dataclass(frozen=True)
class Gumbel(FactorModel):
    """ψ(s) = exp(-s^(1/θ)). Names are independent as θ falls to 1."""

    theta: float

    NAME: ClassVar[str] = "gumbel"
    RANGES: ClassVar[Mapping[str, Range]] = {"theta": Range(1.0001, 10.0, (1.1, 1.6))}

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        thresholds = self.theta * np.log(-np.log1p(-probabilities))
        return _OnSurvival().states(self._frailty, thresholds, probabilities, names)

    @cached_property
    def _frailty(self) -> LogStable:
        return LogStable(self.theta)


@dataclass(frozen=True)
class Frank(FactorModel):
    """ψ(s) = -log(1 - (1 - exp(-θ)) exp(-s)) / θ. Names are independent as θ falls to 0."""

    theta: float

    NAME: ClassVar[str] = "frank"
    RANGES: ClassVar[Mapping[str, Range]] = {"theta": Range(1e-4, 40.0, (1.5, 6.0))}

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        # Written so that neither a small P nor a small Q loses its digits.
        odds = np.expm1(self.theta * probabilities) / -np.expm1(-self.theta * (1 - probabilities))
        thresholds = np.log(np.log1p(odds * math.exp(-self.theta)))
        return _OnSurvival().states(self._frailty, thresholds, probabilities, names)

    @cached_property
    def _frailty(self) -> LogSeries:
        return LogSeries(self.theta)


@dataclass(frozen=True)
class Joe(FactorModel):
    """ψ(s) = 1 - (1 - exp(-s))^(1/θ). Names are independent as θ falls to 1."""

    theta: float

    NAME: ClassVar[str] = "joe"
    RANGES: ClassVar[Mapping[str, Range]] = {"theta": Range(1.0001, 10.0, (1.1, 1.6))}

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        thresholds = np.log(-np.log1p(-(probabilities**self.theta)))
        return _OnSurvival().states(self._frailty, thresholds, probabilities, names)

    @cached_property
    def _frailty(self) -> LogSibuya:
        return LogSibuya(self.theta)
