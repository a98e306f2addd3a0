"""ISDA's converter as it will stand at an option's expiry, on the forward rates of each state."""

from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds import Price, QuotedSpread
from pricing.cds.batch import CurveBatch
from pricing.cds.bootstrap import QUOTED_SPREAD, STANDARD_QUOTE, UPFRONT, standardise
from pricing.cds.legs import integrate_segment
from pricing.cds.timeline import Timelines, lay_out_days
from pricing.compiled import kernel
from pricing.curves.flat_forward import decay
from pricing.dates import Schedule, cash_settlement_date
from pricing.dates.schedule import period_days
from pricing.dates.tenor import day_number

# Hazard rate times the contract's life, from none to a default at once. Under x / (x + 40) these are
# Chebyshev's points, and so a polynomial through them gives the upfront at any spread. The 40 shares them
# between the two time scales of a default: the contract's life, and a coupon period.
_CHEBYSHEV = np.sin(np.linspace(0, np.pi / 2, 41)) ** 2
_EXPOSURES = 40 * _CHEBYSHEV / (1 - _CHEBYSHEV + 1e-12)


class FlatCurves(NamedTuple):
    """Quoted spreads and their clean upfronts: (states,) for the strike, and (states, nodes) for the rest.

    The nodes run from a spread of zero to the largest that a flat curve has. Where no flat curve fits the
    strike, the form in which it was not given is NaN.
    """

    strike_spread: Floats
    strike_upfront: Floats
    spreads: Floats
    upfronts: Floats

    @classmethod
    def at(
        cls, expiry: date, batch: CurveBatch, schedule: Schedule, strike: QuotedSpread | Price
    ) -> "FlatCurves":
        """For the contract traded on `expiry`. Of the batch's credit curves, only the recovery counts."""
        rates, calendar = batch.rates, batch.rates.cds_calendar
        knots = np.rint((rates.knots - rates.years_to(expiry)) * 365) / 365
        first = min(np.count_nonzero(knots <= 0), len(knots) - 1)
        periods = period_days(schedule, expiry, calendar) - day_number(expiry)
        settlement = (cash_settlement_date(expiry, calendar) - expiry).days / 365
        kind, value = (
            (UPFRONT, 1 - strike.price) if isinstance(strike, Price) else (QUOTED_SPREAD, strike.spread)
        )
        quote = np.array([[kind]]), np.array([[value]], float), np.array([[strike.coupon]], float)
        forwards = np.ascontiguousarray(batch.forwards[:, first:])
        return cls(*_convert(periods, settlement, knots[first:], forwards, float(batch.recovery), *quote))


@kernel
def _convert(
    periods: Ints,
    settlement: float,
    knots: Floats,
    forwards: Floats,
    recovery: float,
    kind: Ints,
    value: Floats,
    coupon: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Times count from the expiry. `kind`, `value` and `coupon` are the strike, as a quote table of one."""
    states, loss = len(forwards), 1.0 - recovery
    strike_spread, strike_upfront = np.empty(states), np.empty(states)
    spreads, upfronts = np.empty((states, len(_EXPOSURES))), np.empty((states, len(_EXPOSURES)))
    bounds, recoveries = np.array([0, len(periods)]), np.array([recovery])
    count, contract = np.ones(1, np.int64), np.zeros((1, 1), np.int64)
    strike = np.zeros((1, 1), STANDARD_QUOTE)
    for state in range(states):
        contracts, steps = lay_out_days(bounds, periods, 0, knots, forwards[state])
        discount = decay(knots, forwards[state], settlement)
        timelines = Timelines(contracts, steps, knots, settlement, discount)
        standardise(timelines, count, contract, kind, value, coupon, recoveries, strike)
        strike_spread[state], strike_upfront[state] = strike[0, 0]["spread"], strike[0, 0]["upfront"]
        for node in range(len(_EXPOSURES)):
            hazard = _EXPOSURES[node] / contracts[0]["maturity"]
            legs, _, _ = integrate_segment(steps, 0, len(steps), 0.0, np.inf, hazard, 1.0)
            protection = loss * legs.protection / discount
            annuity = legs.annuity / discount - contracts[0]["accrued"]
            spreads[state, node] = protection / annuity
            upfronts[state, node] = protection - coupon[0, 0] * annuity
    return strike_spread, strike_upfront, spreads, upfronts
