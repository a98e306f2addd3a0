"""Interpolation of expected tranche loss, in place of correlation (O'Kane 2008, section 20.5).

The base tranches' expected losses at maturity are joined by a monotone cubic, from nothing at the bottom of
the pool to the pool's own at its greatest loss. A strike's correlation is the one that gives its loss.
"""

from collections import defaultdict

import numpy as np

from pricing.correlation.losses.methods import Method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.horizon import Horizon
from pricing.correlation.skew.interpolation import Interpolation, StrikeCurve
from pricing.correlation.skew.search import BOUNDS, falling_root
from pricing.correlation.skew.surface import BaseCorrelation, Point, Reading, as_strike, paired
from pricing.correlation.tranche import Tranche
from pricing.errors import CalibrationError

_SCALE = 1e-3  # of the pool's expected loss: the unit in which the search meets its tolerance


def by_expected_loss(
    portfolio: Portfolio, surface: BaseCorrelation, tranche: Tranche, *, method: Method = "recursion"
) -> Reading:
    """At a point's own strike it is the surface's correlation, and a surface of one point stays flat."""
    surface.at(tranche)  # refuses a tranche that rests on a failed quote
    horizon, strikes = Horizon(portfolio, tranche.maturity, method), (tranche.attach, tranche.detach)
    (low, by_low), (high, by_high) = (_read(surface, horizon, as_strike(strike)) for strike in strikes)
    return Reading((low, high), paired(by_low, by_high), strikes, surface.caveats_on(tranche))


def _read(surface: BaseCorrelation, horizon: Horizon, strike: float) -> tuple[float, dict[Point, float]]:
    """The correlation, and its derivatives by the points."""
    day = horizon.day
    skeleton = {
        each: surface.correlation(day, each) for each in surface.strikes(day) if horizon.is_live(each)
    }
    if strike in skeleton or len(skeleton) < 2 or not (horizon.is_live(strike) and horizon.expected_loss):
        return surface.correlation(day, strike), surface.weights_at(day, strike)
    curve = StrikeCurve(
        np.array([horizon.ends[0], *skeleton, horizon.ends[1]]),
        np.array([0.0, *(horizon.loss(*point) for point in skeleton.items()), horizon.expected_loss]),
        Interpolation.MONOTONE,
    )
    found = _implied(horizon, strike, curve(strike), surface.correlation(day, strike))
    slope, weights = horizon.by_correlation(strike, found), defaultdict[Point, float](float)
    if not slope < 0:
        raise CalibrationError(f"the expected loss at {strike * 100:.6g}% by {day} fixes no one correlation")
    for (each, correlation), share in zip(
        skeleton.items(), curve.weights(strike)[1:-1].tolist(), strict=True
    ):
        moved = share * horizon.by_correlation(each, correlation) / slope
        for point, weight in surface.weights_at(day, each).items():
            weights[point] += moved * weight
    return found, {point: weight for point, weight in weights.items() if weight}


def _implied(horizon: Horizon, strike: float, loss: float, start: float) -> float:
    unit = _SCALE * horizon.expected_loss
    found = falling_root(lambda trial: (horizon.loss(strike, trial) - loss) / unit, start)
    if found is None:
        high, low = (horizon.loss(strike, end) for end in BOUNDS)
        raise CalibrationError(
            f"no correlation gives the interpolated loss of {loss:.4%} at {strike * 100:.6g}% "
            f"by {horizon.day}: the reachable range is {low:.4%} to {high:.4%}"
        )
    return found
