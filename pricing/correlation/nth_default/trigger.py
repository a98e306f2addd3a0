"""F, the probability of n or more defaults by a date, with one Gaussian factor and a loading for each name.

Its derivative by name i's default probability is the chance that, if i defaults on that date, exactly n - 1
others have gone before. So F's derivative along the names' moves in probability says whose the nth default
is: this is O'Kane's equation 15.2, for any n. Arrays at the quadrature's nodes are (dates, nodes, names).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax

from pricing.arrays import Floats
from pricing.correlation.losses.factor import (
    bounded,
    default_thresholds,
    gaussian_nodes,
)
from pricing.correlation.losses.normal import density
from pricing.correlation.nth_default.counting import Numbers, at_least, at_least_by_name

_BATCH = 200_000  # conditional probabilities held at once
_FACTOR_REACH = 6.5  # each tail beyond it holds 4e-11
_TINY = 1e-40  # the imaginary step


class Sweep(NamedTuple):
    """A `level`, (dates,), then (names, dates): its derivatives, and itself if the name has defaulted now."""

    level: Floats
    by_probability: Floats
    by_loading: Floats
    after_default: Floats


@dataclass(frozen=True, eq=False)
class Trigger:
    """`loadings` are (names,). Every `probabilities` and `moves` is (names, dates)."""

    loadings: Floats
    nth: int

    def probability(self, probabilities: Floats) -> Floats:
        """(dates,): F."""
        return np.concatenate(
            [self._at_least(nodes.conditional) @ nodes.weights for _, nodes in self._nodes(probabilities)]
        )

    def slope(self, probabilities: Floats, moves: Floats) -> Floats:
        """(dates,): the derivative of F along `moves`."""
        parts = [
            self._at_least(nodes.moved(moves[:, dates])).imag @ nodes.weights
            for dates, nodes in self._nodes(probabilities)
        ]
        return np.asarray(np.concatenate(parts) / _TINY)

    def probability_sweep(self, probabilities: Floats) -> Sweep:
        parts = []
        for _, nodes in self._nodes(probabilities):
            level = self._at_least(nodes.conditional)
            parts.append(nodes.sweep(level, *self._by_name(nodes.conditional)))
        return Sweep(*map(np.hstack, zip(*parts, strict=True)))

    def slope_sweep(self, probabilities: Floats, moves: Floats) -> tuple[Sweep, Floats]:
        """With the derivative by `moves`."""
        parts = []
        for dates, nodes in self._nodes(probabilities):
            moved = nodes.moved(moves[:, dates])
            level, (slopes, certain) = self._at_least(moved), self._by_name(moved)
            held = nodes.sweep(level.imag / _TINY, slopes.imag / _TINY, certain.imag / _TINY)
            by_probability, by_loading = nodes.through_posterior(slopes.real) * moves[:, dates]
            whole = held._replace(
                by_probability=held.by_probability + by_probability, by_loading=held.by_loading + by_loading
            )
            parts.append((*whole, nodes.given_default(slopes.real).T))
        *sweep, by_move = map(np.hstack, zip(*parts, strict=True))
        return Sweep(*sweep), by_move

    def best_shift(self, probabilities: Floats) -> float:
        """The factor's mean m that gives a simulation of F the least variance, for (names,) probabilities.

        The second moment is E[F(Z) exp(m^2 / 2 - m Z)], which is least where m is Z's mean under that weight.
        """
        ((_, nodes),) = self._nodes(probabilities[:, None])
        masses = self._at_least(nodes.conditional)[0] * nodes.weights
        if not masses.any():
            return 0.0
        factors, logs = nodes.factors[masses > 0], np.log(masses[masses > 0])
        reach = np.abs(factors).max() + 1
        return float(brentq(lambda shift: softmax(logs - shift * factors) @ factors - shift, -reach, reach))

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        """The tranches' trapezium rule at the highest loading, but over the factor's whole range.

        Theirs drops the nodes that cannot matter, which it can tell only for a flat correlation.
        """
        halves, highest = np.full((len(self.loadings), 1), 0.5), float(np.square(self.loadings).max())
        step = np.diff(next(gaussian_nodes(halves, highest, self.nth)).factors)[0]
        count = math.ceil(_FACTOR_REACH / step)
        factors = np.arange(-count, count + 1) * step
        return factors, density(factors) / density(factors).sum()

    def _nodes(self, probabilities: Floats) -> Iterator[tuple[slice, "_Nodes"]]:
        factors, weights = self._rule
        size = max(_BATCH // (len(factors) * len(self.loadings)), 1)
        for start in range(0, probabilities.shape[1], size):
            dates = slice(start, start + size)
            yield dates, _Nodes(np.ascontiguousarray(probabilities.T[dates]), self.loadings, factors, weights)

    def _at_least(self, conditional: Numbers) -> Numbers:
        return at_least(conditional.reshape(-1, len(self.loadings)), self.nth).reshape(conditional.shape[:2])

    def _by_name(self, conditional: Numbers) -> tuple[Numbers, Numbers]:
        slopes, certain = at_least_by_name(conditional.reshape(-1, len(self.loadings)), self.nth)
        return slopes.reshape(conditional.shape), certain.reshape(conditional.shape)


@dataclass(frozen=True, eq=False)
class _Nodes:
    """p = N(x) with x = (C - b z) / r and r = sqrt(1 - b^2), for (dates, names) of `probabilities`."""

    probabilities: Floats
    loadings: Floats
    factors: Floats
    weights: Floats

    @cached_property
    def conditional(self) -> Floats:
        return np.asarray(ndtr(self._arguments))

    def moved(self, moves: Floats) -> Numbers:
        """`conditional`, with an imaginary step along (names, dates) of moves in the probabilities."""
        moved = self.conditional.astype(complex)
        moved.imag = self._posterior / self.weights[:, None] * (_TINY * moves.T[:, None])
        return moved

    def given_default(self, values: Floats) -> Floats:
        """(dates, names): the mean over the factor, given that the name defaults on that date."""
        return np.asarray(np.einsum("dzn,dzn->dn", self._posterior, values))

    def sweep(self, level: Floats, by_conditional: Floats, after_default: Floats) -> Sweep:
        """The means over the factor, with derivatives by `conditional` chained to its inputs."""
        by_loading = self.given_default(by_conditional * self._argument_by_loading) * self._spread
        by_probability = self.given_default(by_conditional)
        return Sweep(level @ self.weights, by_probability.T, by_loading.T, (self.weights @ after_default).T)

    def through_posterior(self, values: Floats) -> Floats:
        """(2, names, dates): derivatives of `given_default` by the name's own probability and loading."""
        by_argument = (self.given_default(values)[:, None] - values) * self._arguments
        is_free = self.probabilities == bounded(self.probabilities)
        by_probability = self.given_default(by_argument) / self._spread * is_free
        return np.array([by_probability.T, self.given_default(by_argument * self._argument_by_loading).T])

    @cached_property
    def _posterior(self) -> Floats:
        """The weights times dp / dP. Scaled to add up to one, it holds for a remote threshold too."""
        return np.asarray(softmax(np.log(self.weights)[:, None] - self._arguments**2 / 2, axis=1))

    @cached_property
    def _arguments(self) -> Floats:
        return (self._thresholds[:, None] - np.outer(self.factors, self.loadings)) / self._residuals

    @cached_property
    def _argument_by_loading(self) -> Floats:
        return (self.loadings * self._thresholds[:, None] - self.factors[:, None]) / self._residuals**3

    @cached_property
    def _thresholds(self) -> Floats:
        return default_thresholds(self.probabilities)

    @property
    def _spread(self) -> Floats:
        """(dates, names): dP / dx."""
        return self._residuals * density(self._thresholds)

    @property
    def _residuals(self) -> Floats:
        return np.sqrt(1 - self.loadings**2)
