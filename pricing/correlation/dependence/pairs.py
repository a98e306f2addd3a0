"""Measures of dependence between two names (O'Kane 2008, sections 12.2.3 and 14.3 to 14.6).

`correlation` is that of the latent variables, and `dof` makes the copula a Student-t.
"""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import gammaincinv, ndtr, stdtr

from pricing.checks import check_between
from pricing.correlation.copulas.copula import Copula, check_dof
from pricing.errors import PricingError


def kendall(correlation: float) -> float:
    """(2 / pi) asin(rho), for both copulas."""
    check_between("the correlation", correlation, -1, 1)
    return 2 / math.pi * math.asin(correlation)


def spearman(correlation: float, dof: float | None = None) -> float:
    """(6 / pi) asin(rho / 2) for the Gaussian. The book gives that for the Student-t too, where it fails.

    There the half is sqrt(X / (X + W) * Y / (Y + W)) for three independent chi-squares, and we take the mean.
    """
    check_between("the correlation", correlation, -1, 1)
    check_dof(dof)
    if dof is None:
        return 6 / math.pi * math.asin(correlation / 2)
    scores = np.linspace(-7, 7, 85)
    weights = np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()
    squares = gammaincinv(dof / 2, ndtr(scores))
    roots = np.sqrt(squares / (squares + squares[:, None]))
    angles = np.arcsin(correlation * roots[:, :, None] * roots[:, None, :])
    return float(np.clip(6 / math.pi * (angles @ weights @ weights @ weights), -1, 1))


def tail_dependence(correlation: float, dof: float | None = None) -> float:
    """The limit of P(one defaults | the other does) as both become remote. It is the same in each tail."""
    check_between("the correlation", correlation, -1, 1)
    check_dof(dof)
    if dof is None or correlation == -1:
        return float(correlation == 1)
    return float(2 * stdtr(dof + 1, -math.sqrt((dof + 1) * (1 - correlation) / (1 + correlation))))


def joint_default_probability(
    first: float, second: float, correlation: float, dof: float | None = None
) -> float:
    """That both default, given the probability that each does.

    Its derivative by asin(rho) is g(d) / 2 pi, with d = (x^2 + y^2 - 2 rho x y) / (1 - rho^2) at the
    thresholds, and g(d) = exp(-d / 2) or (1 + d / dof)^(-dof / 2). We integrate that up from minimum
    dependence: every term is positive, so a remote probability keeps its digits.
    """
    for what, probability in (("the first probability", first), ("the second probability", second)):
        check_between(what, probability, 0, 1)
    check_between("the correlation", correlation, -1, 1)
    x, y = Copula(0.0, dof).thresholds(np.array([first, second], float)).tolist()
    least, most = max(first + second - 1, 0.0), min(first, second)
    if correlation == 1 or math.isinf(x) or math.isinf(y):
        return most

    def density(angle: float) -> float:
        distance = ((x - y * math.sin(angle)) / math.cos(angle)) ** 2 + y * y
        return math.exp(-(distance if dof is None else dof * math.log1p(distance / dof)) / 2)

    area, *_ = quad(density, -math.pi / 2, math.asin(correlation), epsabs=0, epsrel=1e-12, full_output=True)
    return min(least + float(area) / (2 * math.pi), most)


def default_correlation(first: float, second: float, correlation: float, dof: float | None = None) -> float:
    """The linear correlation of two default indicators, given the probability of each default."""
    joint = joint_default_probability(first, second, correlation, dof)
    variances = first * (1 - first) * second * (1 - second)
    if not variances:
        raise PricingError(f"the probabilities are {first:g} and {second:g}: a certainty has no correlation")
    return (joint - first * second) / math.sqrt(variances)
