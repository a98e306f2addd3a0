"""The volatility of a lognormal spread: its limits, and the one that a price implies."""

from collections.abc import Callable
from datetime import date

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.errors import PricingError
from pricing.roots import solve

HIGHEST_VOL = 10.0
VOL_POINT = 0.01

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


def implied_vol(priced: Callable[[float], float], price: float, rounding: float = 1e-15) -> float:
    """The volatility at which `priced` gives `price`. Prices within `rounding` of each other are one."""
    check_number("the price", price)
    least, most = priced(0.0), priced(HIGHEST_VOL)
    if most - least <= rounding:
        raise PricingError(f"the option is worth {least:g} at every volatility, so a price implies none")
    if abs(price - least) <= rounding:
        return 0.0
    failure = f"no volatility gives the price {price:g}: expected one from {least:g} to {most:g}"
    return solve(priced, price, 0.0, HIGHEST_VOL, failure)
