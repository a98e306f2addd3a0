"""A small pool of unequal names, and the quotes that a model makes on it."""

from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np

from pricing import CreditCurve, DiscountCurve
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.skew import TrancheQuote

RATES = DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04)
SHORT, LONG = date(2027, 6, 20), date(2027, 12, 20)
SPREADS = np.geomspace(0.01, 0.08, 12)
RECOVERIES = np.resize([0.4, 0.4, 0.25], 12)
STRIKES = 0.0, 0.05, 0.12, 0.25, 0.5


def pool_of(spreads=SPREADS, recoveries=RECOVERIES):
    terms = zip(spreads, np.broadcast_to(recoveries, len(spreads)), strict=True)
    return Portfolio.of([CreditCurve.from_par_spreads(RATES, {"5Y": s}, recovery=r) for s, r in terms])


@cache
def pool():
    return pool_of()


def quotes_of(model, portfolio=None, maturity=LONG, strikes=STRIKES):
    """The first has an upfront, and the others are running."""
    quotes = []
    for pair in pairwise(strikes):
        value = model.value(tranche := Tranche(maturity, 0.05, *pair), portfolio or pool())
        running = TrancheQuote(replace(tranche, coupon=value.par_spread))
        quotes.append(running if quotes else TrancheQuote(tranche, value.upfront / value.outstanding))
    return quotes
