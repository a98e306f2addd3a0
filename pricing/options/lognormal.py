"""What a lognormal spread asks of its inputs, and its volatility as measured from history."""

import math
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.errors import PricingError

HIGHEST_VOL = 10.0

# Risk on a zero hazard rate steps 0.01 bp below it, where a value's limit at zero still holds.
_LOWEST_SPREAD = -1e-5


def check_vol(vol: float) -> None:
    check_number("the volatility", vol, 0, HIGHEST_VOL, "a decimal up to 10, such as 0.6 for 60%")


def check_forward(spreads: Floats, start: date, maturity: date) -> None:
    """Refuse a forward spread that is negative in any state. A NaN passes."""
    if (spreads < _LOWEST_SPREAD).any():
        raise PricingError(
            f"the forward spread from {start} to {maturity} is {np.nanmin(spreads) * 1e4:.4g} bp: a "
            "lognormal model needs zero or more, so mend the quotes or floor the negative hazard rate"
        )


def historical_volatility(spreads: ArrayLike, *, per_year: float = 252) -> float:
    """The sample deviation of a series' log changes, scaled to a year (O'Kane 2008, 9.3.9).

    The spreads are evenly spaced, in any unit. `per_year` is 252 for daily ones, and 252 / 5 for weekly.
    """
    check_number("per_year", per_year, math.ulp(0), expected="a positive count, such as 252")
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
