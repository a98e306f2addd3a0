"""European options on a single-name CDS (O'Kane 2008, section 9.3).

The forward spread F is lognormal under the measure of the forward risky annuity A, so that

    value = A black(F, strike, vol sqrt(t)) + (1 - R) Z(t) (1 - Q(t))

The second term, the front-end protection, belongs only to a payer that does not knock out.
"""

import math
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.options.black import black
from pricing.options.lognormal import VOL_POINT, check_forward, check_vol, implied_vol
from pricing.options.terms import Greeks, SwaptionTerms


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
        return annuity * spread * root_years * density * VOL_POINT

    def implied_vol(self, price: float, credit: CreditCurve) -> float:
        """The volatility at which the option is worth `price`, front-end protection included."""
        return implied_vol(lambda vol: self.price(credit, vol), price)
