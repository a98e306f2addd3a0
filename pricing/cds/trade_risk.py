"""The kernel for a whole book's values and first-order risk, by the method of `sensitivities`.

It goes through the trades curve by curve. All that lies between a curve and its trades' amounts stays in a
few small arrays, since writing it out for a large book would take longer than computing it.
"""

from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.legs import Walk, forward_slopes, hazard_slopes, new_walk
from pricing.cds.sensitivities import (
    Hazards,
    PillarRisk,
    Pillars,
    Positions,
    differentiate_pillars,
    integrate_position,
    new_pillar_risk,
    solve_equivalents,
)
from pricing.cds.timeline import Timelines
from pricing.compiled import inner_kernel, kernel

BASIS_POINT = 1e-4
PROTECTION, ANNUITY, CS01, IR01 = range(4)


class TradeRisk(NamedTuple):
    """A row for each trade. A table with no columns is not wanted."""

    totals: Floats  # PROTECTION per unit of loss and the full ANNUITY, both per unit notional; CS01 and IR01
    cs01_by_tenor: Floats
    hedges: Floats
    ir01_by_tenor: Floats
    rate_hedges: Floats

    @classmethod
    def empty(cls, trades: int, pillars: int, rate_quotes: int) -> "TradeRisk":
        """The tables lie in one block, which the system maps far sooner than five."""
        widths = 4, pillars, pillars, rate_quotes, rate_quotes
        block, start, tables = np.empty(trades * sum(widths)), 0, []
        for width in widths:
            tables.append(block[start : start + trades * width].reshape(trades, width))
            start += trades * width
        return cls(*tables)


class RateQuotes(NamedTuple):
    """`DiscountCurve.sensitivities`, or arrays of no size for no rate risk."""

    quote_moves: Floats  # d forward / d quote, with a row for each quote
    annuities: Floats


class _Unit(NamedTuple):
    """The risk of one unit of bought protection, and the steps towards it."""

    by_hazard: Floats  # (pillars,)
    weights: Floats
    cs01: Floats
    alone: Floats  # (rate quotes,): by forward rate at first, and then the measure by quote
    hedged: Floats


@inner_kernel
def _credit_buckets(
    walk: Walk, hazards: Hazards, curve: int, coupon: float, pillars: PillarRisk, unit: _Unit
) -> int:
    """Fill in the weights w and the spread buckets. Returns the count of pillars that can have a weight."""
    knots, loss = hazards.knots[curve, : hazards.counts[curve]], 1.0 - hazards.recoveries[curve]
    reached = hazard_slopes(walk, knots, loss, coupon, unit.by_hazard)
    solve_equivalents(pillars.by_hazard[0], hazards.rates[curve, :reached], unit.by_hazard, unit.weights)
    for j in range(len(unit.weights)):
        if j < reached:
            unit.cs01[j] = unit.weights[j] * pillars.by_spread[0, j] * BASIS_POINT
        else:
            unit.cs01[j] = unit.weights[j] = 0.0
    return reached


@inner_kernel
def _rate_buckets(pillars: PillarRisk, reached: int, rates: RateQuotes, unit: _Unit) -> None:
    """From dV/df at fixed h in `unit.hedged`, to `ir01` buckets and rate hedges."""
    alone, hedged = unit.alone, unit.hedged
    for k in range(len(alone)):
        alone[k] = 0.0
    for j in range(reached if len(alone) else 0):
        weight, by_forward, from_quote = (
            unit.weights[j],
            pillars.by_forward[0, j],
            pillars.quote_by_forward[0, j],
        )
        for k in range(len(alone)):
            hedged[k] -= weight * by_forward[k]
            alone[k] += weight * from_quote[k]
    live = 0
    for k in range(len(alone)):
        alone[k] += hedged[k]
        if alone[k] != 0.0 or hedged[k] != 0.0:
            live = k + 1
    # A quote moves its own forward rate and later ones only, so each slope can give way to its quote's.
    for quote in range(live):
        moves, later_alone, later_hedged = rates.quote_moves[quote, quote:live], alone[quote:], hedged[quote:]
        ir01 = hedge = 0.0
        for k in range(len(moves)):
            ir01 += later_alone[k] * moves[k]
            hedge += later_hedged[k] * moves[k]
        alone[quote], hedged[quote] = ir01 * BASIS_POINT, hedge / rates.annuities[quote]


@inner_kernel
def _total(buckets: Floats) -> float:
    """Strictly left to right, so that padding cannot change the rounding."""
    total = 0.0
    for bucket in range(len(buckets)):
        total += buckets[bucket]
    return total


@inner_kernel
def _scale(per_unit: Floats, notional: float, out: Floats) -> None:
    for bucket in range(len(out)):
        out[bucket] = per_unit[bucket] * notional + 0.0  # a seller's zero is not -0.0


@inner_kernel
def _record(unit: _Unit, notional: float, risk: TradeRisk, trade: int) -> None:
    risk.totals[trade, CS01] = _total(unit.cs01) * notional + 0.0
    risk.totals[trade, IR01] = _total(unit.alone) * notional + 0.0
    _scale(unit.cs01, notional, risk.cs01_by_tenor[trade])
    _scale(unit.weights, -notional, risk.hedges[trade])
    _scale(unit.alone, notional, risk.ir01_by_tenor[trade])
    _scale(unit.hedged, notional, risk.rate_hedges[trade])


@kernel
def trade_risk(
    timelines: Timelines,
    positions: Positions,
    notionals: Floats,
    trades: Ints,
    pillars: Pillars,
    hazards: Hazards,
    rates: RateQuotes,
    risk: TradeRisk,
) -> None:
    """Position i, times `notionals[i]`, fills the row `trades[i]` of `risk`."""
    width, segments = hazards.knots.shape[1], len(rates.annuities)
    walk, flat, of_curve = new_walk(width, segments), np.empty(1), new_pillar_risk(1, width, segments)
    unit = _Unit(np.empty(width), np.empty(width), np.empty(width), np.empty(segments), np.empty(segments))
    curve, contract, coupon = -1, -1, 0.0
    protection = annuity = 0.0
    for i in range(len(trades)):
        if positions.curves[i] != curve:
            curve, contract = positions.curves[i], -1
            differentiate_pillars(walk, flat, pillars, hazards, curve, of_curve, 0)
        if positions.contracts[i] != contract:
            contract, coupon = positions.contracts[i], np.nan
            protection, annuity = integrate_position(walk, timelines, positions, i, hazards)
        if positions.coupons[i] != coupon:
            coupon = positions.coupons[i]
            reached = _credit_buckets(walk, hazards, curve, coupon, of_curve, unit)
            forward_slopes(walk, timelines.rate_knots, 1.0 - hazards.recoveries[curve], coupon, unit.hedged)
            _rate_buckets(of_curve, reached, rates, unit)
        risk.totals[trades[i], PROTECTION], risk.totals[trades[i], ANNUITY] = protection, annuity
        _record(unit, notionals[i], risk, trades[i])
