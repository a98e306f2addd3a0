"""The two legs of a CDS and their derivatives, integrated exactly.

These are O'Kane's (2008) premium and protection legs of sections 6.5 and 6.6, with the ISDA model's
dates and its exact accrual on default. With W(t) = Z(t) Q(t) and a hazard rate h:

    protection = integral of h W dt
    annuity    = sum of coupon fractions times Z(payment) Q(observed) + integral of accrued(t) h W dt
    value      = loss * protection - coupon * annuity          (to a buyer, per unit notional)

`knots` and `hazards` are (pillars,). The last hazard rate goes on for ever.

Contracts of one family share all their periods but the last. A `Walk` keeps the sums over those, so that a
longer contract goes on from where a shorter one stopped. Each sum gains the same terms in the same order
wherever the walk has paused, and so a result does not depend on the contracts before it.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Records
from pricing.cds.timeline import ACCRUAL_PER_YEAR, Timelines
from pricing.compiled import inner_kernel, kernel

_LARGEST_LEG = 1e100  # a negative hazard rate that goes on for ever leads to overflow

# The legs over one segment of a curve, and their derivatives by that segment's own rate.
_SUMS = np.dtype(
    [("protection", "f8"), ("annuity", "f8"), ("protection_slope", "f8"), ("annuity_slope", "f8")]
)
_PLACE = np.dtype(
    [
        ("family", "i8"),
        ("steps", "i8"),  # how many are done
        ("pillar", "i8"),  # the one under the next step
        ("segments", "i8"),  # how many rate segments a whole contract reaches into
        ("time", "f8"),
        ("weight", "f8"),  # W at that time
    ]
)
_SHARED, _WHOLE = range(2)
_NO_FAMILY = -1


class Stretch(NamedTuple):
    """The legs over a time with one hazard rate, and their derivatives by that rate."""

    protection: float
    annuity: float
    protection_slope: float
    annuity_slope: float


class Walk(NamedTuple):
    """Running sums along one curve: a row for the shared periods so far, and one for a whole contract."""

    places: Records  # (2,)
    by_pillar: Records  # (2, pillars or more)
    by_segment: Records  # (2, rate segments), or (2, 0) for no rate risk


@kernel
def new_walk(pillars: int, segments: int) -> Walk:
    return Walk(np.zeros(2, _PLACE), np.zeros((2, pillars), _SUMS), np.zeros((2, segments), _SUMS))


@inner_kernel
def change_curve(walk: Walk) -> None:
    """Forget the sums. A walk needs this before each curve."""
    walk.places[_SHARED]["family"] = _NO_FAMILY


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
def _extend(
    legs: Stretch,
    steps: Records,
    position: int,
    start: float,
    now: float,
    end: float,
    hazard: float,
    weight: float,
    by_segment: Records | None,
) -> tuple[Stretch, float, float, int]:
    """Take `legs` over (start, now] on to `end` or to the end of `steps`, from `position` and W(now).

    Also returns W, the time and the position there. Unless it is None or empty, `by_segment` gains the same.
    """
    protection, annuity, protection_slope, annuity_slope = legs
    while position < len(steps) and now < end:
        step = steps[position]
        until = min(step["end"], end)
        length, accrued = until - now, now - step["accrual_origin"]
        remaining, flat, linear, square = _moments((hazard + step["forward"]) * length)
        # Per unit of hazard rate: what a default in the step pays, and that times its time into the step.
        cover, late_cover = weight * length * flat, weight * length * (length * linear)
        accrual = ACCRUAL_PER_YEAR * (accrued * cover + late_cover)
        late_accrual = ACCRUAL_PER_YEAR * (
            accrued * late_cover + weight * length * (length * length * square)
        )
        weight *= remaining
        paid = 0.0
        if until == step["end"]:
            paid = weight * step["coupon"]
            position += 1
        protection += hazard * cover
        annuity += hazard * accrual + paid
        protection_slope += cover - hazard * ((now - start) * cover + late_cover)
        annuity_slope += accrual - hazard * ((now - start) * accrual + late_accrual) - (until - start) * paid
        if by_segment is not None and len(by_segment):
            sums, since = by_segment[step["segment"]], now - step["segment_start"]
            sums["protection"] += hazard * cover
            sums["annuity"] += hazard * accrual
            sums["protection_slope"] -= hazard * (since * cover + late_cover)
            sums["annuity_slope"] -= hazard * (since * accrual + late_accrual)
            sums = by_segment[step["payment_segment"]]
            sums["annuity"] += paid
            sums["annuity_slope"] -= step["payment"] * paid
        now = until
    return Stretch(protection, annuity, protection_slope, annuity_slope), weight, now, position


@inner_kernel
def integrate_segment(
    steps: Records, position: int, last: int, start: float, end: float, hazard: float, weight: float
) -> tuple[Stretch, float, int]:
    """The legs over (start, end] at one hazard rate, from `steps[position:last]` and W(start).

    Also returns W(end), and the position reached.
    """
    nothing = Stretch(0.0, 0.0, 0.0, 0.0)
    legs, weight, _, position = _extend(
        nothing, steps[:last], position, start, start, end, hazard, weight, None
    )
    return legs, weight, position


@inner_kernel
def _advance(
    place: Records, by_pillar: Records, by_segment: Records, steps: Records, knots: Floats, hazards: Floats
) -> None:
    """Take one row of a walk on to the end of `steps`, which are a contract's from its first."""
    position, pillar = int(place["steps"]), int(place["pillar"])
    now, weight = float(place["time"]), float(place["weight"])
    while position < len(steps):
        start = knots[pillar - 1] if pillar else 0.0
        end = knots[pillar] if pillar < len(knots) - 1 else np.inf
        sums = by_pillar[pillar]
        legs = Stretch(sums["protection"], sums["annuity"], sums["protection_slope"], sums["annuity_slope"])
        legs, weight, now, position = _extend(
            legs, steps, position, start, now, end, hazards[pillar], weight, by_segment
        )
        sums["protection"], sums["annuity"], sums["protection_slope"], sums["annuity_slope"] = legs
        if now >= end:
            pillar += 1
    place["steps"], place["pillar"], place["time"], place["weight"] = position, pillar, now, weight


@inner_kernel
def _clear(sums: Records) -> None:
    for each in sums:
        each["protection"] = each["annuity"] = each["protection_slope"] = each["annuity_slope"] = 0.0


@inner_kernel
def _fork(rows: Records) -> None:
    shared, whole = rows[_SHARED], rows[_WHOLE]
    for column in range(len(shared)):
        whole[column] = shared[column]


@inner_kernel
def _restart(walk: Walk, family: int) -> None:
    place = walk.places[_SHARED]
    place["family"], place["steps"], place["pillar"], place["time"], place["weight"] = family, 0, 0, 0.0, 1.0
    _clear(walk.by_pillar[_SHARED])
    _clear(walk.by_segment[_SHARED])


@inner_kernel
def _spoil(walk: Walk) -> None:
    """Make every slope of the whole contract NaN."""
    place, by_pillar, by_segment = walk.places[_WHOLE], walk.by_pillar[_WHOLE], walk.by_segment[_WHOLE]
    place["pillar"], place["segments"] = len(by_pillar), len(by_segment)
    for sums in by_pillar:
        sums["protection_slope"] = np.nan
    for sums in by_segment:
        sums["protection_slope"] = np.nan


@inner_kernel
def integrate(
    walk: Walk, timelines: Timelines, contract: int, knots: Floats, hazards: Floats
) -> tuple[float, float]:
    """A contract's protection leg per unit of loss, and its full annuity: NaN where they overflow.

    It is quickest on a curve's contracts family by family, the shortest first.
    """
    terms, place = timelines.contracts[contract], walk.places[_SHARED]
    if place["family"] != terms["family"] or place["steps"] > terms["shared"]:
        _restart(walk, terms["family"])
    # A loop and not two calls, since each call is compiled in place. A curve with no knots has no legs.
    for row in range(2 if len(knots) else 0):
        if row == _WHOLE:
            walk.places[_WHOLE] = place
            _fork(walk.by_pillar)
            _fork(walk.by_segment)
        last = terms["last"] if row == _WHOLE else terms["first"] + terms["shared"]
        steps = timelines.steps[terms["first"] : last]
        _advance(walk.places[row], walk.by_pillar[row], walk.by_segment[row], steps, knots, hazards)
    walk.places[_WHOLE]["segments"] = terms["segments"] if len(knots) else 0
    protection = annuity = 0.0
    for pillar in range(len(knots)):
        protection += walk.by_pillar[_WHOLE, pillar]["protection"]
        annuity += walk.by_pillar[_WHOLE, pillar]["annuity"]
    if abs(protection) + abs(annuity) < _LARGEST_LEG:
        return protection, annuity
    _spoil(walk)
    return np.nan, np.nan


@inner_kernel
def _slopes(sums: Records, knots: Floats, loss: float, coupon: float, out: Floats) -> None:
    """A rate discounts its own segment's value over part of the segment, and later value over all of it.

    Summed from the far end, so that the tail of a distressed curve is not lost in rounding.
    """
    later = end = 0.0
    for segment in range(len(knots) - 1, -1, -1):
        own, start = sums[segment], knots[segment - 1] if segment else 0.0
        out[segment] = loss * own["protection_slope"] - coupon * own["annuity_slope"] - (end - start) * later
        later += loss * own["protection"] - coupon * own["annuity"]
        end = start


@inner_kernel
def hazard_slopes(walk: Walk, knots: Floats, loss: float, coupon: float, out: Floats) -> int:
    """d value / d hazard of the contract last integrated, into `out` (pillars or more,).

    Returns how many were written. The rest are zero, since the contract ends before them.
    """
    reached = min(int(walk.places[_WHOLE]["pillar"]) + 1, len(knots))
    _slopes(walk.by_pillar[_WHOLE], knots[:reached], loss, coupon, out)
    return reached


@inner_kernel
def forward_slopes(walk: Walk, rate_knots: Floats, loss: float, coupon: float, out: Floats) -> None:
    """d value / d forward of the contract last integrated, into `out` (rate segments or none,)."""
    reached = min(int(walk.places[_WHOLE]["segments"]), len(out))
    _slopes(walk.by_segment[_WHOLE], rate_knots[:reached], loss, coupon, out)
    later = out[reached:]
    for segment in range(len(later)):
        later[segment] = 0.0
