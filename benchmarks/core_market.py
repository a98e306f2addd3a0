"""The market and book that both programs value, as plain numbers."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints

TODAY = date(2026, 11, 12)
RECOVERY = 0.4
CREDIT_TENORS = ("6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y")
TRADE_TENORS = tuple(f"{3 * quarters}M" for quarters in range(41))

# Made up, in the shape of a SOFR curve that prices rate cuts.
_OIS_TENORS = "1M 2M 3M 6M 1Y 2Y 3Y 4Y 5Y 6Y 7Y 8Y 9Y 10Y 12Y 15Y 20Y 25Y 30Y"
_OIS_PCT = "4.31 4.29 4.26 4.15 3.95 3.69 3.61 3.61 3.64 3.69 3.74 3.79 3.84 3.88 3.96 4.05 4.11 4.07 4.00"
OIS = {tenor: float(pct) / 100 for tenor, pct in zip(_OIS_TENORS.split(), _OIS_PCT.split(), strict=True)}


@dataclass(frozen=True)
class Inputs:
    """Par `spreads` (curves, CREDIT_TENORS), then a column for each term of the trades."""

    spreads: Floats
    curves: Ints
    tenors: Ints  # places in TRADE_TENORS
    notionals: Floats  # positive for bought protection
    coupons: Floats


class Results(NamedTuple):
    mtm: Floats
    cs01_by_tenor: Floats
    ir01_by_tenor: Floats
    vod: Floats


def simulate(curves: int, trades: int) -> Inputs:
    """Rising curves, from 30 to 600 bp at five years."""
    random = np.random.default_rng(2008)
    five_years = np.exp(random.uniform(np.log(0.003), np.log(0.06), (curves, 1)))
    shapes = (np.array([0.5, 1, 2, 3, 4, 5, 7, 10]) / 5) ** random.uniform(0.05, 0.35, (curves, 1))
    return Inputs(
        five_years * shapes,
        random.integers(curves, size=trades),
        random.integers(len(TRADE_TENORS), size=trades),
        random.choice([-1e6, 1e6], trades) * random.integers(1, 26, trades),
        random.choice([0.01, 0.05], trades),
    )
