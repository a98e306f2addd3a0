"""A small pool with a known skew, and the quotes that it gives."""

from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np

from pricing import CreditCurve, DiscountCurve
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.skew import BaseCorrelation, TrancheQuote

RATES = DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04)
SHORT, BETWEEN, LONG = date(2029, 12, 20), date(2030, 6, 20), date(2031, 12, 20)
STRIKES = 0.0, 0.03, 0.07, 0.15, 0.3
SKEW = BaseCorrelation(
    {
        (maturity, strike): correlation
        for maturity, row in ((SHORT, (0.27, 0.36, 0.51, 0.7)), (LONG, (0.24, 0.33, 0.47, 0.68)))
        for strike, correlation in zip(STRIKES[1:], row, strict=True)
    }
)


@cache
def pool(scale=1.0):
    spreads = scale * np.geomspace(0.002, 0.025, 30)
    return Portfolio.of([CreditCurve.from_par_spreads(RATES, {"1Y": s / 2, "5Y": s}) for s in spreads])


def quote(attach, detach, maturity=LONG, coupon=0.01, portfolio=None, method="recursion"):
    """Upfront, or with no coupon running."""
    tranche = Tranche(maturity, coupon or 0.0, attach, detach)
    value = tranche.value(portfolio or pool(), SKEW.at(tranche), method=method)
    if coupon is None:
        return TrancheQuote(replace(tranche, coupon=value.par_spread))
    return TrancheQuote(tranche, value.upfront / value.outstanding)


def ladder(maturity=LONG, **terms):
    return [quote(attach, detach, maturity, **terms) for attach, detach in pairwise(STRIKES)]


def moved(surface, point, by):
    return replace(surface, points={**surface.points, point: surface.points[point] + by})


def assert_weights_match_bumps(read, surface, weights, bound):
    """`read` gives a tranche's pair of correlations on a surface."""
    for point in surface.points:
        up, down = (np.array(read(moved(surface, point, by))) for by in (1e-5, -1e-5))
        assert np.abs((up - down) / 2e-5 - weights.get(point, (0, 0))).max() < bound
