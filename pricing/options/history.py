"""The volatility of a spread, as measured from its history."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pricing.checks import check_positive
from pricing.errors import PricingError


def historical_volatility(spreads: ArrayLike, *, per_year: float = 252) -> float:
    """The sample deviation of a series' log changes, scaled to a year (O'Kane 2008, 9.3.9).

    The spreads are evenly spaced, in any unit. `per_year` is 252 for daily ones, and 252 / 5 for weekly.
    """
    check_positive("per_year", per_year, expected="a positive count, such as 252")
    try:
        series = np.asarray(spreads, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise PricingError(f"expected a series of spreads: {error}") from None
    if series.ndim != 1 or len(series) < 3:
        raise PricingError(f"the spreads have the shape {series.shape}: expected one series of three or more")
    unusable = np.flatnonzero(~(np.isfinite(series) & (series > 0)))
    if unusable.size:
        raise PricingError(f"spread {unusable[0]} is {series[unusable[0]]}: expected a number above zero")
    return float(np.diff(np.log(series)).std(ddof=1)) * math.sqrt(per_year)
