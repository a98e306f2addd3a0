"""Options on a single-name CDS under CIR++ and JCIR++ (Rutkowski 2009; Brigo and El-Bachir 2006, eq. 28).

    value = Z(t) E[exp(-integral of the intensity up to t) max(value of the CDS at t, 0)]

Interest rates are deterministic. `decomposition` makes this a sum of chances, which `level_law` gives.
"""

from dataclasses import dataclass

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import check_kind
from pricing.intensity.cir import Cir
from pricing.options.decomposition import SurvivalClaims, option_values
from pricing.options.level_law import LevelLaw
from pricing.options.swaption import Swaption
from pricing.options.terms import Greeks, SwaptionTerms, check_unexpired

LEAST_TIME_VALUE = 1e-13  # below this, rounding would decide the implied volatility


@dataclass(frozen=True, slots=True)
class IntensitySwaption(SwaptionTerms):
    """The option where the intensity is `process`, plus the shift that fits the credit curve.

    `SwaptionTerms` sets out the contract.
    """

    @classmethod
    def of(cls, terms: SwaptionTerms) -> "IntensitySwaption":
        return cls(terms.option, terms.expiry, terms.maturity, terms.strike, knockout=terms.knockout)

    @property
    def black(self) -> Swaption:
        """The same contract under Black's model."""
        return Swaption(self.option, self.expiry, self.maturity, self.strike, knockout=self.knockout)

    def values(self, batch: CurveBatch, process: Cir) -> Floats:
        """(states,), each with its own shift. On the expiry date this is the intrinsic value."""
        check_unexpired(self.expiry, batch.today)
        check_kind("the process", process, Cir)
        claims = SurvivalClaims.of(batch, self.schedule, self.expiry)
        law = LevelLaw.of(process, batch.rates.years_to(self.expiry))
        exercised = self.option.sign * claims.to_buyer(self.strike)
        return option_values(exercised, claims.years, law) + self._front_end(batch)

    def price(self, credit: CreditCurve, process: Cir) -> float:
        return value_on(lambda batch: self.values(batch, process), credit)

    def risk(self, credit: CreditCurve, process: Cir) -> CurveRisk:
        """With the process held, so that the shift takes up each move of the curve."""
        return curve_risk(lambda batch: self.values(batch, process), credit)

    def implied_vol(self, credit: CreditCurve, process: Cir) -> float:
        """Black's volatility for the same price. It is zero where the option has no time value."""
        price, black = self.price(credit, process), self.black
        if price - black.price(credit, 0.0) < LEAST_TIME_VALUE:
            return 0.0
        return black.implied_vol(price, credit)

    def greeks(self, credit: CreditCurve, process: Cir) -> Greeks:
        """`vega` is per point of `implied_vol`. Whichever parameter moves that, it is Black's vega there."""
        vega = self.black.vega(credit, self.implied_vol(credit, process))
        return Greeks(self._delta(self.risk(credit, process), credit), vega)
