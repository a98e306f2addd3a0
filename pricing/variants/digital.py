"""A CDS whose default payment is fixed (O'Kane 2008, section 6.8)."""

from dataclasses import dataclass
from datetime import date

from pricing.cds.batch import CurveBatch
from pricing.checks import check_coupon, check_date, check_number
from pricing.dates import Schedule
from pricing.variants.legs import FixedCoupon, SwapLegs


@dataclass(frozen=True, slots=True)
class DigitalCds(FixedCoupon):
    """The standard contract, but a default pays `payout` of the notional, whatever is recovered.

    It breaks even at the standard par spread times payout / (1 - R): equation 6.6.
    """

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

    def _swap(self, batch: CurveBatch) -> SwapLegs:
        legs = batch.legs(self.schedule)
        return SwapLegs(self.payout * legs.protection, legs.annuity, legs.rebate)
