"""Paths of the square-root process, with jumps at their own times (Brigo and El-Bachir 2006, section 7).

A step's integral is the trapezium, bent to the curve of mean reversion:

    mu dt + (start + end - 2 mu) tanh(kappa dt / 2) / kappa

It is exact without volatility, has the exact mean, and is never negative. It lacks the variance of the bridge
between its ends, about nu^2 y dt^3 / 12 a step, so keep steps to a quarter or less where integrals matter.
"""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from pricing.arrays import Flags, Floats
from pricing.checks import as_choice, check_count, check_generator
from pricing.errors import PricingError
from pricing.intensity.cir import Cir
from pricing.intensity.moments import decayed

_NEGLIGIBLE_VARIANCE = 1e-100
_LARGEST_POISSON = 1e10
"""Beyond this, NumPy's Poisson sampler loses digits, and a squared normal is right to one part in as many."""
_SWITCH = 1.5
"""Andersen's ratio of variance to squared mean, above which a step may end at zero."""

_Span = Floats | float


class Scheme(StrEnum):
    """`exact` draws from the transition law. The others follow a Brownian motion, which can be correlated.

    `implicit` is Brigo and Alfonsi's (2005): of first order, and only under the Feller condition.
    `quadratic` is Andersen's (2008): it has each step's exact mean and variance, under any parameters.
    """

    EXACT = "exact"
    IMPLICIT = "implicit"
    QUADRATIC = "quadratic"


class CirPaths(NamedTuple):
    """The process, and its integral from 0, at each of `years`: (paths, times)."""

    years: Floats
    levels: Floats
    integrals: Floats


def simulate(
    process: Cir,
    years: ArrayLike,
    paths: int,
    rng: np.random.Generator,
    *,
    scheme: Scheme = Scheme.EXACT,
    normals: Floats | None = None,
) -> CirPaths:
    """`years` rise from 0. `normals` (paths, steps) are the Brownian steps over their deviations."""
    times, scheme = checked_times(years, paths, rng), as_choice("the scheme", Scheme, scheme)
    _check_scheme(process, scheme, normals, (paths, len(times) - 1))
    levels, integrals = np.full((len(times), paths), float(process.y0)), np.zeros((len(times), paths))
    for step, span in enumerate(np.diff(times).tolist()):
        if scheme is Scheme.EXACT:
            shocks = np.zeros(paths)
        else:
            shocks = rng.standard_normal(paths) if normals is None else normals[:, step]
        levels[step + 1], area = _step(process, _MOVES[scheme], levels[step], span, shocks, rng)
        integrals[step + 1] = integrals[step] + area
    return CirPaths(times, levels.T, integrals.T)


_Move = Callable[[Cir, Floats, _Span, Floats, np.random.Generator], Floats]


def _step(
    process: Cir, move: _Move, start: Floats, span: float, shocks: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The level after `span`, and the integral over it. A path stops at each of its jumps on the way."""
    if not process.jumps:
        end = move(process, start, span, shocks, rng)
        return end, _area(process, start, end, span)
    levels, areas = start.copy(), np.zeros(len(start))
    moving, left = np.arange(len(start)), np.full(len(start), span)
    while len(moving):
        wait = np.minimum(rng.exponential(1 / process.jump_rate, len(moving)), left)
        jumping = wait < left
        shocks, later = _split(shocks, jumping, wait[jumping] / left[jumping], rng)
        end = move(process, levels[moving], wait, shocks, rng)
        areas[moving] += _area(process, levels[moving], end, wait)
        end[jumping] += rng.exponential(process.jump_mean, len(later))
        levels[moving] = end
        moving, left, shocks = moving[jumping], (left - wait)[jumping], later
    return levels, areas


def _split(shocks: Floats, jumping: Flags, share: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The shocks up to each jump and after it. A Brownian bridge makes them add up to the step's own."""
    whole, bridge, before = shocks[jumping], rng.standard_normal(len(share)), shocks.copy()
    before[jumping] = np.sqrt(share) * whole + np.sqrt(1 - share) * bridge
    return before, np.sqrt(1 - share) * whole - np.sqrt(share) * bridge


def _area(process: Cir, start: Floats, end: Floats, span: _Span) -> Floats:
    weight = decayed(process.kappa, span) / (1 + np.exp(-process.kappa * span))
    return np.asarray(process.mu * np.maximum(span - 2 * weight, 0) + weight * (start + end))


def _drift(process: Cir, start: Floats, span: _Span) -> tuple[Floats, Floats, Floats]:
    """A step's mean in two parts, what is kept of `start` and what flows in, and the chi-square's scale."""
    faded = decayed(process.kappa, span)
    kept = start * np.exp(-process.kappa * span)
    return kept, process.kappa * process.mu * faded, process.nu**2 * faded / 4


def _exact(process: Cir, start: Floats, span: _Span, _: Floats, rng: np.random.Generator) -> Floats:
    """A scaled noncentral chi-square. With no degrees of freedom, zero holds the paths that reach it."""
    kept, inflow, scale = _drift(process, start, span)
    if process.nu**2 < _NEGLIGIBLE_VARIANCE:
        return kept + inflow
    freedom = 4 * process.kappa * process.mu / process.nu**2
    if freedom >= 1:
        root = np.sqrt(kept) + np.sqrt(scale) * rng.standard_normal(len(start))
        return np.asarray(root**2 + 2 * scale * rng.standard_gamma((freedom - 1) / 2, len(start)))
    far = kept >= 2 * _LARGEST_POISSON * scale
    counts = rng.poisson(np.divide(kept, 2 * scale, out=np.zeros(len(start)), where=~far))
    end = 2 * scale * rng.standard_gamma(freedom / 2 + counts)
    noise = np.sqrt(np.broadcast_to(scale, far.shape)[far]) * rng.standard_normal(int(far.sum()))
    end[far] = (np.sqrt((kept + inflow - scale)[far]) + noise) ** 2
    return np.asarray(end)


def _implicit(process: Cir, start: Floats, span: _Span, shocks: Floats, _: np.random.Generator) -> Floats:
    """The positive root of end = start + (kappa (mu - end) - nu^2 / 2) dt + nu sqrt(end) dW."""
    noise, pull = process.nu * np.sqrt(span) * shocks, 1 + process.kappa * span
    push = start + (process.kappa * process.mu - process.nu**2 / 2) * span
    return np.asarray(((noise + np.sqrt(noise**2 + 4 * push * pull)) / (2 * pull)) ** 2)


def _quadratic(process: Cir, start: Floats, span: _Span, shocks: Floats, _: np.random.Generator) -> Floats:
    kept, inflow, scale = _drift(process, start, span)
    return quadratic_step(kept + inflow, scale * (4 * kept + 2 * inflow), shocks)


def quadratic_step(mean: Floats, variance: Floats, normal: Floats) -> Floats:
    """Andersen's (2008): a squared normal or, close to zero, an atom there with an exponential tail."""
    ratio = variance / np.maximum(mean * mean, 1e-200)
    half = np.minimum(ratio, _SWITCH) / 2
    root = np.sqrt(1 - half)
    factor = (np.sqrt(root) + np.sqrt(half / (1 + root)) * normal) ** 2
    low = ratio > _SWITCH
    size = (ratio[low] + 1) / 2
    factor[low] = size * np.maximum(-np.log(size) - log_ndtr(-normal[low]), 0)
    return np.asarray(mean * factor)


_MOVES: dict[Scheme, _Move] = {Scheme.EXACT: _exact, Scheme.IMPLICIT: _implicit, Scheme.QUADRATIC: _quadratic}


def checked_times(years: ArrayLike, paths: int, rng: np.random.Generator) -> Floats:
    """Of a simulation, whose other settings are checked too."""
    times = np.asarray(years, float)
    rising = times.ndim == 1 and len(times) and times[0] == 0 and (np.diff(times) > 0).all()
    if not (rising and np.isfinite(times[-1])):
        raise PricingError(f"the times are {times}: expected years that rise from 0")
    check_count("the number of paths", paths)
    check_generator(rng)
    return times


def _check_scheme(process: Cir, scheme: Scheme, normals: Floats | None, shape: tuple[int, int]) -> None:
    if scheme is Scheme.IMPLICIT and not process.feller:
        raise PricingError(
            f"2 kappa mu is {2 * process.kappa * process.mu:.3g} and nu^2 {process.nu**2:.3g}: the implicit "
            "scheme has no root near zero without the Feller condition, so use the exact or quadratic one"
        )
    if normals is not None and scheme is Scheme.EXACT:
        raise PricingError("exact transitions follow no normals: expected the implicit or quadratic scheme")
    if normals is not None and not (normals.shape == shape and np.isfinite(normals).all()):
        raise PricingError(f"normals of shape {normals.shape}: expected finite ones of shape {shape}")
