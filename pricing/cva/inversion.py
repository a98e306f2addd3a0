"""The distribution of Y, the integral of a square-root process, from its Laplace transform.

The paper uses a fractional FFT, whose one even grid cannot hold both the spike and the tail of a process that
breaks the Feller condition. This is the Euler algorithm of Abate and Whitt, which fits its frequencies to
each point. With L(s) = E exp(-s Y) and Y above `floor`:

    P(Y < floor + x) = exp(A / 2) / x * sum of (-1)^k Re(exp(s floor) L(s) / s),   s = (A / 2 + k pi i) / x

The first term is halved, and the last ones are tapered.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtrc, ndtri

from pricing.arrays import Floats
from pricing.intensity import Cir
from pricing.intensity.moments import decayed, mean_integral

_DAMPING = 15.0  # A: the error from aliasing is exp(-A)
_TERMS, _TAPERED = 30, 12
_K = np.arange(_TERMS)
_EULER = (-1.0) ** _K * np.append(np.ones(_TERMS - _TAPERED), bdtrc(np.arange(_TAPERED), _TAPERED, 0.5))
_EULER[0] /= 2
_TRIALS = np.geomspace(0.1, 1e16, 80)
_TAIL = 1e-7


def is_random(process: Cir) -> bool:
    """Below this volatility, the width of the distribution would be lost in rounding."""
    return process.jumps or process.nu > 1e-6


@dataclass(frozen=True, eq=False)
class Span:
    """Points `floor + offsets` that cover the distribution of Y: (cases, 1) and (cases, points)."""

    floor: Floats
    offsets: Floats

    @classmethod
    def of(cls, process: Cir, years: Floats, y: Floats, points: int) -> "Span":
        """`years` and `y` are (cases,) or (1,). The low end is Chernoff's bound, without the jumps."""
        log_a, b = replace(process, jump_rate=0.0).affine(years[:, None], _TRIALS)
        exponent = b * y[:, None] - log_a
        floor, first = (((exponent + np.log(tail)) / _TRIALS).max(axis=1).clip(0) for tail in (1e-12, 1e-4))
        mean, memory = mean_integral(process, years, y), decayed(process.kappa, years)
        # It is more than the variance over the mean.
        scale = (process.nu * memory) ** 2 + 2 * process.jumps * process.jump_mean * memory
        width = mean - floor + 5 * np.sqrt(scale * mean) + 8 * scale
        nearest = np.maximum(first - floor, (1e-7 if process.nu > 1e-6 else 1e-4) * width)
        return cls(floor[:, None], np.geomspace(nearest, width, points, axis=1))

    @property
    def frequencies(self) -> NDArray[Any]:
        """(cases, points, terms): where `invert` needs the transform."""
        return np.asarray((_DAMPING / 2 + np.pi * 1j * _K) / self.offsets[..., None])

    def invert(self, log_transform: NDArray[Any], factor: ArrayLike = 1.0) -> Floats:
        """(cases, points): the mass up to each point, where the transform is factor exp(log_transform)."""
        s = self.frequencies
        terms = np.exp(_DAMPING / 2 + log_transform + s * self.floor[..., None]) * factor / s
        return np.asarray((terms.real * _EULER).sum(axis=-1) / self.offsets)

    def quantiles(self, cumulative: Floats, scores: Floats) -> Floats:
        """(cases, scores): Y at normal `scores`, which may differ by case."""
        known = ndtri(np.maximum.accumulate(cumulative, axis=1).clip(_TAIL, 1 - _TAIL))
        wanted = np.broadcast_to(scores, (len(known), scores.shape[-1])).clip(-5, 5)
        logs = [np.interp(*case) for case in zip(wanted, known, np.log(self.offsets), strict=True)]
        return np.asarray(self.floor + np.exp(logs))


def distribution(process: Cir, years: float, levels: Floats, points: int) -> tuple[Span, Floats]:
    """Points, and the probability that Y is below each, from each of `levels`: (levels, points)."""
    span = Span.of(process, np.array([years]), levels, points)
    log_a, b = process.affine(years, span.frequencies)
    return span, span.invert(log_a - b * levels[:, None, None])
