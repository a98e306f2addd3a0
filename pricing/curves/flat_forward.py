"""Kernels for discount curves with flat forward rates (O'Kane 2008, section 2.7).

`knots` are the ends of the segments in years, and `forwards` the rate on each. The first segment
starts at the valuation date and the last has no end.
"""

import math

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.compiled import kernel

_LARGEST_FORWARD = 10.0


@kernel
def time_in_segment(knots: Floats, segment: int, time: float) -> float:
    """How much of (0, time] lies in a segment: the derivative of -log Z(time) by its rate."""
    start = knots[segment - 1] if segment else 0.0
    end = time if segment == len(knots) - 1 else min(time, knots[segment])
    return float(max(end - start, 0.0))


@kernel
def cumulative_rate(knots: Floats, rates: Floats, time: float) -> float:
    """The integral of the rates over (0, time]."""
    total = 0.0
    for segment in range(len(knots)):
        total += rates[segment] * time_in_segment(knots, segment, time)
    return total


@kernel
def decay(knots: Floats, rates: Floats, time: float) -> float:
    """exp(-integral of the rates): a discount factor, or with hazard rates a survival probability."""
    return math.exp(-cumulative_rate(knots, rates, time))


@kernel
def _present_value(knots: Floats, forwards: Floats, times: Floats, amounts: Floats, slopes: Floats) -> float:
    """The value of cash flows. Its derivative by each forward goes into `slopes`."""
    slopes[:] = 0.0
    total = 0.0
    for flow in range(len(times)):
        value = amounts[flow] * decay(knots, forwards, times[flow])
        total += value
        for segment in range(len(knots)):
            slopes[segment] -= value * time_in_segment(knots, segment, times[flow])
    return total


@kernel
def bootstrap_forwards(knots: Floats, first: Ints, times: Floats, amounts: Floats) -> Floats:
    """Forwards (k,) at which each instrument is worth zero; NaN from the first that cannot be.

    Instrument i has the cash flows `first[i]:first[i + 1]`, and ends at knot i.
    """
    forwards = np.full(len(knots), np.nan)
    slopes = np.empty(len(knots))
    for i in range(len(knots)):
        flows = slice(first[i], first[i + 1])
        forwards[i] = step = 0.0
        for _ in range(100):
            value = _present_value(knots[: i + 1], forwards, times[flows], amounts[flows], slopes)
            step = value / slopes[i]
            forwards[i] -= min(max(step, -0.25), 0.25)
            if not abs(step) > 1e-11:
                break
        if not (abs(step) <= 1e-11 and abs(forwards[i]) < _LARGEST_FORWARD):
            forwards[i] = np.nan
            break
    return forwards


@kernel
def quote_sensitivities(
    knots: Floats, forwards: Floats, first: Ints, times: Floats, amounts: Floats, accruals: Floats
) -> tuple[Floats, Floats]:
    """d forward / d quote (k, k), lower triangular, and each instrument's annuity (k,).

    `accruals` are the derivatives of the `amounts` by their instrument's quote.
    """
    size = len(knots)
    by_quote = np.zeros((size, size))
    annuities = np.empty(size)
    slopes = np.empty(size)
    for i in range(size):
        flows = slice(first[i], first[i + 1])
        annuities[i] = _present_value(knots, forwards, times[flows], accruals[flows], slopes)
        _present_value(knots, forwards, times[flows], amounts[flows], slopes)
        by_quote[i, i] = -annuities[i] / slopes[i]
        for earlier in range(i):
            for quote in range(earlier + 1):
                by_quote[i, quote] -= slopes[earlier] * by_quote[earlier, quote] / slopes[i]
    return by_quote, annuities
