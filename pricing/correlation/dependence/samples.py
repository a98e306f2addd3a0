"""Rank correlations of observed samples (O'Kane 2008, chapter 14)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from pricing.arrays import Floats
from pricing.checks import as_numbers
from pricing.errors import PricingError


def sample_ranks(sample: ArrayLike) -> Floats:
    """From 1 for the smallest. Ties share their mean rank."""
    return np.asarray(stats.rankdata(_as_sample(sample)))


def sample_spearman(first: ArrayLike, second: ArrayLike) -> float:
    """The linear correlation of the ranks."""
    return float(stats.spearmanr(*_as_pair(first, second)).statistic)


def sample_kendall(first: ArrayLike, second: ArrayLike) -> float:
    """Concordant less discordant pairs, over all pairs: a tie scores zero. SciPy's leaves ties out."""
    pair = _as_pair(first, second)
    return float(stats.kendalltau(*pair).statistic) * math.sqrt(math.prod(map(_untied_share, pair)))


def _as_sample(sample: ArrayLike) -> Floats:
    given = as_numbers("the observations", sample)
    if given.ndim != 1:
        raise PricingError(f"observations of shape {given.shape}: expected one row")
    return given


def _as_pair(first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    pair = _as_sample(first), _as_sample(second)
    if len(pair[0]) != len(pair[1]):
        raise PricingError(f"samples of {len(pair[0])} and {len(pair[1])}: expected the same length")
    if min(len(np.unique(sample)) for sample in pair) < 2:
        raise PricingError("a sample has fewer than two different values, so it has no rank correlation")
    return pair


def _untied_share(sample: Floats) -> float:
    _, ties = np.unique(sample, return_counts=True)
    return 1 - int(ties @ (ties - 1)) / (len(sample) * (len(sample) - 1))
