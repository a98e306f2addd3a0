"""Black's (1976) formula for an option on a lognormal spread."""

from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from pricing.arrays import Floats
from pricing.checks import as_choice
from pricing.errors import PricingError


class OptionType(StrEnum):
    """A payer is the right to buy protection, and so a call on the spread. A receiver is a put."""

    PAYER = "payer"
    RECEIVER = "receiver"

    @property
    def sign(self) -> int:
        return 1 if self is OptionType.PAYER else -1


def black(option: OptionType, forward: ArrayLike, strike: ArrayLike, deviation: ArrayLike) -> Floats:
    """The expected payoff, undiscounted. `deviation` is vol * sqrt(time). The arrays broadcast.

    A lognormal spread keeps its sign. So the value is intrinsic with no deviation, and also where the
    forward or the strike is not above zero: the limit as either falls to it. A NaN gives NaN.
    """
    sign = as_choice("the option", OptionType, option).sign
    forward, strike, deviation = (np.asarray(x, dtype=np.float64) for x in (forward, strike, deviation))
    if (deviation < 0).any():
        raise PricingError(f"the deviation is {np.nanmin(deviation)}: expected zero or more")
    with np.errstate(all="ignore"):
        upper = np.log(forward / strike) / deviation + deviation / 2
        value = sign * (forward * ndtr(sign * upper) - strike * ndtr(sign * (upper - deviation)))
    certain = (deviation == 0) | (forward <= 0) | (strike <= 0)
    return np.asarray(np.maximum(np.where(certain, sign * (forward - strike) + 0 * deviation, value), 0.0))
