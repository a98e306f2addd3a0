"""Kernels that turn quotes into hazard rates (O'Kane 2008, section 7.5).

Arrays are (curves, pillars), padded on the right: curve c has `counts[c]` pillars.
"""

import numpy as np

from pricing.arrays import Floats, Ints, Records
from pricing.cds.legs import integrate_segment
from pricing.cds.timeline import Timelines
from pricing.compiled import inner_kernel, kernel

PAR_SPREAD, QUOTED_SPREAD, UPFRONT = range(3)

STANDARD_QUOTE = np.dtype(
    [
        ("coupon", "f8"),  # a par quote is a contract at its own spread, with no upfront
        ("upfront", "f8"),
        ("spread", "f8"),  # the par spread where it is quoted so, otherwise the quoted spread
        ("flat_hazard", "f8"),  # the one rate behind a quoted spread
    ]
)

_LARGEST_HAZARD = 1000.0  # an expected life of nine hours
_VALUE_NOISE = 1e-14


@inner_kernel
def _solve_hazard(
    steps: Records,
    position: int,
    last: int,
    start: float,
    weight: float,
    loss: float,
    coupon: float,
    target: float,
    guess: float,
) -> float:
    """The hazard rate from `start` at which the rest of a contract is worth `target`, or NaN.

    Newton's method, kept inside the bracket that its own trials have found.
    """
    if loss <= 0.0:  # protection that pays nothing says nothing about default
        return np.nan
    hazard, low, high = guess, -np.inf, np.inf
    for _ in range(200):
        protection, annuity, slope, _, _ = integrate_segment(
            steps, position, last, start, np.inf, hazard, weight, loss, coupon, None
        )
        excess = loss * protection - coupon * annuity - target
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
def _flat_curve(
    timelines: Timelines, contract: int, loss: float, coupon: float, upfront: float
) -> tuple[float, float, float]:
    """The one hazard rate that fits a quote, and there the loss leg and clean annuity at settlement."""
    terms, steps = timelines.contracts[contract], timelines.steps
    first, last = terms["first"], terms["last"]
    guess = min(max(coupon + upfront / terms["maturity"], 0.0) / max(loss, 0.01), 10.0)
    target = full_value(timelines, contract, coupon, upfront)
    hazard = _solve_hazard(steps, first, last, 0.0, 1.0, loss, coupon, target, guess)
    protection, annuity, _, _, _ = integrate_segment(
        steps, first, last, 0.0, np.inf, hazard, 1.0, loss, 0.0, None
    )
    discount = timelines.settlement_discount
    return hazard, loss * protection / discount, annuity / discount - terms["accrued"]


@kernel
def standardise(
    timelines: Timelines,
    counts: Ints,
    contracts: Ints,
    kinds: Ints,
    values: Floats,
    coupons: Floats,
    recoveries: Floats,
) -> Records:
    """Each quote as a coupon, an upfront and a spread: ISDA's converter. NaN where none exists."""
    quotes = np.zeros(values.shape, STANDARD_QUOTE)
    for curve in range(len(counts)):
        loss = 1.0 - recoveries[curve]
        for pillar in range(counts[curve]):
            quote, contract = quotes[curve, pillar], contracts[curve, pillar]
            value, coupon = values[curve, pillar], coupons[curve, pillar]
            if kinds[curve, pillar] == PAR_SPREAD:
                quote["coupon"] = quote["spread"] = value
            elif kinds[curve, pillar] == QUOTED_SPREAD:
                quote["flat_hazard"], _, annuity = _flat_curve(timelines, contract, loss, value, 0.0)
                quote["coupon"], quote["spread"], quote["upfront"] = coupon, value, (value - coupon) * annuity
            else:
                quote["flat_hazard"], protection, annuity = _flat_curve(
                    timelines, contract, loss, coupon, value
                )
                quote["coupon"], quote["spread"], quote["upfront"] = coupon, protection / annuity, value
    return quotes


@inner_kernel
def _next_hazard(
    timelines: Timelines, contract: int, quote: Records, loss: float, knots: Floats, hazards: Floats
) -> float:
    """The hazard rate beyond the fitted `knots` and `hazards` that reprices one more quote."""
    coupon = float(quote["coupon"])
    position, last = timelines.contracts[contract]["first"], timelines.contracts[contract]["last"]
    target = full_value(timelines, contract, coupon, float(quote["upfront"]))
    start, weight = 0.0, 1.0
    for pillar in range(len(knots)):
        protection, annuity, _, weight, position = integrate_segment(
            timelines.steps, position, last, start, knots[pillar], hazards[pillar], weight, loss, coupon, None
        )
        target -= loss * protection - coupon * annuity
        start = knots[pillar]
    guess = max(hazards[-1], 0.0) if len(knots) else min(float(quote["spread"]) / max(loss, 0.01), 10.0)
    return _solve_hazard(timelines.steps, position, last, start, weight, loss, coupon, target, guess)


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
    for curve in range(len(counts)):
        loss = 1.0 - recoveries[curve]
        for pillar in range(counts[curve]):
            quote, fitted = quotes[curve, pillar], hazards[curve, :pillar]
            hazard = _next_hazard(
                timelines, contracts[curve, pillar], quote, loss, knots[curve, :pillar], fitted
            )
            if np.isnan(hazard) or np.isnan(quote["spread"]):
                hazards[curve, pillar:] = np.nan
                break
            if -1e-12 < hazard <= 0.0:  # rounding around a true zero is no arbitrage
                hazard = 0.0
            hazards[curve, pillar] = -0.0 if floor and hazard < 0.0 else hazard
    return hazards
