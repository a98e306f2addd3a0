"""The affine jump diffusion model of Duffie and Gârleanu, in Mortensen's form (O'Kane 2008, section 23.4).

Name i's intensity is a_i (X + X_i), where X is common and X_i its own. Both follow equation 23.3 and start at
their levels. They share kappa, sigma and the mean jump, and split the level and the jump rate, so their sum
is one such process with the whole of each. Given the integral Z of X, names are independent:

    survival = exp(-a_i Z) E exp(-a_i ∫ X_i)

The book fits each name by its own level, which turns negative for a name tighter than the common part. We fit
a_i, which reaches any curve. Prices take at each date the one flat a_i that gives a name's survival to that
date. `default_times` lets a_i change along the path. The two agree on a curve that one flat a_i gives.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import expm1

from pricing.arrays import Floats
from pricing.correlation.models.dynamic import DynamicModel
from pricing.correlation.models.joint_defaults import Move, first_passages, hazard_grid
from pricing.correlation.models.loadings import loaded_states, sloped, solve_loadings
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import States, certain
from pricing.correlation.models.transform_rule import gauss_rule, node_count
from pricing.correlation.portfolio import Portfolio
from pricing.intensity import Cir, simulate

_LEAST_SHARE = 1e-12
_LONGEST_STEP = 0.25  # years: `simulate` lacks the variance of the bridge across a step
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


@dataclass(frozen=True)
class AffineJumpDiffusion(DynamicModel):
    """`common_share` is the book's w: the part of `theta` and of `jump_rate` that all names share.

    `theta` only sets the scale, since a multiple of it, of `jump_mean` and of `sigma` squared is the same
    model with smaller loadings. So it is not searched for. Nor is `kappa`, which one maturity hardly shows.
    """

    sigma: float = 0.054
    jump_rate: float = 0.037
    jump_mean: float = 0.067
    common_share: float = 0.93
    kappa: float = 0.2
    theta: float = 0.0075

    NAME: ClassVar = "affine_jump_diffusion"
    RANGES: ClassVar = {
        "sigma": Range(0.0, 0.5, (0.12, 0.06)),
        "jump_rate": Range(0.0, 2.0, (0.0015, 0.03)),
        "jump_mean": Range(0.0, 10.0, (8.0, 0.1)),
        "common_share": Range(0.0, 1.0, (0.45, 0.9)),
        "kappa": Range(0.01, 5.0),
        "theta": Range(1e-3, 0.1),
    }

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        if self.common_share < _LEAST_SHARE:
            return certain(probabilities)
        common, own = self._part(self.common_share), self._part(1 - self.common_share)
        memory = -float(expm1(-self.kappa * years)) / self.kappa
        mean = self.theta * years + self.jump_rate * self.jump_mean * (years - memory) / self.kappa
        tail = self.jump_mean * memory + 2 * (self.sigma * memory) ** 2
        rule = gauss_rule(
            partial(_exponent, common, years),
            self.theta * years,
            self.common_share * mean,
            tail,
            node_count(names),
        )
        return loaded_states(rule, probabilities, sloped(partial(_exponent, own, years)), mean)

    def default_times(
        self, portfolio: Portfolio, until: date, paths: int, rng: np.random.Generator, *, steps: int = 20
    ) -> Floats:
        """(paths, names), in years, and infinite past the horizon. No step is longer than a quarter."""
        times, _ = hazard_grid(portfolio, until, steps)
        times, hazards = hazard_grid(portfolio, until, max(steps, int(np.ceil(times[-1] / _LONGEST_STEP))))
        common, own = self._part(self.common_share), self._part(1 - self.common_share)

        def moves(count: int) -> Iterator[Move]:
            shared = np.diff(simulate(common, times, count, rng).integrals)
            apart = np.diff(simulate(own, times, count * len(portfolio), rng).integrals)
            for step in range(len(times) - 1):
                yield Move(shared[:, step, None] + apart[:, step].reshape(count, -1))

        return first_passages(times, _bootstrap(self._part(1.0), times, hazards), moves, paths, rng)

    def _part(self, share: float) -> Cir:
        level = share * self.theta
        return Cir(level, self.kappa, level, self.sigma, share * self.jump_rate, self.jump_mean)


def _exponent(process: Cir, years: float, s: NDArray[Any]) -> NDArray[Any]:
    """Equation 23.4 for s times the process. Its logarithms keep their branch on `gauss_rule`'s ray."""
    log_a, b = process.affine(years, s)
    return np.asarray(b * process.y0 - log_a)


def _bootstrap(process: Cir, times: Floats, hazards: Floats) -> Floats:
    """(names, steps): the loadings, flat within each step, that give `hazards` at every one of `times`."""
    spans, loadings = np.diff(times), np.zeros((len(hazards), 0))
    for step in range(1, len(times)):
        exponent = partial(_path_exponent, process, spans[:step], loadings)
        loadings = np.column_stack(
            [loadings, solve_loadings(sloped(exponent), hazards[:, step], np.zeros(len(hazards)))]
        )
    return loadings


def _path_exponent(process: Cir, spans: Floats, earlier: Floats, last: NDArray[Any]) -> NDArray[Any]:
    """-log E exp(-∫ a(t) X(t) dt), for a(t) of `earlier` and then `last`, by going back through the steps."""
    b, total = np.zeros(len(last)), np.zeros(len(last))
    for span, loading in zip(spans[::-1], [last, *earlier.T[::-1]], strict=True):
        along = _riccati(process, loading, b, span * np.append((1 + _NODES) / 2, 1.0)[:, None])
        jumped = process.jump_mean * along[:-1]
        rates = process.kappa * process.mu * along[:-1] + process.jump_rate * jumped / (1 + jumped)
        b, total = along[-1], total + span / 2 * _WEIGHTS @ rates
    return np.asarray(total + b * process.y0)


def _riccati(process: Cir, loading: NDArray[Any], start: NDArray[Any], years: Floats) -> NDArray[Any]:
    """The solution of b' = loading - kappa b - nu^2 b^2 / 2 from `start`, in the notation of `Cir`."""
    h = np.sqrt(process.kappa**2 + 2 * loading * process.nu**2)
    d, e = loading * process.nu**2 / (h + process.kappa), -expm1(-h * years) / h
    top = start + e * (loading - (process.kappa + d) * start)
    return np.asarray(top / (1 + e * (process.nu**2 * start / 2 - d)))
