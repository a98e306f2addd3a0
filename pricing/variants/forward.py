"""A CDS that starts later (O'Kane 2008, section 9.2)."""

from dataclasses import dataclass
from datetime import date, timedelta

from pricing.cds.batch import CurveBatch
from pricing.checks import check_coupon, check_date
from pricing.dates import Schedule
from pricing.variants.legs import FixedCoupon, SwapLegs


@dataclass(frozen=True, slots=True)
class ForwardCds(FixedCoupon):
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

    def _swap(self, batch: CurveBatch) -> SwapLegs:
        legs = batch.legs(self.schedule, max(batch.today, self.start - timedelta(1)))
        return SwapLegs((1 - batch.recovery) * legs.protection, legs.annuity, legs.rebate)
