"""Fixed rate bonds: yield, its risks, the Z-spread, and value on a credit curve (O'Kane 2008, 4.2)."""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cached_property

import numpy as np

from pricing.arrays import Floats
from pricing.bonds.defaultable import defaultable_values, spread_at
from pricing.bonds.limits import HIGHEST_RATE, LOWEST_RATE, check_price
from pricing.bonds.periods import Accrual, CouponDates
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_coupon, check_flag, check_number
from pricing.curves import DiscountCurve
from pricing.rates.floating_leg import nothing
from pricing.roots import solve


@dataclass(frozen=True, slots=True)
class YieldRisk:
    """Derivatives by the yield. `dv01` is the fall in price for 1 bp more, so it is positive."""

    price: float
    modified_duration: float
    convexity: float

    @property
    def dv01(self) -> float:
        return self.price * self.modified_duration * 1e-4


@dataclass(frozen=True)
class FixedBond:
    """A bullet bond. Each coupon is the annual `coupon` times its period's length under `accrual`."""

    coupon: float
    maturity: date
    frequency: int = 2
    accrual: Accrual = Accrual.THIRTY_360
    _: KW_ONLY
    first_accrual: date | None = None
    end_of_month: bool = False

    def __post_init__(self) -> None:
        check_coupon(self.coupon)
        _ = self.dates  # which checks the rest

    @cached_property
    def dates(self) -> CouponDates:
        options = self.maturity, self.frequency, self.accrual
        return CouponDates(*options, first_accrual=self.first_accrual, end_of_month=self.end_of_month)

    def accrued(self, settles: date) -> float:
        """The annual coupon times the years elapsed. Section 4.2.2 misprints it as a period's coupon."""
        return self.coupon * self.dates.after(settles)[0].elapsed

    def payments(self, settles: date) -> list[tuple[date, float]]:
        """The coupons after `settles`. The last has the principal too."""
        periods = self.dates.after(settles)
        return [(each.end, self.coupon * each.years + (each.end == self.maturity)) for each in periods]

    def price(self, yield_: float, settles: date) -> float:
        """At a yield that compounds with the coupons: equation 4.1, with a part period first."""
        return self.yield_risk(yield_, settles).price

    def yield_at(self, price: float, settles: date) -> float:
        check_price(price)
        failure = f"no yield gives the price {price:g}"
        return solve(lambda y: self.price(y, settles), price, LOWEST_RATE, HIGHEST_RATE, failure)

    def yield_risk(self, yield_: float, settles: date) -> YieldRisk:
        """Equations 4.2 and 4.3, as exact derivatives."""
        check_number("the yield", yield_, LOWEST_RATE, HIGHEST_RATE, "a decimal, such as 0.05 for 5%")
        years, amounts = self._flows(settles)
        growth = 1 + yield_ / self.frequency
        values = amounts * growth ** (-self.frequency * years)
        price = float(values.sum())
        duration = values @ years / growth / price
        convexity = values @ (years * (years + 1 / self.frequency)) / growth**2 / price
        return YieldRisk(price, float(duration), float(convexity))

    def price_on(
        self,
        rates: DiscountCurve,
        z_spread: float = 0.0,
        settles: date | None = None,
        *,
        continuous: bool = False,
    ) -> float:
        """At a spread over ACT/365F zero rates, compounded with the coupons or continuously (4.2.9)."""
        check_number(
            "the Z-spread", z_spread, LOWEST_RATE, HIGHEST_RATE, "a decimal, such as 0.01 for 100 bp"
        )
        check_flag("`continuous`", continuous)
        settles = settles or rates.today
        total, at_settlement = 0.0, rates.discount(settles)
        for day, amount in self.payments(settles):
            years, discount = (day - settles).days / 365, rates.discount(day) / at_settlement
            if continuous:
                total += amount * discount * math.exp(-z_spread * years)
            else:
                periods = self.frequency * years
                total += amount * (discount ** (-1 / periods) + z_spread / self.frequency) ** -periods
        return total

    def z_spread(
        self, price: float, rates: DiscountCurve, settles: date | None = None, *, continuous: bool = False
    ) -> float:
        check_price(price)

        def at(spread: float) -> float:
            return self.price_on(rates, spread, settles, continuous=continuous)

        return solve(at, price, LOWEST_RATE, HIGHEST_RATE, f"no Z-spread gives the price {price:g}")

    def values(self, batch: CurveBatch, spread: float = 0.0) -> Floats:
        """The full price today in each state. `spread`, continuous ACT/365F, discounts every flow further."""
        if batch.today >= self.maturity:
            return nothing(batch)
        days, amounts = zip(*self.payments(batch.today), strict=True)
        return defaultable_values(batch, days, np.array(amounts), spread)

    def value(self, credit: CreditCurve | DiscountCurve, *, spread: float = 0.0) -> float:
        """The full price today on the issuer's curve. A default pays the recovery on the face at once."""
        return value_on(lambda batch: self.values(batch, spread), credit)

    def risk(self, credit: CreditCurve | DiscountCurve, *, spread: float = 0.0) -> CurveRisk:
        """With the basis `spread` held."""
        return curve_risk(lambda batch: self.values(batch, spread), credit)

    def basis_spread(self, price: float, credit: CreditCurve | DiscountCurve) -> float:
        """The spread at which `value` is a full price: positive where the bond is cheap to its CDS curve."""
        check_price(price)
        return spread_at(price, lambda spread: self.value(credit, spread=spread), credit.today, self.maturity)

    def _flows(self, settles: date) -> tuple[Floats, Floats]:
        periods = self.dates.after(settles)
        years = np.cumsum([period.years - period.elapsed for period in periods])
        return years, np.array([amount for _, amount in self.payments(settles)])
