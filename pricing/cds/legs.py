"""The two legs of a CDS and their derivatives, integrated exactly.

These are O'Kane's (2008) premium and protection legs of sections 6.5 and 6.6, with the ISDA model's
dates and its exact accrual on default. With W(t) = Z(t) Q(t) and a hazard rate h:

    protection = integral of h W dt
    annuity    = sum of coupon fractions times Z(payment) Q(observed) + integral of accrued(t) h W dt
    value      = loss * protection - coupon * annuity          (to a buyer, per unit notional)

`knots` and `hazards` are (pillars,). The last hazard rate goes on for ever.
"""

import math

import numpy as np

from pricing.arrays import Floats, Records
from pricing.cds.timeline import Timelines
from pricing.compiled import inner_kernel

_ACCRUAL_PER_YEAR = 365 / 360
_LARGEST_LEG = 1e100  # a negative hazard rate that goes on for ever leads to overflow

MASS, MOMENT = range(2)


@inner_kernel
def _moments(x: float) -> tuple[float, float, float, float]:
    """exp(-x), and the integrals of 1, u and u^2 times exp(-x u) over (0, 1).

    The closed forms cancel near x = 0, where hazard and interest rate offset each other. The
    series is exact to rounding there, and quicker than an exponential.
    """
    if abs(x) < 0.1:
        x2 = x * x
        third = (1 / 6 - x * (1 / 24)) + x2 * (1 / 120 - x * (1 / 720))
        third += x2 * x2 * ((1 / 5040 - x * (1 / 40320)) + x2 * (1 / 362880 - x * (1 / 3628800)))
        second = 0.5 - x * third
        first = 1.0 - x * second
        return 1.0 - x * first, first, first - second, first - 2.0 * (second - third)
    remaining = math.exp(-x)
    flat = (1.0 - remaining) / x
    linear = (flat - remaining) / x
    return remaining, flat, linear, (2.0 * linear - remaining) / x


@inner_kernel
def integrate_segment(
    steps: Records,
    position: int,
    last: int,
    start: float,
    end: float,
    hazard: float,
    weight: float,
    loss: float,
    coupon: float,
    by_rate: Floats | None,
) -> tuple[float, float, float, float, int]:
    """The legs over (start, end] at one hazard rate, from `steps[position:last]` and W(start).

    Returns protection, annuity, d value / d hazard, W(end) and the position reached. Unless it is
    None or empty, `by_rate` (2, rate segments) gains each segment's value, and that value times its time.
    """
    protection = annuity = slope = 0.0
    now = start
    while position < last and now < end:
        step = steps[position]
        until = min(step["end"], end)
        length = until - now
        remaining, flat, linear, square = _moments((hazard + step["forward"]) * length)
        flat *= weight * length
        linear *= weight * length * length
        square *= weight * length * length * length
        accrued = now - step["accrual_origin"]
        accrual = _ACCRUAL_PER_YEAR * (accrued * flat + linear)
        per_hazard = loss * flat - coupon * accrual
        value = hazard * per_hazard
        moment = hazard * (loss * linear - coupon * _ACCRUAL_PER_YEAR * (accrued * linear + square))
        protection += hazard * flat
        annuity += hazard * accrual
        slope += per_hazard - (now - start) * value - moment
        if by_rate is not None and by_rate.size:
            by_rate[MASS, step["segment"]] += value
            by_rate[MOMENT, step["segment"]] += now * value + moment
        weight *= remaining
        now = until
        if until == step["end"]:
            paid = weight * step["coupon"]
            annuity += paid
            slope += (now - start) * coupon * paid
            if by_rate is not None and by_rate.size:
                by_rate[MASS, step["payment_segment"]] -= coupon * paid
                by_rate[MOMENT, step["payment_segment"]] -= step["payment"] * coupon * paid
            position += 1
    return protection, annuity, slope, weight, position


@inner_kernel
def _to_forward_slopes(by_rate: Floats, knots: Floats) -> None:
    """Turn sums by rate segment into d value / d forward, left in row MASS.

    A forward rate discounts its own segment's value over part of it, and later value over all of it.
    """
    later = 0.0
    for segment in range(by_rate.shape[1] - 1, -1, -1):
        start = knots[segment - 1] if segment else 0.0
        mass = by_rate[MASS, segment]
        by_rate[MASS, segment] = start * mass - by_rate[MOMENT, segment] - (knots[segment] - start) * later
        later += mass


@inner_kernel
def integrate(
    timelines: Timelines,
    contract: int,
    knots: Floats,
    hazards: Floats,
    loss: float,
    coupon: float,
    by_hazard: Floats,
    by_rate: Floats,
) -> tuple[float, float]:
    """A contract's protection leg per unit of loss, and its full annuity: NaN where they overflow.

    `by_hazard` (2, pillars or more) receives d value / d hazard in its first row, and `by_rate`
    (2, rate segments or none) d value / d forward. Their second rows are working space.
    """
    position, last = timelines.contracts[contract]["first"], timelines.contracts[contract]["last"]
    by_rate[:] = 0.0
    protection = annuity = start = 0.0
    weight = 1.0
    for pillar in range(len(knots)):
        end = knots[pillar] if pillar < len(knots) - 1 else np.inf
        covered, paid, by_hazard[0, pillar], weight, position = integrate_segment(
            timelines.steps, position, last, start, end, hazards[pillar], weight, loss, coupon, by_rate
        )
        by_hazard[1, pillar] = loss * covered - coupon * paid
        protection += covered
        annuity += paid
        start = end
    if not abs(protection) + abs(annuity) < _LARGEST_LEG:
        by_hazard[0, :] = np.nan
        by_rate[:] = np.nan
        return np.nan, np.nan
    # Summed from the far end, so that the tail of a distressed curve is not lost in rounding.
    later = 0.0
    for pillar in range(len(knots) - 2, -1, -1):
        later += by_hazard[1, pillar + 1]
        by_hazard[0, pillar] -= (knots[pillar] - (knots[pillar - 1] if pillar else 0.0)) * later
    _to_forward_slopes(by_rate, timelines.rate_knots)
    return protection, annuity
