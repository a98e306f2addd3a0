"""A CDS that is cancelled when its loan is repaid (O'Kane 2008, section 6.9)."""

from dataclasses import dataclass
from datetime import date

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_between, check_coupon, check_date, check_number
from pricing.dates import Schedule
from pricing.variants.legs import SwapLegs, breakeven


@dataclass(frozen=True, slots=True)
class LoanCds:
    """The standard contract, but a cancellation ends both legs, with the accrued coupon paid.

    Cancellation comes at the constant `cancellation_rate` a year, independently of default. `recovery` is
    the loan's, or None for the curve's. The curve gives the default probabilities either way.
    """

    maturity: date
    coupon: float
    recovery: float | None = None

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        check_coupon(self.coupon)
        if self.recovery is not None:
            check_between("the loan's recovery", self.recovery, 0, 1)

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    def values(self, batch: CurveBatch, cancellation_rate: float) -> Floats:
        return self._swap(batch, cancellation_rate).values(self.coupon)

    def price(self, credit: CreditCurve, cancellation_rate: float) -> float:
        return value_on(lambda batch: self.values(batch, cancellation_rate), credit)

    def risk(self, credit: CreditCurve, cancellation_rate: float) -> CurveRisk:
        """`rec01` moves the curve's recovery. The loan's own, where it has one, stays."""
        return curve_risk(lambda batch: self.values(batch, cancellation_rate), credit)

    def breakeven(self, credit: CreditCurve, cancellation_rate: float) -> float:
        """The par spread."""
        return breakeven(lambda batch: self._swap(batch, cancellation_rate), credit, self.maturity)

    def annuity(self, credit: CreditCurve, cancellation_rate: float) -> float:
        """The clean annuity, up to default or cancellation."""
        return value_on(lambda batch: self._swap(batch, cancellation_rate).premium, credit)

    def _swap(self, batch: CurveBatch, cancellation_rate: float) -> SwapLegs:
        """To the protection, cancellation is more discounting. To the coupons, it is another default."""
        check_number("the cancellation rate", cancellation_rate, 0, 10, "a decimal a year, such as 0.2")
        loss = 1 - (batch.recovery if self.recovery is None else self.recovery)
        protection = batch.plus(forward=cancellation_rate).legs(self.schedule).protection
        coupons = batch.plus(hazard=cancellation_rate).legs(self.schedule)
        return SwapLegs(loss * protection, coupons.annuity, coupons.rebate)
