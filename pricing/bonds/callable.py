"""Floating rate notes that the issuer may redeem at par on one date (Brigo, Reduced form models).

From the call date on, the note is worth par plus A (margin - F). A is its risky annuity, and F, the margin
at which it would be worth par, is the rate of a forward CDS that covers what the note loses in a default.
So the issuer holds a receiver option on that CDS, which a default knocks out:

    call = A black(receiver, F, strike, vol sqrt(t))

F comes from the note's own flows, not from the standard CDS, so that the call at no volatility is exactly
what the note to maturity is worth above the note to the call date. A basis spread is taken to be certain: it
lowers the strike from the margin, and F remains the part that is lognormal.
"""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.bonds.defaultable import defaultable_values, spread_at
from pricing.bonds.floating import FloatingNote, floating_amounts
from pricing.bonds.limits import check_price
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_date, check_flag, check_kind
from pricing.errors import PricingError
from pricing.options.black import OptionType, black
from pricing.options.lognormal import check_forward, check_vol
from pricing.rates.floating_leg import nothing

_TIGHTER = [-0.005 * 2**n for n in range(7)]


class EquivalentOption(NamedTuple):
    """The issuer's receiver option: the forward CDS rate, today's value of its annuity, and the strike.

    The strike is the margin less the basis, so it can be negative. The call is then worth nothing.
    """

    spread: float
    annuity: float
    strike: float


@dataclass(frozen=True)
class CallableFloater:
    """Values are per unit of face. `fixing` and the basis `spread` mean what they do for the `note`.

    After `call_date` it is the plain note: whether it was called is for the caller to remember.
    With `is_called`, the issuer has given notice, and redeems it whatever it is worth.
    """

    note: FloatingNote
    call_date: date
    _: KW_ONLY
    is_called: bool = False

    def __post_init__(self) -> None:
        check_kind("the note", self.note, FloatingNote)
        check_flag("`is_called`", self.is_called)
        check_date("the call date", self.call_date)
        if not (self.note.first_accrual or date.min) < self.call_date < self.note.maturity:
            raise PricingError(
                f"the call date is {self.call_date}: expected a coupon date before the maturity, "
                f"{self.note.maturity}"
            )
        start, end, *_ = self.note.dates.after(self.call_date)[0]
        if start != self.call_date:
            raise PricingError(
                f"the call date is {self.call_date}: expected a coupon date, but it is within the period "
                f"from {start} to {end}"
            )

    def call_values(
        self, batch: CurveBatch, vol: float, fixing: float | None = None, spread: float = 0.0
    ) -> Floats:
        """(states,): the issuer's right. On the call date it is the intrinsic value, and later nothing.

        The fixing counts only on the call date, when it is that of the period which a call cancels.
        """
        check_vol(vol)
        if batch.today > self.call_date:
            return nothing(batch)
        premium, annuity = self._above_par(batch, fixing, spread)
        if self.is_called:
            return premium
        if batch.today == self.call_date or not vol:
            return np.maximum(premium, 0.0)
        forward = self._forwards(batch)
        check_forward(forward, self.call_date, self.note.maturity)
        deviation = vol * math.sqrt(batch.rates.years_to(self.call_date))
        # The annuity goes inside, since a vast basis spread leaves none to divide by.
        return black(OptionType.RECEIVER, annuity * forward, annuity * forward + premium, deviation)

    def values(
        self, batch: CurveBatch, vol: float, fixing: float | None = None, spread: float = 0.0
    ) -> Floats:
        """(states,): the holder's full price, which is the note's less the call."""
        note, call = self.note.values(batch, fixing, spread), self.call_values(batch, vol, fixing, spread)
        if (call > np.maximum(note, 0)).any():
            raise PricingError(
                f"at a basis spread of {spread:g} and a volatility of {vol:g} the call is worth more than "
                "the note: expected a spread nearer to the CDS curve"
            )
        return note - call

    def value(
        self, credit: CreditCurve, vol: float, fixing: float | None = None, *, spread: float = 0.0
    ) -> float:
        return value_on(lambda batch: self.values(batch, vol, fixing, spread), credit)

    def risk(
        self, credit: CreditCurve, vol: float, fixing: float | None = None, *, spread: float = 0.0
    ) -> CurveRisk:
        """With the volatility, the fixing and the basis `spread` held."""
        return curve_risk(lambda batch: self.values(batch, vol, fixing, spread), credit)

    def basis_spread(
        self, price: float, credit: CreditCurve, vol: float, fixing: float | None = None
    ) -> float:
        """The option-adjusted spread over the CDS curve, at which `price` is the full price."""
        check_price(price)
        if credit.today == self.call_date and price == 1:
            # Every tighter spread gives par as well. At this one the issuer is indifferent.
            return self.note.basis_spread(price, credit, fixing)

        def at(spread: float) -> float:
            return self.value(credit, vol, fixing, spread=spread)

        # Far below zero the price turns down again, as the model breaks, so the search stops short of that.
        low = next((spread for spread in _TIGHTER if at(spread) > price), -math.inf)
        return spread_at(price, lambda by: at(max(by, low)), credit.today, self.note.maturity)

    def forward(self, credit: CreditCurve, *, spread: float = 0.0) -> EquivalentOption:
        """The volatility to use is that of a CDS option at this strike, expiring on the call date."""
        if credit.today > self.call_date:
            raise PricingError(f"the call lapsed on {self.call_date}: it has no forward on {credit.today}")
        forward = value_on(self._forwards, credit)
        annuity = value_on(lambda batch: self._above_par(batch, None, spread)[1], credit)
        gap = value_on(lambda batch: np.divide(*self._above_par(batch, None, spread)), credit)
        return EquivalentOption(forward, annuity, forward + gap)

    def called(self, credit: CreditCurve, fixing: float | None = None, *, spread: float = 0.0) -> bool:
        """Whether the note, left to run, is worth more than par once the day's coupon is paid."""
        if credit.today != self.call_date:
            raise PricingError(
                f"the curve is of {credit.today}: expected one of the call date, {self.call_date}"
            )
        return self.note.value(credit, fixing, spread=spread) > 1

    def _forwards(self, batch: CurveBatch) -> Floats:
        premium, annuity = self._above_par(batch, None, 0.0)
        return self.note.margin - premium / annuity

    def _above_par(self, batch: CurveBatch, fixing: float | None, spread: float) -> tuple[Floats, Floats]:
        """Today's value of the flows after the call date less that of par on it, and their annuity."""
        periods = self.note.dates.after(self.call_date)
        days, years = [period.end for period in periods], np.array([period.years for period in periods])
        amounts = floating_amounts(batch, periods, self.note.margin, fixing)
        # Both hold the recovery on a default before the call date, which cancels.
        kept = defaultable_values(batch, days, amounts, spread)
        wider = batch.plus(forward=spread)
        par = wider.discount([self.call_date]) * wider.survival([self.call_date])
        redeemed = par[:, 0] + batch.recovery * wider.paid_at_default(self.call_date)
        return kept - redeemed, (wider.discount(days) * wider.survival(days)) @ years
