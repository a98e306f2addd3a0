"""The factor that moves all the chain's rates: an Ornstein-Uhlenbeck process from zero, on a few nodes.

At each date the nodes are the scaled sums of some coins. Between dates each coin is kept, with a chance equal
to the process's correlation, or else tossed again (Ehrenfest's chain). So every variance, correlation and
conditional mean is exact, and no chance is negative, whatever the step.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import comb, exprel

from pricing.arrays import Floats

COINS = 24


class Factor(NamedTuple):
    weights: Floats  # (nodes,): the same at every date
    levels: Floats  # (steps, nodes): what multiplies the rates during a step, up to a constant
    moves: Floats  # (steps, nodes, nodes): from a node at a step's start to one at its end
    strides: Floats  # (steps,): the standard deviation of a move, in gaps between nodes

    @classmethod
    def of(cls, times: Floats, volatility: float, mean_reversion: float, coins: int = COINS) -> "Factor":
        coins = coins if volatility else 0
        spans, nodes = np.diff(times), (2 * np.arange(coins + 1) - coins) / np.sqrt(max(coins, 1))
        deviations = np.sqrt(times * exprel(-2 * mean_reversion * times))
        kept = np.exp(-mean_reversion * spans) * deviations[:-1] / deviations[1:]
        midway = volatility * deviations[:-1] * np.exp(-mean_reversion * spans / 2)
        strides = np.sqrt((1 - kept**2) * coins) / 2
        return cls(_modes(coins)[0], np.exp(np.outer(midway, nodes)), _moves(kept.tobytes(), coins), strides)


@lru_cache(maxsize=32)
def _moves(kept: bytes, coins: int) -> Floats:
    """The chain's j-th mode decays as the j-th power of the correlation."""
    weights, modes = _modes(coins)
    decays = np.frombuffer(kept)[:, None, None] ** np.arange(coins + 1)
    moves = np.maximum((modes * decays) @ modes.T * np.sqrt(weights / weights[:, None]), 0.0)
    return np.asarray(moves / moves.sum(axis=2, keepdims=True))


@cache
def _modes(coins: int) -> tuple[Floats, Floats]:
    """The binomial weights, and the eigenvectors of the generator made symmetric, slowest first."""
    heads = np.arange(coins + 1)
    links = np.sqrt(heads[1:] * heads[:0:-1])
    return comb(coins, heads) / 2.0**coins, np.linalg.eigh(-np.diag(links, 1) - np.diag(links, -1))[1]
