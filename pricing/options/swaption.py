"""European options on a single-name CDS (O'Kane 2008, section 9.3).

The forward spread F is lognormal under the measure of the forward risky annuity A, so that

    value = A black(F, strike, vol sqrt(t)) + (1 - R) Z(t) (1 - Q(t))

The second term, the front-end protection, belongs only to a payer that does not knock out.
"""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import as_choice, check_date, check_number
from pricing.dates import Schedule
from pricing.errors import PricingError
from pricing.options.black import OptionType, black
from pricing.options.lognormal import HIGHEST_VOL, check_forward, check_vol
from pricing.roots import solve

_VOL_POINT = 0.01
_PRICE_ROUNDING = 1e-15


class Forward(NamedTuple):
    """The underlying's par spread, and today's value of its clean annuity. An earlier default ends both."""

    spread: float
    annuity: float


class Greeks(NamedTuple):
    """`delta` is the protection, bought today at the strike to the same maturity, that has the same `cs01`.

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
        check_date("the expiry", self.expiry)
        check_date("the maturity", self.maturity)
        check_number("the strike", self.strike, 0, 10, "a decimal, such as 0.01 for 100 bp")
        if not isinstance(self.knockout, bool | np.bool_):
            raise PricingError(f"knockout is {self.knockout!r}: expected True or False")
        if self.expiry >= self.maturity:
            raise PricingError(f"the option expires on {self.expiry}, not before maturity {self.maturity}")

    @property
    def schedule(self) -> Schedule:
        """Of the underlying."""
        return Schedule(self.maturity)

    def on_default(self, batch: CurveBatch) -> Floats:
        """(states,): the value just after a default now."""
        self._check_live(batch.today)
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
        self._check_live(batch.today)
        legs = batch.legs(self.schedule, self.expiry)
        return (1 - batch.recovery) * legs.protection / legs.annuity, legs.annuity

    def _check_live(self, today: date) -> None:
        if today > self.expiry:
            raise PricingError(f"the option expired on {self.expiry}, so it has no value on {today}")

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


@dataclass(frozen=True, slots=True)
class Swaption(SwaptionTerms):
    """The option under Black's model. `SwaptionTerms` sets out the contract."""

    def values(self, batch: CurveBatch, vol: float) -> Floats:
        """(states,). On the expiry date this is the intrinsic value, and after it there is none."""
        check_vol(vol)
        spread, annuity = self._forwards(batch)
        years = batch.rates.years_to(self.expiry)
        if years:
            check_forward(spread, self.expiry, self.maturity)
        knockout = annuity * black(self.option, spread, self.strike, vol * math.sqrt(years))
        return np.asarray(knockout + self._front_end(batch))

    def price(self, credit: CreditCurve, vol: float) -> float:
        return value_on(lambda batch: self.values(batch, vol), credit)

    def risk(self, credit: CreditCurve, vol: float) -> CurveRisk:
        """With the volatility held."""
        return curve_risk(lambda batch: self.values(batch, vol), credit)

    def greeks(self, credit: CreditCurve, vol: float) -> Greeks:
        return Greeks(self._delta(self.risk(credit, vol), credit), self.vega(credit, vol))

    def vega(self, credit: CreditCurve, vol: float) -> float:
        """As in `greeks`."""
        check_vol(vol)
        spread, annuity = self.forward(credit)
        root_years = math.sqrt(credit.rates.years_to(self.expiry))
        deviation = vol * root_years
        if min(spread, self.strike) <= 0 or (not deviation and spread != self.strike):
            return 0.0
        upper = math.log(spread / self.strike) / deviation + deviation / 2 if deviation else 0.0
        density = math.exp(-upper * upper / 2) / math.sqrt(2 * math.pi)
        return annuity * spread * root_years * density * _VOL_POINT

    def implied_vol(self, price: float, credit: CreditCurve) -> float:
        """The volatility at which the option is worth `price`, front-end protection included."""
        check_number("the price", price)
        least, most = self.price(credit, 0.0), self.price(credit, HIGHEST_VOL)
        if most - least <= _PRICE_ROUNDING:
            raise PricingError(f"the option is worth {least:g} at every volatility, so a price implies none")
        if abs(price - least) <= _PRICE_ROUNDING:
            return 0.0
        failure = f"no volatility gives the price {price:g}: expected one from {least:g} to {most:g}"
        return solve(lambda vol: self.price(credit, vol), price, 0.0, HIGHEST_VOL, failure)
