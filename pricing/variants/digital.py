"""A CDS whose default payment is fixed (O'Kane 2008, section 6.8)."""

from dataclasses import dataclass
from datetime import date

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_coupon, check_date, check_number
from pricing.dates import Schedule
from pricing.variants.legs import Swap, breakeven


@dataclass(frozen=True, slots=True)
class DigitalCds:
    """The standard contract, but a default pays `payout` of the notional, whatever is recovered."""

    maturity: date
    coupon: float
    payout: float = 1.0

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        check_coupon(self.coupon)
        check_number("the payout", self.payout, 0, 1, "a part of the notional, from 0 to 1")

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    def values(self, batch: CurveBatch) -> Floats:
        return self._swap(batch).values(self.coupon)

    def price(self, credit: CreditCurve) -> float:
        return value_on(self.values, credit)

    def risk(self, credit: CreditCurve) -> CurveRisk:
        return curve_risk(self.values, credit)

    def breakeven(self, credit: CreditCurve) -> float:
        """The standard par spread times payout / (1 - R): equation 6.6."""
        return breakeven(self._swap, credit, self.maturity)

    def annuity(self, credit: CreditCurve) -> float:
        """The clean risky annuity."""
        return value_on(lambda batch: self._swap(batch).premium, credit)

    def _swap(self, batch: CurveBatch) -> Swap:
        legs = batch.legs(self.schedule)
        return Swap(self.payout * legs.protection, legs.annuity, legs.rebate)
