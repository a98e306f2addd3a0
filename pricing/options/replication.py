"""The hedge of a CIR++ swaption in its forward CDS and that contract's annuity (Rutkowski 2009).

With C, S and A the values of the three before a default, and y the level of the process:

    forwards = d(C / A) / dy  /  d(S / A) / dy            annuities = (C - forwards S) / A

This is his xi / (kappa sigma), with nu sqrt(y) cancelled from both. A default makes all three worthless, so
it needs no hedge of its own.
"""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import check_date
from pricing.errors import PricingError
from pricing.intensity.cir import Cir
from pricing.options.decomposition import ExerciseRegion, SurvivalClaims
from pricing.options.level_law import LevelLaw
from pricing.options.terms import SwaptionTerms


class Hedge(NamedTuple):
    """`forwards` of protection bought at the strike, and `annuities`, replicate the option.

    `option`, `forward` and `annuity` are the values of one of each, on the day of the hedge.
    """

    forwards: float
    annuities: float
    option: float
    forward: float
    annuity: float


@dataclass(frozen=True, eq=False)
class Replication:
    """The strategy for one unit of `swaption`, with the shift that fits `process` to `credit` today."""

    swaption: SwaptionTerms
    credit: CreditCurve
    process: Cir

    def __post_init__(self) -> None:
        if self.process.jumps:
            raise PricingError("the process jumps, which two instruments cannot hedge: expected a diffusion")
        if self.swaption.on_default(self._batch).any():
            raise PricingError("the payer does not knock out: hedge its front-end protection apart from it")

    def hedge(self, day: date | None = None, level: float | None = None) -> Hedge:
        """Today's, or that on a later `day` when the name is alive and the process stands at `level`."""
        today, expiry = self.credit.today, self.swaption.expiry
        day = day or today
        check_date("the day", day)
        if not today <= day <= expiry:
            raise PricingError(f"the day is {day}: expected one from {today} to the expiry, {expiry}")
        if level is None and day > today:
            raise PricingError(f"expected the level of the process on {day}")
        process = self.process if level is None else replace(self.process, y0=level)
        law = LevelLaw.of(process, (expiry - day).days / 365)
        claims = self._claims_on(day, process)
        to_buyer, annuities = claims.to_buyer(self.swaption.strike)[0], claims.annuity[0]
        exercised, tilts = self.swaption.option.sign * to_buyer, self._region.tilts
        option = exercised @ self._region.chances(law)[0]

        # Slopes by y leave out what the ratios cancel: survival to expiry, and the share of y carried there.
        # That of an expectation is the expected slope, with two more degrees of freedom.
        steeper = replace(law, pulled=law.pulled + law.scale)
        by_level = -tilts / (1 + law.scale * tilts)
        option_slope = (exercised * by_level) @ self._region.chances(steeper)[0]
        forward, annuity, annuity_slope = to_buyer.sum(), annuities.sum(), annuities @ by_level
        spread_slope = to_buyer @ by_level * annuity - forward * annuity_slope
        if not (annuity > 0 and spread_slope):
            raise PricingError(f"the forward spread does not move with the intensity on {self.credit}")
        forwards = (option_slope * annuity - option * annuity_slope) / spread_slope
        units = forwards, (option - forwards * forward) / annuity
        return Hedge(*(float(each) + 0.0 for each in (*units, option, forward, annuity)))

    @cached_property
    def _batch(self) -> CurveBatch:
        return CurveBatch.of(self.credit)

    @cached_property
    def _claims(self) -> SurvivalClaims:
        return SurvivalClaims.of(self._batch, self.swaption.schedule, self.swaption.expiry)

    @cached_property
    def _region(self) -> ExerciseRegion:
        """The shift is fixed, so this stays the same as the process moves."""
        law = LevelLaw.of(self.process, self.credit.rates.years_to(self.swaption.expiry))
        exercised = self.swaption.option.sign * self._claims.to_buyer(self.swaption.strike)
        return ExerciseRegion.of(exercised, self._claims.years, law)

    def _claims_on(self, day: date, then: Cir) -> SurvivalClaims:
        """Valued on `day`, from where the process restarts as `then`."""
        rates, claims = self.credit.rates, self._claims
        now, ends = rates.years_to(day), rates.years_to(self.swaption.expiry) + claims.years
        expected = self.process.log_survival(ends) - self.process.log_survival(now)
        growth = np.exp(then.log_survival(ends - now) - expected)
        growth /= rates.discount(day) * self.credit.survival(day)
        return SurvivalClaims(claims.years, claims.protection * growth, claims.annuity * growth)
