"""The ways to build a loss distribution, behind one function."""

from enum import StrEnum

import numpy as np

from pricing.arrays import Floats
from pricing.checks import as_choice
from pricing.correlation.losses import approximations, fourier, recursion
from pricing.correlation.losses.factor import gaussian_nodes
from pricing.correlation.losses.large_pool import LargePoolPlus, StudentPool, gaussian_pool
from pricing.correlation.losses.units import Lattice


class LossMethod(StrEnum):
    """The first two are exact (O'Kane 2008, 18.3). The rest approximate (18.5, and chapter 16)."""

    RECURSION = "recursion"
    FOURIER = "fourier"
    GAUSSIAN = "gaussian"
    BINOMIAL = "binomial"
    ADJUSTED_BINOMIAL = "adjusted_binomial"
    LARGE_POOL = "large_pool"


Method = str | StudentPool | LargePoolPlus

EXACT = LossMethod.RECURSION, LossMethod.FOURIER


def as_method(method: Method) -> Method:
    return (
        method
        if isinstance(method, StudentPool | LargePoolPlus)
        else as_choice("the method", LossMethod, method)
    )


def exact_distribution(method: Method, lattice: Lattice, probabilities: Floats, correlation: float) -> Floats:
    """The chance of each number of units, for `probabilities` of (names,)."""
    (nodes,) = gaussian_nodes(probabilities[:, None], correlation)
    engine = fourier if method == LossMethod.FOURIER else recursion
    return np.asarray(engine.distribution(lattice, nodes.probabilities, nodes.weights))


def approximately_capped(
    method: Method, amounts: Floats, probabilities: Floats, strike: float, correlation: float
) -> Floats:
    """E[min(loss, strike)], (dates,), for `probabilities` of (names, dates). A name may have no amount."""
    if not isinstance(method, str):
        return method.capped(amounts, probabilities, strike, correlation)
    if method == LossMethod.LARGE_POOL:
        return gaussian_pool(amounts, probabilities, strike, correlation)
    engine = {
        LossMethod.GAUSSIAN: approximations.gaussian,
        LossMethod.BINOMIAL: approximations.binomial,
        LossMethod.ADJUSTED_BINOMIAL: approximations.adjusted_binomial,
    }[LossMethod(method)]
    batches = gaussian_nodes(probabilities[amounts > 0], correlation)
    return np.hstack(
        [each.expected(engine(amounts[amounts > 0], each.probabilities, strike)) for each in batches]
    )
