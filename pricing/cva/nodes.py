"""A quadrature rule for the integral of a process over the time ahead, by its level and the horizon.

The distribution is cut into six slices of fixed probability. Two nodes in each match the slice's mean and
variance of exp(-Y), so an atom or a rare jump keeps its weight. The tables depend on the process alone.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from pricing.arrays import Floats
from pricing.cva.inversion import distribution, is_random
from pricing.intensity import Cir
from pricing.intensity.moments import decayed, inflow, mean_integral

_LEVELS, _POINTS = 16, 32
_SHORTEST = 1 / 16  # years; each further horizon of the table is twice the one before
_SCORES = np.linspace(-4, 5, 181)
_MASSES = np.diff(ndtr(np.concatenate([[-np.inf], _SCORES[1:-1], [np.inf]])))
_CUTS = np.searchsorted(_SCORES, np.array([-4.0, -1.1, -0.2, 0.6, 1.4, 2.3]) - 1e-9)
_SLICES = np.add.reduceat(_MASSES, _CUTS)


def node_weights(process: Cir) -> Floats:
    return np.repeat(_SLICES / 2, 2) if is_random(process) else np.ones(1)


@lru_cache(maxsize=2048)
def node_levels(process: Cir) -> Floats:
    """From zero to far above where the process goes, closer together at the low end."""
    memory = float(decayed(process.kappa, 10.0))
    usual = max(process.y0, inflow(process) * memory, 1e-6)
    scale = process.nu**2 * memory / 2 + process.jumps * process.jump_mean
    top = 1.2 * usual + 4 * np.sqrt(usual * scale) + 6 * scale
    return np.asarray(np.geomspace(usual / 8, usual / 8 + top, _LEVELS) - usual / 8)


def nodes(process: Cir, years: Floats) -> Floats:
    """(horizons, levels, nodes), scaled so that the rule gives E exp(-Y) as the closed form does."""
    levels = node_levels(process)
    log_a, b = process.affine(years[:, None])
    exact = (b * levels - log_a)[..., None]
    if not is_random(process):
        return np.asarray(exact)
    found = mean_integral(process, years[:, None], levels)[..., None] * _shapes(process, years)
    weights = node_weights(process)
    for _ in range(3):
        lowest = found[..., :1]
        given = lowest - np.log1p((np.expm1(lowest - found) * weights).sum(axis=-1, keepdims=True))
        found *= np.divide(exact, given, out=np.ones_like(given), where=given > 0)
    return np.asarray(found)


def _shapes(process: Cir, years: Floats) -> Floats:
    """Nodes over their mean. That is nearly linear in the root of the horizon, from 1 at none."""
    count = 1 + int(np.ceil(np.log2(max(years.max(initial=0.0) / _SHORTEST, 1))))
    horizons = _SHORTEST * 2.0 ** np.arange(count)
    tables = [_shape(process, horizon) for horizon in horizons.tolist()]
    table = np.array([np.ones_like(tables[0]), *tables])
    place = np.interp(np.sqrt(years), np.sqrt([0, *horizons]), np.arange(count + 1))
    below = np.minimum(place.astype(int), count - 1)
    part = (place - below)[:, None, None]
    return np.asarray((1 - part) * table[below] + part * table[below + 1])


@lru_cache(maxsize=16384)
def _shape(process: Cir, years: float) -> Floats:
    levels = np.maximum(node_levels(process), 1e-9)
    span, cumulative = distribution(process, years, levels, _POINTS)
    fine = span.quantiles(cumulative, (_SCORES[1:] + _SCORES[:-1]) / 2)
    # Each slice is measured from its own start, so that neither a narrow nor a distant one is rounded away.
    starts = fine[:, _CUTS]
    lost = -np.expm1(np.repeat(starts, np.diff([*_CUTS, len(_MASSES)]), axis=1) - fine)
    mean, square = (np.add.reduceat(each * _MASSES, _CUTS, axis=1) / _SLICES for each in (lost, lost**2))
    gap = np.minimum(np.sqrt((square - mean**2).clip(0)), np.minimum(mean, 0.99 * (1 - mean)))
    pairs = starts[..., None] - np.log1p(-np.stack([mean - gap, mean + gap], axis=-1))
    return np.asarray(pairs.reshape(_LEVELS, -1) / mean_integral(process, years, levels)[:, None])
