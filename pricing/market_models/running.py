"""The running CDS of Brigo's lecture on reduced form models: its three payoffs, and options on it.

With discount factors Z, survival Q and accruals a(i), both postponed payoffs pay the loss at the end of the
period of default, which is worth (1 - R) sum Z(i) (Q(i - 1) - Q(i)). They differ in that period's premium:

    postponed      none of it     annuity = sum a(i) Z(i) Q(i)
    postponed_2    all of it      annuity = sum a(i) Z(i) Q(i - 1)

Rates and default are independent.
"""

import math
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import count, takewhile
from typing import Protocol

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import as_choice, check_coupon, check_date, check_spread
from pricing.curves import DiscountCurve
from pricing.dates.tenor import add_months
from pricing.errors import PricingError
from pricing.options import OptionType
from pricing.options.black import black
from pricing.options.lognormal import check_forward, check_vol, implied_vol
from pricing.options.terms import Forward


class Payoff(StrEnum):
    """`EXACT` pays the loss and the accrued premium at the default. The others are Brigo's PR and PR2."""

    EXACT = "exact"
    POSTPONED = "postponed"
    POSTPONED_2 = "postponed_2"


class Curves(Protocol):
    """What a `CurveBatch` and an `IntensityCurve` share. The integrals are (states, times)."""

    @property
    def rates(self) -> DiscountCurve: ...

    @property
    def recovery(self) -> float: ...

    def interest(self, years: Floats) -> Floats: ...

    def exposure(self, years: Floats) -> Floats: ...


def one_state(curve: CreditCurve | Curves) -> Curves:
    curves = CurveBatch.of(curve) if isinstance(curve, CreditCurve) else curve
    if (states := len(curves.exposure(np.zeros(1)))) != 1:
        raise PricingError(f"the batch has {states} states: expected one curve")
    return curves


@dataclass(frozen=True, slots=True)
class RunningCds:
    """Protection from `start`, or from today, for a quarterly premium on ACT/360. An earlier default ends it.

    It is not the standard contract. Nothing accrues before the start, so the first period is short, and a
    maturity on a holiday moves to the next business day, as the coupon dates do.
    """

    maturity: date
    payoff: Payoff = Payoff.POSTPONED
    start: date | None = None

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        object.__setattr__(self, "payoff", as_choice("the payoff", Payoff, self.payoff))
        if self.start is not None:
            check_date("the start", self.start)
            if self.start >= self.maturity:
                raise PricingError(f"the CDS starts on {self.start}, not before maturity {self.maturity}")

    def dates(self, rates: DiscountCurve) -> list[date]:
        """The start, then each coupon date."""
        start = self.start or rates.today
        if start < rates.today or start >= self.maturity:
            raise PricingError(
                f"on {rates.today}, the CDS to {self.maturity} has matured or has begun: expected one whose "
                "whole life is ahead"
            )
        backwards = takewhile(start.__lt__, (add_months(self.maturity, -3 * back) for back in count()))
        return [start, *sorted(rates.cds_calendar.adjust(day) for day in backwards)]

    def legs(self, curves: Curves) -> tuple[Floats, Floats]:
        """(states,) each: today's value of the protection, and of a premium of one a year."""
        days = np.array([(day - curves.rates.today).days for day in self.dates(curves.rates)])
        discount, survival = np.exp(-curves.interest(days[1:] / 365)), np.exp(-curves.exposure(days / 365))
        paying = survival[:, :-1] if self.payoff is Payoff.POSTPONED_2 else survival[:, 1:]
        annuity = (discount * paying) @ np.diff(days) / 360
        if self.payoff is Payoff.EXACT:
            at_default, accrued = _paid_at_default(curves, days)
            return (1 - curves.recovery) * at_default, annuity + accrued
        return (1 - curves.recovery) * (discount * -np.diff(survival)).sum(axis=1), annuity

    def values(self, curves: Curves, coupon: float) -> Floats:
        """(states,): to the buyer of protection, per unit notional."""
        check_coupon(coupon)
        protection, annuity = self.legs(curves)
        return protection - coupon * annuity

    def forward(self, curve: CreditCurve | Curves) -> Forward:
        """The lecture's R(a, b), and its defaultable annuity."""
        protection, annuity = (float(leg[0]) for leg in self.legs(one_state(curve)))
        if not (annuity > 0 and math.isfinite(protection)):
            raise PricingError(f"no spread breaks even to {self.maturity}: the annuity is {annuity:g}")
        return Forward(protection / annuity, annuity)


@dataclass(frozen=True, slots=True)
class RunningOption:
    """The right to trade `cds` at `strike` on its start date, unless the name has defaulted.

    The forward rate is lognormal in the measure of the annuity, so the lecture's price is Black's.
    """

    option: OptionType
    cds: RunningCds
    strike: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "option", as_choice("the option", OptionType, self.option))
        check_spread("the strike", self.strike)
        if self.cds.start is None:
            raise PricingError("the CDS has no start: expected one, as the option expires on it")

    def values(self, curves: Curves, vol: float) -> Floats:
        """(states,): to the option's buyer, per unit notional."""
        check_vol(vol)
        assert self.cds.start
        protection, annuity = self.cds.legs(curves)
        years = curves.rates.years_to(self.cds.start)
        if years:
            check_forward(protection / annuity, self.cds.start, self.cds.maturity)
        return black(self.option, protection, self.strike * annuity, vol * math.sqrt(years))

    def price(self, curve: CreditCurve | Curves, vol: float) -> float:
        self.cds.forward(curve)  # which refuses a curve with no annuity
        return float(self.values(one_state(curve), vol)[0])

    def implied_vol(self, price: float, curve: CreditCurve | Curves) -> float:
        self.cds.forward(curve)  # which refuses a curve with no annuity
        curves = one_state(curve)
        return implied_vol(lambda vol: float(self.values(curves, vol)[0]), price)


def _paid_at_default(curves: Curves, coupon_days: Ints) -> tuple[Floats, Floats]:
    """The value of one unit and of the accrual, paid at a default. Each day's defaults come at its noon."""
    days = np.arange(coupon_days[0], coupon_days[-1] + 1)
    noons = days[:-1] + 0.5
    defaults = -np.diff(np.exp(-curves.exposure(days / 365))) * np.exp(-curves.interest(noons / 365))
    elapsed = noons - coupon_days[np.searchsorted(coupon_days, noons) - 1]
    return defaults.sum(axis=1), defaults @ elapsed / 360
