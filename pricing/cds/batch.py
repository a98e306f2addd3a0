"""One name's curves in many states at once. A product that has a value in each gets all its risk for free."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.credit_curve import CreditCurve
from pricing.cds.curve_set import CurveSet
from pricing.cds.legs import change_curve, integrate, new_walk
from pricing.cds.timeline import Timelines, lay_out_days
from pricing.compiled import kernel
from pricing.curves import DiscountCurve
from pricing.curves.flat_forward import decay
from pricing.dates import Schedule, cash_settlement_date
from pricing.dates.schedule import period_days
from pricing.dates.tenor import day_number


class Legs(NamedTuple):
    """Today's value of a contract's parts, per unit notional: (states,) each.

    `protection` is per unit of loss. `annuity` is clean: the full first coupon, less `rebate`, the part of it
    that accrued before step-in and comes back at cash settlement.
    """

    protection: Floats
    annuity: Floats
    rebate: Floats


@dataclass(frozen=True, eq=False)
class CurveBatch:
    """`forwards` is (states, rate segments), and `hazards` is (states, pillars), on `knots`.

    `rates` gives the dates, the conventions and the knots of `forwards`. Its own forwards are not used.
    """

    rates: DiscountCurve
    forwards: Floats
    knots: Floats
    hazards: Floats
    recovery: float

    @classmethod
    def of(cls, curve: CreditCurve | DiscountCurve) -> "CurveBatch":
        """One state. A discount curve alone stands for a name that cannot default."""
        if isinstance(curve, DiscountCurve):
            return cls(curve, curve.forwards[None].copy(), np.ones(1), np.zeros((1, 1)), 0.0)
        return cls.from_set(curve.curve_set)

    @classmethod
    def from_set(cls, curves: CurveSet, curve: int = 0) -> "CurveBatch":
        fitted, rates = curves.hazards, curves.rates
        count = max(int(fitted.counts[curve]), 1)
        hazards = fitted.rates[curve, :count] + (0.0 if curves.fitted[curve] else np.nan)
        knots, recovery = fitted.knots[curve, :count].copy(), float(fitted.recoveries[curve])
        return cls(rates, rates.forwards[None].copy(), knots, hazards[None], recovery)

    def __len__(self) -> int:
        return len(self.hazards)

    @property
    def today(self) -> date:
        return self.rates.today

    def plus(self, *, forward: float = 0.0, hazard: float = 0.0) -> "CurveBatch":
        """With a constant added to every forward rate, or to every hazard rate."""
        return replace(self, forwards=self.forwards + forward, hazards=self.hazards + hazard)

    def discount(self, days: Sequence[date]) -> Floats:
        """(states, days)."""
        return np.exp(-self.interest(self._years(days)))

    def survival(self, days: Sequence[date]) -> Floats:
        """(states, days): the probability of no default by the end of each day."""
        return np.exp(-self.exposure(self._years(days)))

    def interest(self, years: Floats) -> Floats:
        """(states, times): the integral of the forward rate up to each of `years`."""
        return _integrals(self.rates.knots, self.forwards, np.ascontiguousarray(years, float))

    def exposure(self, years: Floats) -> Floats:
        """(states, times): the integral of the hazard rate up to each of `years`."""
        return _integrals(self.knots, self.hazards, np.ascontiguousarray(years, float))

    def paid_at_default(self, until: date) -> Floats:
        """(states,): the value of one unit, paid at a default by the end of `until`."""
        end = self.rates.years_to(until)
        knots = np.concatenate([self.rates.knots, self.knots])
        times = np.unique([0.0, *knots[knots < end], end])
        exposure = self.exposure(times)
        total = exposure + self.interest(times)
        steps = np.diff(total)
        mean_decay = np.divide(-np.expm1(-steps), steps, out=np.ones_like(steps), where=steps != 0)
        return np.asarray((np.exp(-total[:, :-1]) * np.diff(exposure) * mean_decay).sum(axis=1))

    def legs(self, schedule: Schedule, traded: date | None = None) -> Legs:
        """Of the contract traded today or, if the name survives until then, on a later day."""
        traded = traded or self.today
        start, calendar = self.rates.years_to(traded), self.rates.cds_calendar
        periods = period_days(schedule, traded, calendar) - day_number(traded)
        settlement = (cash_settlement_date(traded, calendar) - traded).days / 365
        curves = self.rates.knots, self.forwards, self.knots, self.hazards
        return Legs(*_forward_legs(periods, start, settlement, *curves))

    def _years(self, days: Sequence[date]) -> Floats:
        return np.array([self.rates.years_to(day) for day in days])


@kernel
def _integrals(knots: Floats, rates: Floats, times: Floats) -> Floats:
    """(states, times): the integral of each state's piecewise constant rates. The last goes on for ever."""
    totals = np.zeros((len(rates), len(times)))
    for column, time in enumerate(times):
        start = 0.0
        for segment in range(len(knots)):
            end = time if segment == len(knots) - 1 else min(time, knots[segment])
            if end <= start:
                break
            for state in range(len(rates)):
                totals[state, column] += rates[state, segment] * (end - start)
            start = end
    return totals


@kernel
def _first_after(knots: Floats, time: float) -> int:
    """The segment that runs on from `time`. Knots are whole days, so half of one absorbs rounding."""
    return min(int(np.searchsorted(knots, time + 0.5 / 365)), len(knots) - 1)


@kernel
def _forward_legs(
    periods: Ints,
    start: float,
    settlement: float,
    rate_knots: Floats,
    forwards: Floats,
    knots: Floats,
    hazards: Floats,
) -> Floats:
    """(3, states): the ISDA legs on the curves as they will stand at `start`, times Z(start) Q(start)."""
    legs = np.empty((3, len(hazards)))
    first_rate, first_hazard = _first_after(rate_knots, start), _first_after(knots, start)
    later_rate_knots = np.rint((rate_knots[first_rate:] - start) * 365) / 365
    later_knots = np.rint((knots[first_hazard:] - start) * 365) / 365
    walk, bounds = new_walk(len(knots), 0), np.array([0, len(periods)])
    for state in range(len(hazards)):
        later_forwards = forwards[state, first_rate:].copy()
        contracts, steps = lay_out_days(bounds, periods, 0, later_rate_knots, later_forwards)
        discount = decay(later_rate_knots, later_forwards, settlement)
        timelines = Timelines(contracts, steps, later_rate_knots, settlement, discount)
        change_curve(walk)
        protection, annuity = integrate(walk, timelines, 0, later_knots, hazards[state, first_hazard:].copy())
        rebate = contracts[0]["accrued"] * discount
        weight = decay(rate_knots, forwards[state], start) * decay(knots, hazards[state], start)
        legs[0, state] = protection * weight
        legs[1, state] = (annuity - rebate) * weight
        legs[2, state] = rebate * weight
    return legs
