"""The contract of an option on a CDS, whatever its model (O'Kane 2008, section 9.3)."""

from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import as_choice, check_date, check_flag, check_spread
from pricing.dates import Schedule
from pricing.errors import PricingError
from pricing.options.black import OptionType


class Forward(NamedTuple):
    """The underlying's par spread, and today's value of its clean annuity. An earlier default ends both."""

    spread: float
    annuity: float


class Greeks(NamedTuple):
    """`delta` is the protection, bought today on the underlying's terms, that has the same `cs01`.

    `vega` is the derivative by the volatility, times one point.
    """

    delta: float
    vega: float


@dataclass(frozen=True, slots=True)
class SwaptionTerms:
    """The right to trade the standard CDS on `expiry`, with `strike` as its coupon and no clean upfront.

    Values are the option buyer's, per unit notional. A default by `expiry` ends the option. Without
    `knockout`, a payer then receives the loss on `expiry`.
    """

    option: OptionType
    expiry: date
    maturity: date
    strike: float
    _: KW_ONLY
    knockout: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "option", as_choice("the option", OptionType, self.option))
        check_expiry(self.expiry, self.maturity)
        check_spread("the strike", self.strike)
        check_flag("`knockout`", self.knockout)

    @property
    def schedule(self) -> Schedule:
        """Of the underlying."""
        return Schedule(self.maturity)

    def on_default(self, batch: CurveBatch) -> Floats:
        """(states,): the value just after a default now."""
        check_unexpired(self.expiry, batch.today)
        if self.knockout or self.option is OptionType.RECEIVER:
            return np.zeros(len(batch))
        return (1 - batch.recovery) * batch.discount([self.expiry])[:, 0]

    def forward(self, credit: CreditCurve) -> Forward:
        return Forward(
            value_on(lambda batch: self._forwards(batch)[0], credit),
            value_on(lambda batch: self._forwards(batch)[1], credit),
        )

    def exercise_value(self, credit: CreditCurve) -> float:
        """The clean value of the CDS that exercise gives: negative where the option lapses."""
        if credit.today != self.expiry:
            raise PricingError(f"the curve is of {credit.today}: expected one of the expiry, {self.expiry}")
        spread, annuity = self.forward(credit)
        return self.option.sign * (spread - self.strike) * annuity

    def _forwards(self, batch: CurveBatch) -> tuple[Floats, Floats]:
        check_unexpired(self.expiry, batch.today)
        legs = batch.legs(self.schedule, self.expiry)
        return (1 - batch.recovery) * legs.protection / legs.annuity, legs.annuity

    def _front_end(self, batch: CurveBatch) -> Floats:
        return np.asarray((1 - batch.survival([self.expiry])[:, 0]) * self.on_default(batch))

    def _delta(self, risk: CurveRisk, credit: CreditCurve) -> float:
        def underlying(batch: CurveBatch) -> Floats:
            legs = batch.legs(self.schedule)
            return (1 - batch.recovery) * legs.protection - self.strike * legs.annuity

        unit = curve_risk(underlying, credit).cs01
        if not unit:
            raise PricingError(f"the CDS to {self.maturity} has no cs01 on {credit}, so there is no delta")
        return risk.cs01 / unit


def check_expiry(expiry: date, maturity: date) -> None:
    check_date("the expiry", expiry)
    check_date("the maturity", maturity)
    if expiry >= maturity:
        raise PricingError(f"the option expires on {expiry}, not before maturity {maturity}")


def check_unexpired(expiry: date, today: date) -> None:
    if today > expiry:
        raise PricingError(f"the option expired on {expiry}, so it has no value on {today}")
