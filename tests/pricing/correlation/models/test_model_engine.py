from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest

from pricing.correlation import Portfolio, Tranche
from pricing.correlation.losses.mixture import mixed_distribution
from pricing.correlation.losses.nodes import Nodes
from pricing.correlation.losses.units import Lattice
from pricing.correlation.models import Gaussian, States
from pricing.errors import PricingError
from tests.pricing.correlation.models.model_markets import LONG, SPREADS, pool, pool_of

POOLS = {
    "unequal": pool,
    "equal": lambda: pool_of(np.full(20, 0.03), 0.4),
    "after defaults": lambda: pool().after_default(2).after_default(5, 0.9),
    "off any lattice": lambda: Portfolio.of(pool().curves, np.sqrt(np.arange(1, 13))),
    "distressed, and riskless": lambda: pool_of(np.append(SPREADS[:4], [0.0, 1.5]), 0.4),
}


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize(("strikes", "correlation"), [((0, 0.15), 0.0), ((0.1, 0.3), 0.4), ((0.4, 0.8), 0.9)])
def test_the_gaussian_model_agrees_with_the_tranches_own_engine(name, strikes, correlation):
    portfolio, tranche = POOLS[name](), Tranche(LONG, 0.01, *strikes)
    ours, theirs = Gaussian(correlation).risk(tranche, portfolio), tranche.risk(portfolio, correlation)
    assert ours.value.mtm == pytest.approx(theirs.value.mtm, abs=1e-8)
    for found, expected in zip(
        (ours.vod, ours.vod_zero, *ours.by_name), (theirs.vod, theirs.vod_zero, *theirs.by_name), strict=True
    ):
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-7)
    assert ours.by_correlation == ()


@pytest.mark.parametrize("name", ["unequal", "equal"])
def test_nothing_valued_before_changes_a_bit(name):
    model, tranche, used = Gaussian(0.3), Tranche(LONG, 0.01, 0.03, 0.1), replace(POOLS[name]())
    for other in (Tranche(LONG.replace(year=2029), 0, 0.2, 0.35), Tranche(LONG, 0, 0.5, 0.9)):
        model.risk(other, used)
    assert (
        model.value(tranche, used) == model.value(tranche, replace(used)) == model.risk(tranche, used).value
    )
    assert (model.risk(tranche, used).vod == model.risk(tranche, replace(used)).vod).all()


@pytest.mark.parametrize(("steps", "rows"), [([1, 1, 1, 1], [0, 0, 0, 0]), ([1, 3, 2, 1], [0, 1, 1, 2])])
def test_the_mixed_distribution_is_the_sum_over_every_set_of_defaults(steps, rows):
    probabilities = np.array([[0, 0.3, 1, 1e-9], [0.1, 0.5, 1, 0], [0.2, 0.9, 0.5, 0]])[: max(rows) + 1]
    weights, expected = np.array([0.1, 0.2, 0.3, 0.4]), np.zeros(sum(steps) + 1)
    for defaults in product([0, 1], repeat=4):
        chances = np.where(np.array(defaults)[:, None], probabilities[rows], 1 - probabilities[rows])
        expected[np.dot(defaults, steps)] += chances.prod(axis=0) @ weights
    lattice, nodes = (
        Lattice(0.1, np.array(steps), np.zeros(4)),
        Nodes(probabilities, weights, np.array([0, 4])),
    )
    found = mixed_distribution(lattice, nodes, np.array(rows), len(expected))
    assert found[0] == pytest.approx(expected, abs=1e-14)


def test_a_pools_states_have_a_row_for_every_name():
    portfolio = pool().after_default(3)
    for years in (0.0, 2.0):
        states = Gaussian(0.5).states_of(portfolio, years)
        expected = portfolio.default_probabilities(np.array([years]))[:, 0]
        assert states.probabilities @ states.weights == pytest.approx(expected, abs=1e-12)
        assert not states.probabilities[3].any() and not states.slopes[3].any()


def test_a_search_leaves_only_the_latest_models_in_the_cache():
    portfolio = replace(pool())
    for correlation in np.linspace(0.1, 0.5, 20):
        Gaussian(correlation).value(Tranche(LONG, 0, 0, 0.1), portfolio)
    assert max(len(each) for each in portfolio.cache.values() if isinstance(each, dict)) == 8


@pytest.mark.parametrize(("weight", "probability"), [(0.9, 0.1), (1.0, np.nan), (1.0, 1.2)])
def test_states_that_are_no_distribution_are_refused(weight, probability):
    @dataclass(frozen=True)
    class Broken(Gaussian):
        def states(self, probabilities, years, names):
            return States(np.array([weight]), *np.full((2, len(probabilities), 1), probability))

    with pytest.raises(PricingError, match="expected weights that add up to 1"):
        Broken().value(Tranche(LONG, 0, 0, 0.1), pool())
