"""A pool's loss: its distribution, and its mean up to a strike (O'Kane 2008, equation 19.2)."""

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.limits import check_correlation, check_strike
from pricing.correlation.losses.methods import (
    Method,
    as_method,
)
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.write_down import WriteDown
from pricing.errors import PricingError

_CORRELATION_STEP = 1e-6


def base_loss(
    portfolio: Portfolio, years: ArrayLike, strike: float, correlation: float, *, method: Method = "recursion"
) -> Floats:
    """E[min(realised + future loss, strike)] after each of `years`. All are shares of the original pool."""
    check_strike("the strike", strike)
    check_correlation(correlation)
    return WriteDown.by_losses(portfolio).expected(_as_times(years), strike, correlation, as_method(method))


def base_loss_slope(
    portfolio: Portfolio, years: ArrayLike, strike: float, correlation: float, *, method: Method = "recursion"
) -> Floats:
    """The derivative of `base_loss` by the correlation, good enough for Newton, for one more evaluation."""
    here = base_loss(portfolio, years, strike, correlation, method=method)
    step = _CORRELATION_STEP if correlation < 0.5 else -_CORRELATION_STEP
    return (base_loss(portfolio, years, strike, correlation + step, method=method) - here) / step


def loss_distribution(
    portfolio: Portfolio, years: float, correlation: float, *, method: Method = "recursion"
) -> tuple[Floats, Floats]:
    """Evenly spaced losses, the realised one included, and the probability of each after `years`.

    An approximation is shown at multiples of the average name's loss: its probabilities are the second
    differences of its expected loss by the strike.
    """
    check_number("the time", years, 0, expected="years from today")
    check_correlation(correlation)
    losses, method = WriteDown.by_losses(portfolio), as_method(method)
    future, chances = losses.distribution(float(years), correlation, method)
    return portfolio.loss + future, chances


def _as_times(times: ArrayLike) -> Floats:
    given = np.asarray(times)
    if not (
        given.ndim == 1
        and given.size
        and given.dtype.kind in "fiu"
        and 0 <= given.min() <= given.max() < np.inf
    ):
        raise PricingError(f"the times are {times!r}: expected a list of years from today, none negative")
    return given.astype(float)
