"""The rest of a contract at one hazard rate h, as a power series in that rate.

A solver tries several rates on the same steps, and so does every other curve that quotes the contract.
With t counted from the start of the stretch, and p_k = t^k / k!, survival is the sum of (-h)^k p_k. So

    protection = h * sum of (-h)^k M_k,      M_k = integral of Z p_k dt

and the annuity is alike. The M_k hold no credit, and are worked out once. On a step with the forward rate f,
integration by parts gives M_k = [Z p_(k+1)] + f M_(k+1), which is stable from the last term down.
The series is cut where it is exact to rounding. Beyond its reach, the steps are integrated one by one.
"""

import math

import numpy as np

from pricing.arrays import Records
from pricing.cds.legs import Stretch, integrate_segment
from pricing.cds.timeline import ACCRUAL_PER_YEAR
from pricing.compiled import inner_kernel

# For a rate times the stretch's length up to the reach, the first term left out is below 1e-17 of the sum.
_TERMS, _REACH = 26, 2.0
_FEW_TERMS, _SHORT_REACH = 12, 0.15
_RECIPROCALS = 1 / np.arange(1, _TERMS + 1)

SERIES = np.dtype(
    [
        ("first", "i8"),  # it stands for the steps first:last from the time `start`
        ("last", "i8"),
        ("start", "f8"),
        ("length", "f8"),  # infinite where a forward rate is beyond the reach
        ("protection", "f8", _TERMS),  # coefficients of (-h)^k, for W(start) = 1
        ("annuity", "f8", _TERMS),
        ("ends", "f8", (2, _TERMS + 1)),  # working space: Z p_k at both ends of a step
    ]
)


@inner_kernel
def expand(series: Records, steps: Records, first: int, last: int, start: float) -> None:
    """Make `series` that of `steps[first:last]` from `start`, unless it is so already."""
    if series["first"] == first and series["last"] == last and series["start"] == start:
        return
    series["first"], series["last"], series["start"] = first, last, start
    series["length"] = length = steps[last - 1]["end"] - start
    protection, annuity, ends = series["protection"], series["annuity"], series["ends"]
    for k in range(_TERMS):
        protection[k] = annuity[k] = ends[1, k + 1] = 0.0
    ends[1, 0], now = 1.0, start
    for step in steps[first:last]:
        if not abs(step["forward"]) * length <= _REACH:
            series["length"] = np.inf
        _add_step(series, step, now - start, step["end"] - start)
        now = step["end"]


@inner_kernel
def _add_step(series: Records, step: Records, now: float, until: float) -> None:
    protection, annuity, ends = series["protection"], series["annuity"], series["ends"]
    forward, origin = float(step["forward"]), float(step["accrual_origin"] - series["start"])
    term = ends[1, 0] * math.exp(-forward * (until - now))
    for k in range(_TERMS):
        ends[0, k], ends[1, k] = ends[1, k], term
        annuity[k] += step["coupon"] * term
        term *= until * _RECIPROCALS[k]
    moment = 0.0
    for k in range(_TERMS - 1, 0, -1):
        above, moment = moment, ends[1, k] - ends[0, k] + forward * moment  # M_k and M_(k-1)
        protection[k] -= moment
        annuity[k] -= ACCRUAL_PER_YEAR * (k * above - origin * moment)


@inner_kernel
def legs_at(series: Records, steps: Records, hazard: float) -> Stretch:
    """The legs of the stretch, for W(start) = 1."""
    exposure = abs(hazard) * series["length"]
    if not exposure <= _REACH:
        first, last, start = int(series["first"]), int(series["last"]), float(series["start"])
        return integrate_segment(steps, first, last, start, np.inf, hazard, 1.0)[0]
    protections, annuities = series["protection"], series["annuity"]
    protection = annuity = protection_slope = annuity_slope = 0.0
    power = 1.0
    for k in range(1, _FEW_TERMS if exposure <= _SHORT_REACH else _TERMS):
        protection_slope -= k * power * protections[k]
        annuity_slope -= k * power * annuities[k]
        power *= -hazard
        protection += power * protections[k]
        annuity += power * annuities[k]
    return Stretch(protection, annuities[0] + annuity, protection_slope, annuity_slope)
