"""A reference name's process and its integral at the close-out, from fixed random numbers.

Steps are Andersen's quadratic-exponential ones. They match the mean and variance of the exact transition,
stay correct at zero, and take one normal number each, so that Sobol points can drive a path's slowest waves.
"""

from typing import NamedTuple

import numpy as np
from scipy.fft import idct
from scipy.special import ndtri

from pricing.arrays import Floats, Ints
from pricing.cva.draws import DIMENSIONS, generators, sobol_uniforms
from pricing.intensity import Cir
from pricing.intensity.cir_paths import quadratic_step
from pricing.intensity.moments import decayed, decayed_twice

FATES = 12
_STEPS, _DOUBLED_AFTER = 16, (5.5, 11.0, 22.0)  # years


class Paths(NamedTuple):
    """(dates, paths) each, but `uniforms` is (dates, FATES, paths).

    Each path has several fates, in which the name survives if its probability of doing so is above the
    uniform.
    """

    levels: Floats
    integrals: Floats
    uniforms: Floats


def simulate(process: Cir, name: str, years: Floats, keys: Ints, paths: int, seed: int) -> Paths:
    """Each date has paths of its own. `years` do not fall."""
    counts = _STEPS << np.searchsorted(_DOUBLED_AFTER, years)
    parts = [
        _in_steps(
            process, years[counts == steps], generators(name, keys[counts == steps], seed), paths, steps
        )
        for steps in np.unique(counts).tolist()
    ]
    return Paths(*map(np.concatenate, zip(*parts, strict=True)))


def _in_steps(process: Cir, years: Floats, rngs: list[np.random.Generator], paths: int, steps: int) -> Paths:
    uniforms = np.array([sobol_uniforms(rng, paths) for rng in rngs])
    rest = np.array([rng.standard_normal((paths, steps + 2 - DIMENSIONS)) for rng in rngs])
    turns = np.array([rng.permutation(FATES) for rng in rngs])[..., None] / FATES
    fates = (uniforms[:, None, :, 0] + turns) % 1
    waves = np.concatenate([ndtri(uniforms[..., 1:]), rest], axis=-1)
    normals = np.moveaxis(idct(waves[..., :steps], norm="ortho"), -1, 0).copy()
    step, jumps = years[:, None] / steps, np.zeros((2, steps, 1, 1))
    if process.jumps:
        by_date = zip(rngs, step[:, 0], strict=True)
        jumps = np.stack([_jumps(process, rng, length, steps, paths) for rng, length in by_date], axis=2)
    levels, integrals = _walk(process, step, normals, jumps)
    return Paths(levels, _with_bridges(process, step, integrals, waves[..., steps]), fates)


def _walk(process: Cir, step: Floats, normals: Floats, jumps: Floats) -> tuple[Floats, Floats]:
    """A step's integral is its regression on the two ends: the trapezium, where reversion is slow."""
    kappa, drift = process.kappa, process.kappa * process.mu
    kept, memory = np.exp(-kappa * step), decayed(kappa, step)
    end_weight, from_drift = memory / (1 + kept), drift * decayed_twice(kappa, step)
    y, integral = np.full(normals.shape[1:], float(process.y0)), np.zeros(normals.shape[1:])
    for normal, jump, jump_integral in zip(normals, *jumps, strict=True):
        mean = y * kept + drift * memory
        after = quadratic_step(mean, process.nu**2 * memory * (y * kept + drift * memory / 2), normal)
        integral += y * memory + from_drift + end_weight * (after - mean) + jump_integral
        y = after + jump
    return y, integral


def _jumps(process: Cir, rng: np.random.Generator, step: float, steps: int, paths: int) -> Floats:
    """(2, steps, paths): what each step's jumps add to its last level, and to its integral."""
    cells = np.repeat(np.arange(steps * paths), rng.poisson(process.jump_rate * step, steps * paths))
    sizes, ages = rng.exponential(process.jump_mean, len(cells)), step * rng.random(len(cells))
    effects = np.exp(-process.kappa * ages), decayed(process.kappa, ages)
    added = [np.bincount(cells, sizes * effect, steps * paths) for effect in effects]
    return np.array(added, float).reshape(2, steps, paths)


def _with_bridges(process: Cir, step: Floats, integrals: Floats, normal: Floats) -> Floats:
    """Add the variance that the ends of the steps leave out. It matters where reversion is fast."""
    x = np.maximum(process.kappa * step, 1e-3)
    variance_over_mean = (process.nu * step / x) ** 2 * (1 - np.tanh(x / 2) / (x / 2))
    return quadratic_step(integrals, variance_over_mean * integrals, normal)
