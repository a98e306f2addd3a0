"""A CDS that starts later (O'Kane 2008, section 9.2)."""

from dataclasses import dataclass
from datetime import date, timedelta

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_coupon, check_date
from pricing.dates import Schedule
from pricing.variants.legs import Swap, breakeven


@dataclass(frozen=True, slots=True)
class ForwardCds:
    """Protection and coupons both run from `start`. An earlier default ends the trade with no payment.

    From the day before `start`, when step-in reaches it, this is the plain CDS on `schedule`.
    """

    start: date
    maturity: date
    coupon: float

    def __post_init__(self) -> None:
        check_date("the start", self.start)
        check_coupon(self.coupon)
        _ = self.schedule  # which checks the dates

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity, accrual_start=self.start)

    def values(self, batch: CurveBatch) -> Floats:
        return self._swap(batch).values(self.coupon)

    def price(self, credit: CreditCurve) -> float:
        return value_on(self.values, credit)

    def risk(self, credit: CreditCurve) -> CurveRisk:
        return curve_risk(self.values, credit)

    def breakeven(self, credit: CreditCurve) -> float:
        """The forward spread."""
        return breakeven(self._swap, credit, self.maturity)

    def annuity(self, credit: CreditCurve) -> float:
        """Today's value of the clean risky annuity."""
        return value_on(lambda batch: self._swap(batch).premium, credit)

    def _swap(self, batch: CurveBatch) -> Swap:
        legs = batch.legs(self.schedule, max(batch.today, self.start - timedelta(1)))
        return Swap((1 - batch.recovery) * legs.protection, legs.annuity, legs.rebate)
