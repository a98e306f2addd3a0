"""Default times in a dynamic model: each name defaults when ∫ loading(t) dY(t) reaches its own exponential.

Y is business time, or an integrated intensity. A loading is flat within each step (O'Kane 2008, 23.3.5).
"""

from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_count, check_date, check_generator
from pricing.correlation.copulas.simulation import cumulative_hazards
from pricing.correlation.portfolio import Portfolio
from pricing.errors import PricingError

_BLOCK = 2_000_000  # paths times names times steps
_SAME_TIME = 1e-9


class Move(NamedTuple):
    """What Y does in one step: it rises evenly by `drift`, and by `jump` at the share `at` of the step.

    Each broadcasts to (paths, names).
    """

    drift: Floats | float
    jump: Floats | float = 0.0
    at: Floats | float = 0.0


def hazard_grid(portfolio: Portfolio, until: date, steps: int) -> tuple[Floats, Floats]:
    """Equal steps, cut again wherever a hazard rate changes, and (names, times) of cumulative hazards."""
    check_date("the horizon", until)
    check_count("the number of steps", steps, 1, 1000)
    if until <= portfolio.rates.today:
        raise PricingError(f"the horizon is {until}: expected a date after {portfolio.rates.today}")
    knots, _ = cumulative_hazards(portfolio, until)
    even = np.linspace(0, knots[-1], steps + 1)
    times = np.union1d(knots, even[np.abs(even[:, None] - knots).min(axis=1) > _SAME_TIME])
    return times, np.maximum.accumulate(portfolio.cumulative_hazards(times).clip(0), axis=1)


def first_passages(
    times: Floats,
    loadings: Floats,
    moves: Callable[[int], Iterable[Move]],
    paths: int,
    rng: np.random.Generator,
) -> Floats:
    """(paths, names), for `loadings` of (names, steps). `moves` draws each step of a block of paths."""
    check_count("the number of paths", paths)
    check_generator(rng)
    found, size = np.full((paths, len(loadings)), np.inf), max(_BLOCK // loadings.size, 1)
    for block in np.split(found, range(size, paths, size)):
        left = rng.standard_exponential(block.shape)
        for start, span, loading, move in zip(
            times[:-1], np.diff(times), loadings.T, moves(len(block)), strict=True
        ):
            used = loading * (move.drift + move.jump)
            # The book's step 7 in section 23.3.6 has this the wrong way round.
            hit = np.nonzero(used > left)
            drift, jump, at = (np.broadcast_to(each, block.shape)[hit] for each in move)
            needed = left[hit] / loading[hit[1]]
            block[hit] = start + span * np.maximum(np.minimum(needed / drift, at), (needed - jump) / drift)
            left -= used
            left[hit] = np.inf
    return found
