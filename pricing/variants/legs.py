"""What the variants have in common: protection, bought for a multiple of a premium leg."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.errors import PricingError


class SwapLegs(NamedTuple):
    """Today's values, (states,) each. The last two are per unit of the contract's coupon or participation.

    `premium` is clean, and `rebate` is what had accrued before step-in.
    """

    protection: Floats
    premium: Floats
    rebate: Floats

    def values(self, rate: float) -> Floats:
        """The buyer's full value."""
        return self.protection - rate * (self.premium + self.rebate)


class FixedCoupon(ABC):
    """A contract with a fixed `coupon`, which needs nothing but its name's curve."""

    __slots__ = ()

    maturity: date
    coupon: float

    def values(self, batch: CurveBatch) -> Floats:
        return self._swap(batch).values(self.coupon)

    def price(self, credit: CreditCurve) -> float:
        return value_on(self.values, credit)

    def risk(self, credit: CreditCurve) -> CurveRisk:
        return curve_risk(self.values, credit)

    def breakeven(self, credit: CreditCurve) -> float:
        """The coupon at which there is no clean value."""
        return breakeven(self._swap, credit, self.maturity)

    def annuity(self, credit: CreditCurve) -> float:
        """Today's value of the clean risky annuity."""
        return value_on(lambda batch: self._swap(batch).premium, credit)

    @abstractmethod
    def _swap(self, batch: CurveBatch) -> SwapLegs: ...


def breakeven(swap_on: Callable[[CurveBatch], SwapLegs], credit: CreditCurve, maturity: date) -> float:
    """The coupon or participation at which there is no clean value."""
    if maturity <= credit.today:
        raise PricingError(f"the contract matured on {maturity}, so it has no break-even on {credit.today}")

    def ratios(batch: CurveBatch) -> Floats:
        protection, premium, _ = swap_on(batch)
        if (premium <= 0).any():
            raise PricingError(f"nothing breaks even to {maturity}: the premium leg is worth {premium[0]:g}")
        return np.asarray(protection / premium)

    return value_on(ratios, credit)
