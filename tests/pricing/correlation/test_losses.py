"""The loss engines, against enumeration, adaptive quadrature and simulation."""

from datetime import date
from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri, stdtrit
from scipy.stats import binom

from pricing import CreditCurve, DiscountCurve
from pricing.correlation import (
    LargePoolPlus,
    LossMethod,
    Portfolio,
    StudentPool,
    base_loss,
    loss_distribution,
)
from pricing.correlation.losses.nodes import Nodes
from pricing.correlation.losses.normal import Runs, density
from pricing.correlation.losses.recursion import Recursion
from pricing.correlation.losses.units import Lattice

RATES = DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04)
NAME = CreditCurve.from_par_spreads(RATES, {"5Y": 0.02})
EQUAL = Portfolio.of([NAME] * 125)
P = EQUAL.default_probabilities(np.array([5.0]))[0, 0]


def over_the_factor(integrand, correlation, kinks=()):
    """Of a function of the conditional default probability. `kinks` are values of that."""
    beta, rest = correlation**0.5, (1 - correlation) ** 0.5
    points = np.clip((ndtri(P) - rest * np.append(np.arange(-6, 7), ndtri(kinks))) / max(beta, 1e-9), -8, 8)

    def weighted(z):
        return density(z) * integrand(ndtr((ndtri(P) - beta * z) / rest))

    return quad(weighted, -9, 9, points=np.unique(points), epsabs=1e-13, epsrel=0, limit=200)[0]


@pytest.mark.parametrize("spacing", [1e-6, 0.004, 0.03, 0.17, 0.9])
def test_the_tabulated_normal_distribution_is_scipys(spacing):
    heads = np.random.default_rng(1).uniform(-12, 20, (200, 2))
    runs = Runs(heads, spacing, np.array([0, 1, 40]))
    points = np.hstack([heads[:, :1], heads[:, 1:] - spacing * np.arange(39)])
    assert np.abs(runs.cdf() - ndtr(points)).max() < 1e-13
    assert np.abs(runs.density() - density(points)).max() < 2e-13


@pytest.mark.parametrize("correlation", [0.0, 1e-5, 0.05, 0.3, 0.9, 0.999])
@pytest.mark.parametrize("strike", [0.003, 0.03, 0.3])
def test_the_factor_is_integrated_to_a_hundred_millionth_of_the_tranche(correlation, strike):
    counts = np.arange(126)
    ways, payoffs = binom.pmf(counts, 125, 0.5) * 2.0**125, np.minimum(counts * 0.0048, strike)
    expected = over_the_factor(lambda p: ways * p**counts * (1 - p) ** counts[::-1] @ payoffs, correlation)
    for method in "recursion", "fourier", "binomial", "adjusted_binomial":
        found = base_loss(EQUAL, [5.0], strike, correlation, method=method)
        assert found == pytest.approx(expected, abs=1e-8 * min(strike, 0.03))


@pytest.mark.parametrize("correlation", [0.0, 0.01, 0.3, 0.999])
@pytest.mark.parametrize("strike", [0.003, 0.1, 0.598])
def test_large_pools_are_their_integrals(correlation, strike):
    def plus(p):
        return (1 - p) * min(0.5952 * p, strike) + p * min(0.5952 * p + 0.0048, strike)

    kinks = np.clip([strike / 0.6, strike / 0.5952, (strike - 0.0048) / 0.5952], 0, 1)
    for method, integrand in ("large_pool", lambda p: min(0.6 * p, strike)), (LargePoolPlus(7), plus):
        found = base_loss(EQUAL, [0.0, 5.0], strike, correlation, method=method)
        assert found == pytest.approx([0, over_the_factor(integrand, correlation, kinks)], abs=1e-10)


@pytest.mark.parametrize("correlation", [0.0, 0.3, 0.95])
def test_the_student_pool_is_its_simulation_and_tends_to_the_gaussian(correlation):
    random, paths = np.random.default_rng(5), 400_000
    mixed = stdtrit(4, P) * np.sqrt(random.chisquare(4, paths) / 4) - correlation**0.5 * random.normal(
        size=paths
    )
    capped = np.minimum(0.6 * ndtr(mixed / (1 - correlation) ** 0.5), 0.07)
    found, limit, gaussian = (
        base_loss(EQUAL, [5.0], 0.07, correlation, method=method)
        for method in (StudentPool(4), StudentPool(1e6), "large_pool")
    )
    assert found == pytest.approx(capped.mean(), abs=4 * capped.std() / paths**0.5)
    assert limit == pytest.approx(gaussian, abs=1e-7)
    assert base_loss(EQUAL, [5.0], 0.6, correlation, method=StudentPool(4)) == pytest.approx(
        0.6 * P, abs=1e-10
    )


@pytest.mark.parametrize("method", [*LossMethod, StudentPool(4), LargePoolPlus(0)], ids=str)
def test_a_distribution_gives_back_a_tranches_loss(method):
    portfolio = Portfolio.of([NAME] * 40).after_default(5, 0.17)
    losses, chances = loss_distribution(portfolio, 5.0, 0.3, method=method)
    assert (losses[0], chances.sum()) == pytest.approx((0.83 / 40, 1))
    assert chances.min() > -1e-10
    lower, upper = (base_loss(portfolio, [5.0], strike, 0.3, method=method) for strike in losses[[1, 6]])
    assert np.clip(losses, *losses[[1, 6]]) @ chances - losses[1] == pytest.approx(upper - lower, abs=1e-10)


@pytest.mark.parametrize(
    ("amounts", "size"),
    [([0.006] * 3, 3), ([0.0048, 0.006, 0.0052], 40), ([0.0048, 0.00488, 0.0], 121), ([1 / 3, 1 / 7], 10)],
)
def test_a_common_unit_is_found(amounts, size):
    lattice = Lattice.of(np.array(amounts), 125)
    assert (lattice.exact, lattice.size) == (True, size)


def test_one_odd_name_leaves_the_others_exact():
    amounts = np.append(np.full(124, 0.0048), 0.00501234)
    lattice = Lattice.of(amounts, 125)
    assert np.flatnonzero(lattice.fractions).tolist() == [124]
    assert (lattice.steps + lattice.fractions) * lattice.unit == pytest.approx(amounts, rel=1e-14)


@pytest.mark.parametrize(
    "amounts", [np.array([3, 3, 5, 0, 12, 3, 7, 1]) / 100, np.sqrt(np.arange(2, 10)) / 50]
)
@pytest.mark.parametrize("strike", [0.02, 0.1, 0.2345])
def test_the_recursion_and_its_adjoint_are_those_of_enumeration(amounts, strike):
    """On nodes of no copula, with probabilities of 0 and 1, at which unwinding would fail."""
    p = np.array([0.1, 1.0, 0.0, 0.5, 0.3, 0.999999, 0.7, 0.02])
    outcomes = np.array(list(product((0, 1), repeat=8)))

    def capped(p, jump=0.0):
        return np.where(outcomes, p, 1 - p).prod(axis=1) @ np.minimum(outcomes @ amounts + jump, strike)

    lattice, jumps = Lattice.of(amounts, 8), np.array([amounts, 1.37 * amounts])
    nodes = Nodes(p[:, None].copy(), np.ones(1), np.arange(2))
    value, by_probability, jumped = Recursion(lattice, strike, jumps).with_risk(nodes)
    # Splitting adds a deviation of √8 / 2 units at most, which moves a kink's value by half of that.
    bound = 1e-14 if lattice.exact else lattice.unit * 8**0.5 / 4
    assert value == pytest.approx(capped(p), abs=bound)
    for name, others in enumerate(p * (1 - np.eye(8))):
        assert by_probability[name] == pytest.approx(
            capped(others, amounts[name]) - capped(others), abs=bound
        )
        assert jumped[:, name, 0] == pytest.approx(
            [capped(others, jump) for jump in jumps[:, name]], abs=bound
        )
