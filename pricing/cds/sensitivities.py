"""Kernels for values and bucketed risk, with no bumping (O'Kane 2008, sections 8.5 and 8.6).

The bootstrap makes each pillar contract's value V_j(h, f) equal its quoted value T_j(spread, f),
for hazard rates h and forward rates f. J = dV_j/dh is lower triangular. For a trade V, solve

    J' w = dV/dh

Then w_j is the notional of pillar j that has the trade's credit risk, and

    dV/d spread_j = w_j dT_j/d spread_j
    dV/df         = (dV/df at fixed h) - sum of w_j (dV_j/df - dT_j/df)

Everything here is per unit notional of bought protection.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints, Records
from pricing.cds.bootstrap import PAR_SPREAD, QUOTED_SPREAD, full_value
from pricing.cds.legs import Walk, change_curve, forward_slopes, hazard_slopes, integrate, new_walk
from pricing.cds.timeline import Timelines
from pricing.compiled import inner_kernel, kernel


class Hazards(NamedTuple):
    """Fitted curves: `counts` and `recoveries` are (curves,), the others (curves, pillars)."""

    counts: Ints
    knots: Floats
    rates: Floats
    recoveries: Floats


class Positions(NamedTuple):
    """Contracts on curves: (positions,) each. Neighbours share their work where they share a curve."""

    curves: Ints
    contracts: Ints
    coupons: Floats


class Pillars(NamedTuple):
    """The quoted contracts behind fitted curves. Arrays are (curves, pillars)."""

    timelines: Timelines
    contracts: Ints
    kinds: Ints
    quotes: Records
    converts_on_same_rates: bool


class PillarRisk(NamedTuple):
    """Derivatives of the pillar contracts. Without rate risk, the last two have no segments."""

    by_hazard: Floats  # dV_j/dh: (curves, pillars, pillars)
    by_spread: Floats  # dT_j/d spread_j: (curves, pillars)
    by_forward: Floats  # dV_j/df: (curves, pillars, rate segments)
    quote_by_forward: Floats  # dT_j/df: likewise


@inner_kernel
def integrate_position(
    walk: Walk, timelines: Timelines, positions: Positions, i: int, hazards: Hazards
) -> tuple[float, float]:
    """`integrate` for position i, after those before it."""
    curve = positions.curves[i]
    if i == 0 or curve != positions.curves[i - 1]:
        change_curve(walk)
    knots, rates = hazards.knots[curve, : hazards.counts[curve]], hazards.rates[curve]
    return integrate(walk, timelines, positions.contracts[i], knots, rates)


@kernel
def position_legs(timelines: Timelines, positions: Positions, hazards: Hazards) -> Floats:
    """Protection per unit of loss, and the full annuity: (2, positions)."""
    curves, contracts = positions.curves, positions.contracts
    legs, walk = np.empty((2, len(curves))), new_walk(hazards.knots.shape[1], 0)
    for i in range(len(curves)):
        if i and curves[i] == curves[i - 1] and contracts[i] == contracts[i - 1]:
            legs[0, i], legs[1, i] = legs[0, i - 1], legs[1, i - 1]
        else:
            legs[0, i], legs[1, i] = integrate_position(walk, timelines, positions, i, hazards)
    return legs


@inner_kernel
def _quote_by_forward(
    walk: Walk,
    timelines: Timelines,
    contract: int,
    quote: Records,
    loss: float,
    flat: Floats,
    converted: bool,
    out: Floats,
) -> None:
    """dT/df, into `out`. An upfront is only discounted from its settlement. `flat` (1,) is working space.

    One that is `converted` from a quoted spread moves too, as does the flat hazard rate that keeps the spread
    at par. T then moves as the contract at its coupon, less `flat_ratio` of the contract at the spread.
    """
    coupon, spread, ratio = float(quote["coupon"]), float(quote["spread"]), float(quote["flat_ratio"])
    if converted:
        flat[0] = quote["flat_hazard"]
        change_curve(walk)
        integrate(walk, timelines, contract, flat, flat)
        forward_slopes(walk, timelines.rate_knots, loss * (1.0 - ratio), coupon - ratio * spread, out)
        settled = ratio * full_value(timelines, contract, spread, 0.0)
    else:
        for segment in range(len(out)):
            out[segment] = 0.0
        settled = full_value(timelines, contract, coupon, float(quote["upfront"]))
    start = 0.0
    for segment, knot in enumerate(timelines.rate_knots):
        end = timelines.settlement if segment == len(out) - 1 else min(knot, timelines.settlement)
        out[segment] -= settled * (end - start)
        if end == timelines.settlement:
            break
        start = end


@kernel
def new_pillar_risk(curves: int, width: int, segments: int) -> PillarRisk:
    by_forward = np.zeros((curves, width, segments))
    return PillarRisk(
        np.zeros((curves, width, width)), np.zeros((curves, width)), by_forward, by_forward.copy()
    )


@inner_kernel
def differentiate_pillars(
    walk: Walk, flat: Floats, pillars: Pillars, hazards: Hazards, curve: int, risk: PillarRisk, row: int
) -> None:
    """One curve's derivatives, into a `row` of `risk`. The padding and J's zeros are left as they are."""
    timelines, count, loss = pillars.timelines, hazards.counts[curve], 1.0 - hazards.recoveries[curve]
    knots, discount = hazards.knots[curve, :count], timelines.settlement_discount
    change_curve(walk)
    for j in range(count):
        contract, quote, kind = pillars.contracts[curve, j], pillars.quotes[curve, j], pillars.kinds[curve, j]
        _, annuity = integrate(walk, timelines, contract, knots, hazards.rates[curve])
        hazard_slopes(walk, knots[: j + 1], loss, quote["coupon"], risk.by_hazard[row, j])
        forward_slopes(walk, timelines.rate_knots, loss, quote["coupon"], risk.by_forward[row, j])
        if kind == PAR_SPREAD:
            risk.by_spread[row, j] = annuity - timelines.contracts[contract]["accrued"] * discount
        else:
            risk.by_spread[row, j] = discount * quote["upfront_by_spread"]
    for j in range(count if risk.quote_by_forward.size else 0):
        contract, quote, kind = pillars.contracts[curve, j], pillars.quotes[curve, j], pillars.kinds[curve, j]
        converted = kind == QUOTED_SPREAD and pillars.converts_on_same_rates
        _quote_by_forward(
            walk, timelines, contract, quote, loss, flat, converted, risk.quote_by_forward[row, j]
        )


@kernel
def pillar_risk(pillars: Pillars, hazards: Hazards, segments: int) -> PillarRisk:
    """The bootstrap's derivatives. `segments` is the discount curve's count, or 0 for no rate risk."""
    curves, width = pillars.contracts.shape
    risk = new_pillar_risk(curves, width, segments)
    walk, flat = new_walk(width, segments), np.empty(1)
    for curve in range(curves):
        differentiate_pillars(walk, flat, pillars, hazards, curve, risk, curve)
    return risk


@inner_kernel
def solve_equivalents(jacobian: Floats, hazards: Floats, by_hazard: Floats, out: Floats) -> None:
    """Back-substitute J' w = dV/dh. A floored pillar's quote moves nothing, so it has no weight."""
    for k in range(len(hazards) - 1, -1, -1):
        rest = by_hazard[k]
        for j in range(k + 1, len(hazards)):
            rest -= jacobian[j, k] * out[j]
        floored = hazards[k] == 0.0 and math.copysign(1.0, hazards[k]) < 0.0
        out[k] = 0.0 if floored else rest / jacobian[k, k]


@kernel
def equivalent_pillars(jacobian: Floats, hazards: Floats, by_hazard: Floats) -> Floats:
    """The weights w (pillars,) of one value, from its dV/dh."""
    weights = np.zeros(len(hazards))
    solve_equivalents(jacobian, hazards, by_hazard, weights)
    return weights
