"""Models in which a name defaults when a variable of its own is below its threshold plus a common factor.

With G that variable's distribution, p = G(c + x). Each threshold c is solved on the discrete states, so every
name has its own default probability to rounding, whatever the quadrature's error.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import logit, ndtr

from pricing.arrays import Floats
from pricing.correlation.losses import normal
from pricing.correlation.models.quadrature import Factor, Rule, Ruler, condensed, panels
from pricing.correlation.models.states import States
from pricing.errors import PricingError

NORMAL_REACH = 5.6
NORMAL_EDGES = np.linspace(-9.0, 9.0, 31)

_NEAR = 1e-7  # of a probability. One linear step from there leaves an error of its square
_ROUNDING = 2e-15
_MARKS = np.sinh(np.linspace(-6.0, 6.0, 17))


class Link(ABC):
    """G. Its `WIDTH` on a ruler, and the `STATES` per root of the pool's size, are set by measured error."""

    WIDTH: ClassVar[float]
    STATES: ClassVar[float]

    @abstractmethod
    def __call__(self, arguments: Floats) -> tuple[Floats, Floats]:
        """G and its density."""

    def rule(self, factor: Factor, thresholds: Floats, names: int) -> Rule:
        density = self.STATES * (math.sqrt(names) + 3)
        return condensed(factor, Ruler.around(-thresholds, self.WIDTH), density)

    def states(self, factor: Factor, thresholds: Floats, probabilities: Floats, names: int) -> States:
        """`thresholds` are near those of `probabilities`."""
        points, weights = self.rule(factor, thresholds, names)
        return self.matched(Rule(points, weights), np.ones(len(points)), thresholds, probabilities)

    def matched(self, rule: Rule, scales: Floats, thresholds: Floats, probabilities: Floats) -> States:
        """With p = G(c * scales + points). Newton's method on the log odds, inside a bracket."""
        weights, thresholds = rule.weights / rule.weights.sum(), thresholds.copy()
        allowed = _NEAR * np.minimum(probabilities, 1 - probabilities) + _ROUNDING * probabilities
        low, high = np.full((2, len(thresholds)), [[-np.inf], [np.inf]])
        conditional, densities = self(thresholds[:, None] * scales + rule.points)
        for _ in range(200):
            found, slope = conditional @ weights, densities @ (weights * scales)
            misses = probabilities - found
            if not (off := np.abs(misses) > allowed).any():
                slopes = densities * scales / np.maximum(slope, 1e-300)[:, None]
                return States(weights, (conditional + misses[:, None] * slopes).clip(0, 1), slopes)
            low, high = np.where(misses > 0, thresholds, low), np.where(misses > 0, high, thresholds)
            thresholds[off] = _next(thresholds, found, slope, probabilities, low, high)[off]
            conditional[off], densities[off] = self(thresholds[off, None] * scales + rule.points)
        raise PricingError(
            f"no threshold gives a default probability of {probabilities[off][0]:g}: "
            "expected less extreme parameters"
        )

    def inverse(self, factor: Factor, thresholds: Floats) -> Callable[[Floats], Floats]:
        """Thresholds by probability, where there is no formula: interpolated from these rising ones."""
        points, masses = factor.atoms(_MARKS - thresholds[:, None])
        found = (self(thresholds[:, None] + points)[0] * masses).sum(axis=1) / masses.sum(axis=1)
        odds, first = np.unique(logit(found.clip(1e-30, 1 - 1e-14)), return_index=True)
        curve = PchipInterpolator(odds, np.arcsinh(thresholds[first]))
        return lambda probabilities: np.sinh(curve(logit(probabilities).clip(odds[0], odds[-1])))


def _next(now: Floats, found: Floats, slope: Floats, wanted: Floats, low: Floats, high: Floats) -> Floats:
    """Newton's step, of bounded length, or the middle of the bracket if it leaves that."""
    found, longest = found.clip(1e-300, 1 - 2e-16), 1 + np.abs(now) / 2
    steps = (logit(wanted) - logit(found)) * found * (1 - found) / np.maximum(slope, 1e-300)
    guesses = now + np.clip(steps, -longest, longest)
    middles = (np.maximum(low, now - 2 * longest) + np.minimum(high, now + 2 * longest)) / 2
    return np.asarray(np.where((low < guesses) & (guesses < high), guesses, middles))


class Probit(Link):
    WIDTH, STATES = 1.6, 2.3

    def __call__(self, arguments: Floats) -> tuple[Floats, Floats]:
        return ndtr(arguments), normal.density(arguments)


@dataclass(frozen=True)
class NormalFactor:
    deviation: float

    @property
    def reach(self) -> tuple[float, float]:
        return -NORMAL_REACH * self.deviation, NORMAL_REACH * self.deviation

    def atoms(self, marks: Floats) -> Rule:
        points, lengths = panels(NORMAL_EDGES, marks / max(self.deviation, 1e-100))
        return Rule(points * self.deviation, lengths * normal.density(points))
