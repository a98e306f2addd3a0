"""Random numbers that depend on the seed, the name and the default date, and on nothing else.

A date's paths are `REPLICATES` independent blocks. In each, the counterparty's trigger is stratified, and
each name has a Sobol net with a digital shift and an order of its own: a Latin supercube.
"""

import hashlib
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from pricing.arrays import Floats, Ints
from pricing.checks import check_count
from pricing.errors import PricingError
from pricing.estimates import Estimate

PATHS = 128
"""For each default date, of which a quarter has two."""
REPLICATES = 4
DIMENSIONS = 8
_BITS = 30
_MOST_PATHS = 1 << 18


def check_draws(paths: int, seed: int) -> None:
    check_count("the number of paths", paths, REPLICATES, _MOST_PATHS)
    check_count("the seed", seed, 0)
    if paths % REPLICATES:
        raise PricingError(f"the number of paths is {paths}: expected a multiple of {REPLICATES}")


def generators(name: str, keys: Ints, seed: int) -> list[np.random.Generator]:
    """One for each date."""
    digest = int.from_bytes(hashlib.sha256(name.encode()).digest()[:16], "big")
    return [np.random.default_rng([digest, key, seed]) for key in keys.tolist()]


def stratified_scores(keys: Ints, paths: int, seed: int) -> Floats:
    """(dates, paths): normal scores for the counterparty."""
    size = paths // REPLICATES
    inside = np.array([np.random.default_rng([key, seed]).random(paths) for key in keys.tolist()])
    return np.asarray(ndtri((np.arange(paths) % size + inside) / size))


def sobol_uniforms(rng: np.random.Generator, paths: int) -> Floats:
    """(paths, DIMENSIONS)."""
    size = paths // REPLICATES
    order = rng.random((REPLICATES, size)).argsort(axis=1)
    digits = _net(size)[order] ^ rng.integers(1 << _BITS, size=(REPLICATES, 1, DIMENSIONS))
    return np.asarray((digits.reshape(paths, DIMENSIONS) + 0.5) / (1 << _BITS))


def block_means(values: Floats) -> Floats:
    """(..., REPLICATES), from (..., paths)."""
    return np.asarray(values.reshape(*values.shape[:-1], REPLICATES, -1).mean(axis=-1))


def estimate(weights: Floats, blocks: Floats) -> Estimate:
    """The weighted sum of `blocks` (dates, REPLICATES). Dates are independent, so variances add."""
    variance = (weights**2 * blocks.var(axis=1, ddof=1)).sum() / REPLICATES
    return Estimate(float((weights * blocks.mean(axis=1)).sum()), float(np.sqrt(variance)))


@lru_cache(maxsize=8)
def _net(size: int) -> Ints:
    from scipy.stats import qmc  # here, since every command would wait half a second for it

    points = qmc.Sobol(DIMENSIONS, scramble=False, bits=_BITS).random_base2(int(size - 1).bit_length())
    return np.asarray((points[:size] * (1 << _BITS)).astype(np.int64))
