"""Floating rate notes: the par floater spread and the discount margin (O'Kane 2008, section 4.3)."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cached_property

import numpy as np

from pricing.arrays import Floats
from pricing.bonds.defaultable import defaultable_values, spread_at
from pricing.bonds.limits import HIGHEST_RATE, LOWEST_RATE, check_price
from pricing.bonds.periods import Accrual, CouponDates, Period
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_number
from pricing.curves import DiscountCurve
from pricing.rates.floating_leg import floating_interest, forward_rate, nothing
from pricing.roots import solve


@dataclass(frozen=True)
class FloatingNote:
    """It pays a rate that is set as each period begins, plus its quoted `margin`, with no floor.

    `fixing` is the rate that was set for the running period. On a coupon date it may be left to the curve.
    """

    margin: float
    maturity: date
    frequency: int = 4
    accrual: Accrual = Accrual.ACT_360
    _: KW_ONLY
    first_accrual: date | None = None

    def __post_init__(self) -> None:
        _check_rate("the margin", self.margin)
        _ = self.dates  # which checks the rest

    @cached_property
    def dates(self) -> CouponDates:
        return CouponDates(self.maturity, self.frequency, self.accrual, first_accrual=self.first_accrual)

    def accrued(self, settles: date, fixing: float) -> float:
        _check_rate("the fixing", fixing)
        return (fixing + self.margin) * self.dates.after(settles)[0].elapsed

    def payments(self, rates: DiscountCurve, fixing: float | None = None) -> list[tuple[date, float]]:
        """At the curve's forward rates. The last has the principal too."""
        days, amounts = self._flows(CurveBatch.of(rates), fixing)
        return list(zip(days, amounts[0].tolist(), strict=True))

    def forward(self, rates: DiscountCurve, period: Period) -> float:
        """The rate, before the margin, that `rates` sets for one of the periods of `dates`."""
        return forward_rate(rates, period.start, period.end, period.years)

    def price_on(self, rates: DiscountCurve, spread: float, fixing: float | None = None) -> float:
        """Discounted period by period at the forward rate plus a par floater spread (section 4.3.2)."""
        _check_rate("the spread", spread, HIGHEST_RATE)
        periods = self.dates.after(rates.today)
        amounts = [amount for _, amount in self.payments(rates, fixing)]
        return _discounted(periods, amounts, [forward + spread for forward in _forwards(rates, periods)])

    def par_floater_spread(self, price: float, rates: DiscountCurve, fixing: float | None = None) -> float:
        """The margin at which a note of this maturity would be worth par."""
        check_price(price)
        failure = f"no par floater spread gives the price {price:g}"
        return solve(lambda s: self.price_on(rates, s, fixing), price, LOWEST_RATE, HIGHEST_RATE, failure)

    def discount_margin(
        self, price: float, settles: date, *, fixing: float, stub: float, rate: float
    ) -> float:
        """With no curve (4.3.4): `stub` is the rate to the next coupon, and `rate` serves for the rest."""
        check_price(price)
        for what, value in (("the fixing", fixing), ("the stub rate", stub), ("the rate", rate)):
            _check_rate(what, value)
        first, *later = periods = self.dates.after(settles)
        amounts = [
            (fixing + self.margin) * first.years,
            *((rate + self.margin) * each.years for each in later),
        ]
        amounts[-1] += 1

        def at(margin: float) -> float:
            return _discounted(periods, amounts, [stub + margin, *[rate + margin] * len(later)])

        return solve(at, price, LOWEST_RATE, HIGHEST_RATE, f"no discount margin gives the price {price:g}")

    def values(self, batch: CurveBatch, fixing: float | None = None, spread: float = 0.0) -> Floats:
        """The full price today in each state. `spread` discounts every flow further, and moves no coupon."""
        if batch.today >= self.maturity:
            return nothing(batch)
        return defaultable_values(batch, *self._flows(batch, fixing), spread)

    def value(
        self, credit: CreditCurve | DiscountCurve, fixing: float | None = None, *, spread: float = 0.0
    ) -> float:
        """The full price today on the issuer's curve."""
        return value_on(lambda batch: self.values(batch, fixing, spread), credit)

    def risk(
        self, credit: CreditCurve | DiscountCurve, fixing: float | None = None, *, spread: float = 0.0
    ) -> CurveRisk:
        """With the fixing and the basis `spread` held."""
        return curve_risk(lambda batch: self.values(batch, fixing, spread), credit)

    def basis_spread(
        self, price: float, credit: CreditCurve | DiscountCurve, fixing: float | None = None
    ) -> float:
        """The spread at which `value` is a full price: positive where the note is cheap to its CDS curve."""
        check_price(price)
        return spread_at(price, lambda by: self.value(credit, fixing, spread=by), credit.today, self.maturity)

    def _flows(self, batch: CurveBatch, fixing: float | None) -> tuple[list[date], Floats]:
        """The payment dates, and the amounts (states, dates)."""
        periods = self.dates.after(batch.today)
        return [period.end for period in periods], floating_amounts(batch, periods, self.margin, fixing)


def floating_amounts(
    batch: CurveBatch, periods: Sequence[Period], margin: float, fixing: float | None
) -> Floats:
    """(states, periods): each one's coupon. The last has the principal too."""
    amounts = floating_interest(batch, [period[:3] for period in periods], fixing)
    amounts += margin * np.array([period.years for period in periods])
    amounts[:, -1] += 1
    return amounts


def _forwards(rates: DiscountCurve, periods: Sequence[Period]) -> list[float]:
    """Simple rates over what is left of each period. Under 30/360, a last day may count for nothing."""
    return [
        (rates.discount(max(start, rates.today)) / rates.discount(end) - 1) / (years - elapsed)
        if years > elapsed
        else 0.0
        for start, end, years, elapsed in periods
    ]


def _discounted(periods: Sequence[Period], amounts: Sequence[float], rates: Sequence[float]) -> float:
    value = 0.0
    for period, amount, rate in reversed(list(zip(periods, amounts, rates, strict=True))):
        value = (value + amount) / (1 + (period.years - period.elapsed) * rate)
    return value


def _check_rate(what: str, value: float, highest: float = 1.0) -> None:
    check_number(what, value, LOWEST_RATE, highest, "a decimal, such as 0.0075 for 75 bp")
