"""A CDS whose coupon is reset each quarter to a par spread (O'Kane 2008, section 9.4)."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import as_choice, check_between, check_date, check_number, check_positive, check_spread
from pricing.dates import Schedule, Tenor, step_in_date
from pricing.dates.tenor import add_months, as_tenor
from pricing.errors import PricingError
from pricing.options.lognormal import check_vol
from pricing.variants.convexity import ConvexityModel, Reset, Resets
from pricing.variants.legs import SwapLegs, breakeven


@dataclass(frozen=True, slots=True)
class ConstantMaturityCds:
    """Standard protection, for a coupon of participation * min(spread, cap): the cap is on the spread.

    Each period's spread is the name's par spread for the `reference` tenor, on the day before it starts.
    The running period is valued as ISDA's, with the coupon accrued at a default. Later ones are valued as
    both models' sources have them, with none.

    `fixing` is the spread that was set for the period running at step-in. On its fixing date it may be None,
    and is then read from the curve. `vol` is the lognormal volatility of the reference spread for O'Kane, and
    of each one-period rate for Brigo, who alone uses their `correlation`.
    """

    maturity: date
    reference: Tenor
    participation: float = 1.0
    cap: float | None = None

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        tenor = as_tenor(self.reference)
        if not isinstance(tenor, Tenor) or not tenor.months or tenor.months % 3:
            raise PricingError(f"the reference is {tenor}: expected a tenor of whole quarters, such as 5Y")
        object.__setattr__(self, "reference", tenor)
        check_number("the participation", self.participation, 0, 10, "a decimal, such as 0.75 for 75%")
        if self.cap is not None:
            check_positive("the cap", self.cap, 10, "None, or a decimal, such as 0.01 for 100 bp")

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    @staticmethod
    def fixing_date(period_start: date) -> date:
        """The day on which step-in enters the period."""
        check_date("the period's start", period_start)
        return period_start - timedelta(1)

    def reference_maturity(self, fixing_date: date) -> date:
        """The reference tenor after the unadjusted start of the period that is fixed on `fixing_date`.

        So the reference has one length at every reset, whatever the weekends and the roll of quoted tenors.
        """
        start = step_in_date(fixing_date)
        months = 12 * (start.year - self.maturity.year) + start.month - self.maturity.month
        months -= months % 3
        if add_months(self.maturity, months) > start:
            months -= 3
        return add_months(self.maturity, months + self.reference.months)

    def coupon(self, fixing: float) -> float:
        """What a period pays a year, once its spread is known."""
        return self.participation * self._capped(fixing)

    def values(
        self,
        batch: CurveBatch,
        vol: float,
        fixing: float | None,
        model: ConvexityModel | str = ConvexityModel.OKANE,
        correlation: float = 1.0,
    ) -> Floats:
        return self._swap(batch, vol, fixing, model, correlation).values(self.participation)

    def price(
        self,
        credit: CreditCurve,
        vol: float,
        fixing: float | None,
        *,
        model: ConvexityModel | str = ConvexityModel.OKANE,
        correlation: float = 1.0,
    ) -> float:
        return value_on(lambda batch: self.values(batch, vol, fixing, model, correlation), credit)

    def risk(
        self,
        credit: CreditCurve,
        vol: float,
        fixing: float | None,
        *,
        model: ConvexityModel | str = ConvexityModel.OKANE,
        correlation: float = 1.0,
    ) -> CurveRisk:
        """A `fixing` that is given stays as it is, and one that is read from the curve moves with it."""
        return curve_risk(lambda batch: self.values(batch, vol, fixing, model, correlation), credit)

    def breakeven(
        self,
        credit: CreditCurve,
        vol: float,
        fixing: float | None,
        *,
        model: ConvexityModel | str = ConvexityModel.OKANE,
        correlation: float = 1.0,
    ) -> float:
        """The fair participation, at which there is no clean value (section 9.4.10)."""
        return breakeven(
            lambda batch: self._swap(batch, vol, fixing, model, correlation), credit, self.maturity
        )

    def annuity(self, credit: CreditCurve) -> float:
        """The clean risky annuity of the standard contract."""
        return value_on(lambda batch: batch.legs(self.schedule).annuity, credit)

    def expected_spreads(
        self,
        credit: CreditCurve,
        vol: float,
        *,
        model: ConvexityModel | str = ConvexityModel.OKANE,
        correlation: float = 1.0,
    ) -> dict[date, float]:
        """By each fixing date after today, the mean of the capped spread: its forward, with convexity."""
        model, batch = _checked(vol, model, correlation), CurveBatch.of(credit)
        later = self._resets(batch)[1:]
        if not later:
            return {}
        with np.errstate(all="ignore"):
            spreads = Resets(batch, later).expected(model, vol, correlation, self.cap)[0]
        if not np.isfinite(spreads).all():
            raise PricingError(f"an expected spread is not a number at a volatility of {vol:g} on {credit}")
        return {reset.fixing: spread for reset, spread in zip(later, spreads.tolist(), strict=True)}

    def _swap(
        self, batch: CurveBatch, vol: float, fixing: float | None, model: str, correlation: float
    ) -> SwapLegs:
        model = _checked(vol, model, correlation)
        legs, resets = batch.legs(self.schedule), self._resets(batch)
        if not resets:
            return SwapLegs(*legs)
        running, *later = resets
        spread = self._running_spread(batch, running, fixing)
        premium = spread * legs.annuity
        if later:
            coupons = Resets(batch, later)
            fractions = np.array([reset.period.fraction for reset in later])
            premium -= spread * batch.legs(self.schedule, later[0].fixing).annuity
            expected = coupons.expected(model, vol, correlation, self.cap)
            premium += (fractions * coupons.payments * expected).sum(axis=1)
        return SwapLegs((1 - batch.recovery) * legs.protection, premium, spread * legs.rebate)

    def _resets(self, batch: CurveBatch) -> list[Reset]:
        """The period running at step-in, and those after it."""
        step_in, resets = step_in_date(batch.today), []
        for period in self.schedule.periods(batch.today, batch.rates.cds_calendar):
            if period.end > step_in:
                day = self.fixing_date(period.start)
                resets.append(Reset(period, day, Schedule(self.reference_maturity(day))))
        return resets

    def _running_spread(self, batch: CurveBatch, running: Reset, fixing: float | None) -> Floats | float:
        if fixing is not None:
            return self._capped(fixing)
        if running.fixing < batch.today:
            raise PricingError(
                f"the period from {running.period.start} needs its fixing: expected the par spread to "
                f"{running.reference.maturity} as it was on {running.fixing}"
            )
        return np.minimum(Resets(batch, [running]).forwards[:, 0], self.cap or math.inf)

    def _capped(self, fixing: float) -> float:
        check_spread("the fixing", fixing)
        return min(fixing, self.cap or math.inf)


def _checked(vol: float, model: str, correlation: float) -> ConvexityModel:
    check_vol(vol)
    check_between("the correlation", correlation, 0, 1)
    return as_choice("the model", ConvexityModel, model)
