"""O'Kane's mixing copula of section 21.9, on the CDX quotes of March 2007."""

from dataclasses import astuple
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from pricing.correlation import Tranche
from pricing.correlation.models import Mixing
from tests.validation.copula_reference import EqualNames
from tests.validation.paper_okane_copulas import (
    LABELS,
    MARKET,
    MATURITY,
    STRIKES,
    clean_legs,
    index,
    levels,
    our_legs,
)
from tests.validation.reference import BP
from tests.validation.tables import Row, Table

MODEL = Mixing(correlation=0.1463, independent_weight=0.4852, systemic_weight=0.0763)
PRINTED, LEVERAGES = (24.88, 90.25, 18.25, 5.97, 2.38), (26.965, 5.865, 1.165, 0.336, 0.026)

ASSUMED = f"{MARKET} The check mixes binomial distributions on a fine grid."
FULL_STATE = "Our full state is at 99.99%. At exactly 100%, spreads are lower by 0.03 to 0.15 bp."


def mixture(probability, _years):
    """Weights and conditional probabilities. The full state's grid is in Φ's argument, with its two tails."""
    (middle, none, full), threshold = astuple(MODEL), ndtri(probability)
    grid, beta = np.linspace(-8, 8, 321), 0.9999**0.5
    gaussian = norm.pdf(grid) / 20, ndtr((threshold - middle**0.5 * grid) / (1 - middle) ** 0.5)
    edges = ndtr((threshold - 0.01 * (grid[1:] + grid[:-1]) / 2) / beta)
    together = -np.diff(edges, prepend=1.0, append=0.0)
    weights = np.hstack([none, (1 - none - full) * gaussian[0], full * together])
    return weights, np.hstack([probability, gaussian[1], ndtr(grid)])


@cache
def reference_legs(spread=0.0):
    """The tranches', and then the index's."""
    pool = EqualNames.of(index(spread)[0], mixture)
    return np.array([*(pool.tranche_legs(strikes, (None, None)) for strikes in STRIKES), pool.index_legs()])


def library_legs(spread=0.0):
    whole = MODEL.value(Tranche(MATURITY, 0.0, 0, 1), index(spread)[1])
    return np.vstack([our_legs(MODEL, spread), clean_legs(whole)])


def priced(bounds):
    ours, checks = levels(library_legs()[:-1]), levels(reference_legs()[:-1])
    return [
        Row(
            f"{LABELS[place]}, {'spread in bp' if place else 'upfront in %'}",
            PRINTED[place],
            ours[place],
            bound,
            check=checks[place],
            check_within=1e-3,
        )
        for place, bound in bounds.items()
    ]


def leverages(legs):
    """Each contract is at its par spread, but for the equity's 500 bp."""
    coupons = np.append(0.05, legs()[1:, 0] / legs()[1:, 1])
    protection, annuity = (legs(BP) - legs()).T
    changes = protection - coupons * annuity
    return changes[:-1] / changes[-1]


def leverage_rows():
    figures = zip(LABELS, LEVERAGES, leverages(library_legs), leverages(reference_legs), strict=True)
    return [
        Row(label, printed, ours, check=check, check_within=1e-3) for label, printed, ours, check in figures
    ]


TABLES = [
    Table(
        "O'Kane, Table 21.3, junior tranches",
        "The mixing copula [t21-3-mixing-junior]",
        ASSUMED,
        lambda: priced({0: 0.5, 1: 0.02 * PRINTED[1], 2: 1}),
        FULL_STATE,
    ),
    Table(
        "O'Kane, Table 21.3, senior tranches",
        "The mixing copula [t21-3-mixing-senior]",
        ASSUMED,
        lambda: priced({3: None, 4: None}),
        "Not reproduced. The full state alone costs any tranche 7.63% of the names' hazard rate, 4.7 bp, "
        f"which is twice the printed 15-30% spread. {FULL_STATE}",
    ),
    Table(
        "O'Kane, Table 21.5, the mixing copula",
        "Leverage, for 1 bp on every name [t21-5-mixing-leverage]",
        ASSUMED,
        leverage_rows,
        "Not reproduced. As in Table 21.3, the book seems to treat the full state otherwise.",
        quick=False,
    ),
]
