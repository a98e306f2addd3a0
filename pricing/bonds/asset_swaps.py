"""Par and market asset swaps (O'Kane 2008, sections 4.4 and 4.5)."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.bonds.fixed import FixedBond
from pricing.bonds.limits import check_price
from pricing.bonds.periods import Accrual, CouponDates
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_date, check_number, check_positive
from pricing.curves import DiscountCurve
from pricing.dates import DayCount
from pricing.rates.floating_leg import check_fixing, floating_interest, forward_rate, nothing, running_fixing


@dataclass(frozen=True, slots=True)
class AssetSwap:
    """Per unit of face, at settlement. `riskless_price` is the bond's on the curve alone (equation 4.6).

    `annuity` is the value of one unit a year on the floating leg, which no default stops.
    """

    price: float
    riskless_price: float
    annuity: float

    @property
    def par_spread(self) -> float:
        """The buyer pays par, and the floating leg is on the face."""
        return (self.riskless_price - self.price) / self.annuity

    @property
    def market_spread(self) -> float:
        """The buyer pays the price, and the floating leg is on that amount."""
        return self.par_spread / self.price

    def mtm(self, spread: float) -> float:
        """What the buyer of a par asset swap at `spread` would gain by selling one now (section 4.4.3)."""
        check_number("the spread", spread, -1, 10, "a decimal, such as 0.03 for 300 bp")
        return (spread - self.par_spread) * self.annuity


def asset_swap(
    bond: FixedBond,
    price: float,
    rates: DiscountCurve,
    settles: date | None = None,
    *,
    frequency: int = 4,
    accrual: Accrual = Accrual.ACT_360,
) -> AssetSwap:
    """Every coupon is paid away in full. The floating leg starts at settlement, with a short period."""
    check_price(price)
    settles = settles or rates.today
    riskless = bond.price_on(rates, 0.0, settles, continuous=True)
    floating = CouponDates(bond.maturity, frequency, accrual, first_accrual=settles).after(settles)
    annuity = sum(period.years * rates.discount(period.end) for period in floating) / rates.discount(settles)
    return AssetSwap(price, riskless, annuity)


class FloatingPeriod(NamedTuple):
    start: date
    end: date
    years: float


@dataclass(frozen=True)
class AssetSwapLegs:
    """The swap in an asset swap, per unit of the bond's face and from the buyer's side. No default stops it.

    It pays every coupon after `start` in full, and receives a quarterly ACT/360 rate plus `spread` on
    `notional_ratio` times the face. That ratio is 1 in a par asset swap. In a market one it is the full price
    at the start, and the buyer receives the ratio less 1 at maturity.

    `fixing` is the rate set for the running floating period. Up to its first day it may be left to the curve.
    """

    bond: FixedBond
    start: date
    spread: float
    notional_ratio: float = 1.0

    def __post_init__(self) -> None:
        check_date("the start", self.start)
        check_number("the spread", self.spread, -1, 10, "a decimal, such as 0.03 for 300 bp")
        expected = "1, or a full price such as 0.985"
        check_positive("the notional ratio", self.notional_ratio, 10, expected)
        _ = self.coupons  # which checks the start against the bond's life

    @cached_property
    def periods(self) -> list[FloatingPeriod]:
        """Of the floating leg. They count back from the maturity, so any short one comes first."""
        dates = CouponDates(self.bond.maturity, 4, Accrual.ACT_360, first_accrual=self.start)
        return [FloatingPeriod(*period[:3]) for period in dates.after(self.start)]

    @cached_property
    def coupons(self) -> list[tuple[date, float]]:
        """The dates and amounts of the bond's coupons that the buyer pays away."""
        return [(each.end, self.bond.coupon * each.years) for each in self.bond.dates.after(self.start)]

    def forward(self, rates: DiscountCurve, period: FloatingPeriod) -> float:
        """The rate, before the spread, that `rates` sets for a period."""
        return forward_rate(rates, period.start, period.end, period.years)

    def payment(self, period: FloatingPeriod, fixing: float) -> float:
        """What the buyer receives at a floating period's end. The last has the final exchange too."""
        check_fixing(fixing)
        exchange = (self.notional_ratio - 1) * (period.end == self.bond.maturity)
        return self.notional_ratio * (fixing + self.spread) * period.years + exchange

    def accrued(self, today: date, fixing: float | None = None) -> float:
        """The floating interest earned, less all of the bond's accrued interest."""
        check_date("the valuation date", today)
        if not self.start <= today < self.bond.maturity:
            return 0.0
        start = next(period.start for period in self.periods if today < period.end)
        rate = running_fixing(start, today, fixing) or 0.0
        earned = self.notional_ratio * (rate + self.spread) * DayCount.ACT_360.fraction(start, today)
        return earned - self.bond.accrued(today)

    def values(self, batch: CurveBatch, fixing: float | None = None) -> Floats:
        """The full value today in each state."""
        periods = [period for period in self.periods if period.end > batch.today]
        if not periods:
            return nothing(batch)
        _, ends, years = zip(*periods, strict=True)
        interest = floating_interest(batch, periods, fixing) + self.spread * np.array(years)
        received = self.notional_ratio * interest
        received[:, -1] += self.notional_ratio - 1
        days, paid = zip(*(coupon for coupon in self.coupons if coupon[0] > batch.today), strict=True)
        net = (received * batch.discount(ends)).sum(axis=1) - (batch.discount(days) * paid).sum(axis=1)
        return np.asarray(net + nothing(batch))

    def price(self, curve: CreditCurve | DiscountCurve, fixing: float | None = None) -> float:
        return value_on(lambda batch: self.values(batch, fixing), curve)

    def risk(self, curve: CreditCurve | DiscountCurve, fixing: float | None = None) -> CurveRisk:
        return curve_risk(lambda batch: self.values(batch, fixing), curve)
