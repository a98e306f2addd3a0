"""What the variants have in common: protection, bought for a multiple of a premium leg."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import value_on
from pricing.errors import PricingError


class Swap(NamedTuple):
    """Today's values, (states,) each. The last two are per unit of the contract's coupon or participation.

    `premium` is clean, and `rebate` is what had accrued before step-in.
    """

    protection: Floats
    premium: Floats
    rebate: Floats

    def values(self, rate: float) -> Floats:
        """The buyer's full value."""
        return self.protection - rate * (self.premium + self.rebate)


def breakeven(swap_on: Callable[[CurveBatch], Swap], credit: CreditCurve, maturity: date) -> float:
    """The coupon or participation at which there is no clean value."""
    if maturity <= credit.today:
        raise PricingError(f"the contract matured on {maturity}, so it has no break-even on {credit.today}")

    def ratios(batch: CurveBatch) -> Floats:
        protection, premium, _ = swap_on(batch)
        if (premium <= 0).any():
            raise PricingError(f"nothing breaks even to {maturity}: the premium leg is worth {premium[0]:g}")
        return np.asarray(protection / premium)

    return value_on(ratios, credit)
