"""Kernels that turn quotes into hazard rates (O'Kane 2008, section 7.5).

Arrays are (curves, pillars), padded on the right: curve c has `counts[c]` pillars.
"""

import numpy as np

from pricing.arrays import Floats, Ints, Records
from pricing.cds.legs import integrate_segment
from pricing.cds.series import SERIES, expand, legs_at
from pricing.cds.timeline import Timelines
from pricing.compiled import inner_kernel, kernel

PAR_SPREAD, QUOTED_SPREAD, UPFRONT = range(3)

STANDARD_QUOTE = np.dtype(
    [
        ("coupon", "f8"),  # a par quote is a contract at its own spread, with no upfront
        ("upfront", "f8"),
        ("spread", "f8"),  # the par spread where it is quoted so, otherwise the quoted spread
        ("flat_hazard", "f8"),  # the one rate behind a quoted spread
        ("upfront_by_spread", "f8"),  # d upfront / d quoted spread, along flat curves
        ("flat_ratio", "f8"),  # there, d value / d hazard at the coupon over that at the spread
    ]
)

_LARGEST_HAZARD = 1000.0  # an expected life of nine hours
_VALUE_NOISE = 1e-14
_SERIES_PER_CONTRACT = 4  # curves that lack some tenors come to a contract from other knots

# A contract's legs over the pillars that are fitted, and the place where they end.
_FITTED = np.dtype(
    [
        ("family", "i8"),
        ("shared", "i8"),
        ("pillars", "i8"),
        ("steps", "i8"),
        ("weight", "f8"),
        ("protection", "f8"),
        ("annuity", "f8"),
    ]
)


@inner_kernel
def _solve_hazard(
    series: Records, steps: Records, weight: float, loss: float, coupon: float, target: float, guess: float
) -> float:
    """The hazard rate at which the rest of a contract, from W = `weight`, is worth `target`, or NaN.

    Newton's method, kept inside the bracket that its own trials have found.
    """
    if loss <= 0.0:  # protection that pays nothing says nothing about default
        return np.nan
    hazard, low, high = guess, -np.inf, np.inf
    for _ in range(200):
        legs = legs_at(series, steps, hazard)
        excess = weight * (loss * legs.protection - coupon * legs.annuity) - target
        slope = weight * (loss * legs.protection_slope - coupon * legs.annuity_slope)
        if not (np.isfinite(excess + slope) and abs(hazard) <= _LARGEST_HAZARD):
            break
        # Where the name is all but sure to have defaulted already, any rate fits: keep the guess.
        if abs(excess) <= _VALUE_NOISE and slope > 0.0:
            return hazard
        low, high = (hazard, high) if excess < 0.0 else (low, hazard)
        reach = max(abs(hazard), 0.5)
        move = min(abs(excess) / slope, reach) if slope > 0.0 else reach
        hazard += move if excess < 0.0 else -move
        if move < 1e-9:
            return hazard
        if not low < hazard < high:
            hazard = (low + high) / 2
    return np.nan


@inner_kernel
def full_value(timelines: Timelines, contract: int, coupon: float, upfront: float) -> float:
    """Today's value of a contract that trades at a clean `upfront`."""
    accrued: float = timelines.contracts[contract]["accrued"]
    return (upfront - coupon * accrued) * timelines.settlement_discount


@inner_kernel
def _convert(
    timelines: Timelines, contract: int, series: Records, kind: int, value: float, loss: float, quote: Records
) -> None:
    """Complete a `quote` that has its coupon, on the flat curve that fits its quoted spread or upfront."""
    terms, steps, discount = timelines.contracts[contract], timelines.steps, timelines.settlement_discount
    coupon = float(quote["coupon"])
    running, upfront = (value, 0.0) if kind == QUOTED_SPREAD else (coupon, value)
    guess = min(max(running + upfront / terms["maturity"], 0.0) / max(loss, 0.01), 10.0)
    target = full_value(timelines, contract, running, upfront)
    expand(series, steps, terms["first"], terms["last"], 0.0)
    quote["flat_hazard"] = hazard = _solve_hazard(series, steps, 1.0, loss, running, target, guess)
    legs = legs_at(series, steps, hazard)
    annuity = legs.annuity / discount - terms["accrued"]
    if kind == QUOTED_SPREAD:
        spread, upfront = value, (value - coupon) * annuity
    else:
        spread = loss * legs.protection / discount / annuity
    covered = loss * legs.protection_slope
    ratio = (covered - coupon * legs.annuity_slope) / (covered - spread * legs.annuity_slope)
    quote["spread"], quote["upfront"] = spread, upfront
    quote["flat_ratio"], quote["upfront_by_spread"] = ratio, ratio * annuity


@kernel
def standardise(
    timelines: Timelines,
    counts: Ints,
    contracts: Ints,
    kinds: Ints,
    values: Floats,
    coupons: Floats,
    recoveries: Floats,
    quotes: Records,
) -> None:
    """ISDA's converter: each quote as a coupon, an upfront and a spread, or NaN. `quotes` starts as zeros."""
    series = np.zeros(len(timelines.contracts), SERIES)
    for curve in range(len(counts)):
        loss = 1.0 - recoveries[curve]
        for pillar in range(counts[curve]):
            quote, contract = quotes[curve, pillar], contracts[curve, pillar]
            kind, value = kinds[curve, pillar], values[curve, pillar]
            if kind == PAR_SPREAD:
                quote["coupon"] = quote["spread"] = value
            else:
                quote["coupon"] = coupons[curve, pillar]
                _convert(timelines, contract, series[contract], kind, value, loss, quote)


@inner_kernel
def _catch_up(fitted: Records, timelines: Timelines, contract: int, knots: Floats, hazards: Floats) -> None:
    """Make `fitted` a contract's legs up to the last of `knots`, going on from a shorter one's if it can."""
    terms = timelines.contracts[contract]
    shared = min(fitted["shared"], terms["shared"]) if fitted["family"] == terms["family"] else 0
    if not (len(knots) and fitted["steps"] < shared):
        fitted["pillars"] = fitted["steps"] = 0
        fitted["weight"], fitted["protection"], fitted["annuity"] = 1.0, 0.0, 0.0
    steps = timelines.steps[terms["first"] : terms["last"]]
    for pillar in range(int(fitted["pillars"]), len(knots)):
        start = knots[pillar - 1] if pillar else 0.0
        position, weight = int(fitted["steps"]), float(fitted["weight"])
        legs, fitted["weight"], fitted["steps"] = integrate_segment(
            steps, position, len(steps), start, knots[pillar], hazards[pillar], weight
        )
        fitted["protection"] += legs.protection
        fitted["annuity"] += legs.annuity
    fitted["family"], fitted["shared"], fitted["pillars"] = terms["family"], terms["shared"], len(knots)


@inner_kernel
def _next_hazard(
    timelines: Timelines,
    contract: int,
    quote: Records,
    loss: float,
    knots: Floats,
    hazards: Floats,
    fitted: Records,
    series: Records,
) -> float:
    """The hazard rate beyond the fitted `knots` and `hazards` that reprices one more quote."""
    terms, coupon = timelines.contracts[contract], float(quote["coupon"])
    _catch_up(fitted, timelines, contract, knots, hazards)
    target = full_value(timelines, contract, coupon, float(quote["upfront"]))
    target -= float(loss * fitted["protection"] - coupon * fitted["annuity"])
    start = knots[-1] if len(knots) else 0.0
    expand(series, timelines.steps, terms["first"] + fitted["steps"], terms["last"], start)
    guess = max(hazards[-1], 0.0) if len(knots) else min(float(quote["spread"]) / max(loss, 0.01), 10.0)
    return _solve_hazard(series, timelines.steps, float(fitted["weight"]), loss, coupon, target, guess)


@kernel
def bootstrap(
    timelines: Timelines,
    counts: Ints,
    contracts: Ints,
    knots: Floats,
    quotes: Records,
    recoveries: Floats,
    floor: bool,
) -> Floats:
    """Hazard rates that reprice the quotes, and NaN from the first quote that none does.

    Every solve starts from the quotes alone, so no earlier market can leak into the result.
    With `floor`, a negative rate becomes -0.0, whose sign marks the pillar as not repriced.
    """
    hazards = np.zeros(contracts.shape)
    fitted, kept = np.zeros(1, _FITTED), np.zeros((len(timelines.contracts), _SERIES_PER_CONTRACT), SERIES)
    for curve in range(len(counts)):
        loss = 1.0 - recoveries[curve]
        for pillar in range(counts[curve]):
            quote, contract = quotes[curve, pillar], contracts[curve, pillar]
            so_far, rates = knots[curve, :pillar], hazards[curve, :pillar]
            series = kept[contract, pillar % _SERIES_PER_CONTRACT]
            hazard = _next_hazard(timelines, contract, quote, loss, so_far, rates, fitted[0], series)
            if np.isnan(hazard) or np.isnan(quote["spread"]):
                hazards[curve, pillar:] = np.nan
                break
            if -1e-12 < hazard <= 0.0:  # rounding around a true zero is no arbitrage
                hazard = 0.0
            hazards[curve, pillar] = -0.0 if floor and hazard < 0.0 else hazard
    return hazards
