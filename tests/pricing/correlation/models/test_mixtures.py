"""The mixing copula, the implied copula and random recovery, against simulations and in their limits."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

from pricing.correlation import Tranche
from pricing.correlation.models import (
    FactorModel,
    Gaussian,
    ImpliedCopula,
    Mixing,
    RandomRecovery,
    calibrate,
    with_random_recovery,
)
from pricing.correlation.models.implied import MULTIPLES
from pricing.correlation.skew import TrancheQuote
from pricing.correlation.write_down import WriteDown
from pricing.errors import CalibrationError, PricingError
from tests.pricing.correlation.models.model_markets import LONG, SPREADS, pool, pool_of, quotes_of

PATHS, TIMES = 50_000, np.array([5.0])
TRANCHE = Tranche(LONG, 0.01, 0.05, 0.2)


def gaussian_uniforms(random, correlations):
    common, own = random.standard_normal((PATHS, 1)), random.standard_normal((PATHS, 12))
    return ndtr(np.sqrt(correlations) * common + np.sqrt(1 - correlations) * own)


def assert_agrees(model, defaults, recoveries):
    """At both ends of the pool, within four standard errors."""
    ends = (WriteDown.by_losses(pool()), 1 - recoveries), (WriteDown.by_recoveries(pool()), recoveries)
    for end, shares in ends:
        for cap in (0.04, 0.12, 0.3, 0.7):
            sample = np.minimum((defaults * shares) @ pool().weights, cap)
            assert abs(model.capped(end, TIMES, cap)[0] - sample.mean()) < 4 * sample.std() / PATHS**0.5


def probabilities():
    return pool().default_probabilities(TIMES)[:, 0]


def test_mixing_agrees_with_a_simulation_at_exactly_full_correlation():
    random = np.random.default_rng(1)
    uniforms = gaussian_uniforms(random, random.choice([0, 0.3, 1], (PATHS, 1), p=[0.4, 0.4, 0.2]))
    assert_agrees(Mixing(0.3, 0.4, 0.2), uniforms < probabilities(), pool().recoveries)


def test_random_recovery_agrees_with_a_simulation():
    random, expected = np.random.default_rng(2), pool().recoveries
    uniforms = gaussian_uniforms(random, 0.5)
    recoveries = np.where(
        random.random((PATHS, 1)) < 0.7, uniforms > probabilities() * (1 - expected), expected
    )
    assert_agrees(RandomRecovery(0.5, 0.7), uniforms < probabilities(), recoveries)


def test_the_implied_copula_agrees_with_a_simulation():
    random, weights = np.random.default_rng(3), np.array(ImpliedCopula().weights)
    scales = [brentq(lambda a, p=p: weights @ np.exp(-a * MULTIPLES) - 1 + p, 0, 99) for p in probabilities()]
    hazards = random.choice(MULTIPLES, (PATHS, 1), p=weights) * scales
    assert_agrees(ImpliedCopula(), random.exponential(size=hazards.shape) < hazards, pool().recoveries)


@pytest.mark.parametrize(
    ("model", "correlation"),
    [
        (Mixing(0.3), 0.3),
        (Mixing(0.3, independent_weight=1), 0.0),
        (RandomRecovery(0.3, all_or_nothing=0), 0.3),
        (ImpliedCopula(weights=np.eye(len(MULTIPLES))[30]), 0.0),
    ],
)
def test_each_reaches_the_gaussian_model_in_its_limit(model, correlation):
    assert model.value(TRANCHE, pool()).mtm == pytest.approx(TRANCHE.value(pool(), correlation).mtm, abs=1e-9)


def test_the_mixing_states_give_the_same_values_as_its_parts():
    model, end = Mixing(0.3, 0.4, 0.2), WriteDown.by_losses(pool())
    assert FactorModel.capped(model, end, TIMES, 0.1) == pytest.approx(
        model.capped(end, TIMES, 0.1), abs=1e-9
    )


def test_random_recovery_fits_a_spread_above_the_most_that_fixed_recoveries_can_lose():
    portfolio = pool_of(SPREADS, 0.4)
    quotes = [*quotes_of(Gaussian(0.7), portfolio)[:1], TrancheQuote(Tranche(LONG, 0.0005, 0.6, 1))]
    fixed, random = calibrate(Gaussian, portfolio, quotes), calibrate(RandomRecovery, portfolio, quotes)
    assert fixed.fits[1].level == pytest.approx(0, abs=1e-12)
    assert random.fits[1].level == pytest.approx(0.0005) and random.error < 1e-7


def test_a_senior_tranches_risk_under_random_recovery_is_its_bumps():
    model, senior = RandomRecovery(0.7, 0.8), Tranche(LONG, 0.01, 0.7, 0.9)
    risk, after = model.risk(senior, pool()), pool().after_default(2)
    up, down = (model.value(senior, pool_of(SPREADS + by)).mtm for by in (1e-6, -1e-6))
    assert risk.cs01 == pytest.approx((up - down) * 50, rel=1e-6)
    assert risk.vod[2] == pytest.approx(model.value(senior, after).mtm - risk.value.mtm, abs=1e-10)


def test_random_recovery_goes_on_any_factor_model():
    kind = with_random_recovery(Mixing)
    found = kind(correlation=0.4, independent_weight=0.25, all_or_nothing=0.6).value(TRANCHE, pool()).mtm
    parts = [RandomRecovery(correlation, 0.6).value(TRANCHE, pool()).mtm for correlation in (0.0, 0.4)]
    assert found == pytest.approx(np.dot(parts, [0.25, 0.75]), abs=1e-10)
    assert list(kind.RANGES) == [*Mixing.RANGES, "all_or_nothing"]


def test_the_implied_copula_meets_a_market_that_another_model_made():
    quotes = quotes_of(Mixing(0.25, 0.3, 0.15))
    found = calibrate(ImpliedCopula, pool(), quotes)
    assert found.error < 1e-4 and not found.notes
    assert calibrate(ImpliedCopula, pool(), quotes, held={"regularisation": 0.1}).error > 100 * found.error
    assert found.model.parameters["over_2x_median"] > found.model.parameters["over_50x_median"] > 0


def test_the_implied_copula_leaves_an_error_where_quotes_allow_arbitrage():
    *junior, senior = quotes_of(Gaussian(0.3))
    dear = TrancheQuote(replace(senior.tranche, coupon=2 * junior[-1].level))
    assert calibrate(ImpliedCopula, pool(), [junior[-1], dear], held={"regularisation": 1e-3}).error > 0.01


def test_the_prior_has_its_stated_tail():
    median = 2**0.5 - 1
    assert ImpliedCopula().parameters["over_10x_median"] == pytest.approx(
        1 / (1 + 10 * median) ** 2, rel=0.03
    )


def test_what_is_no_model_is_refused():
    with pytest.raises(PricingError, match=r"add up to 1\.1"):
        Mixing(0.3, 0.6, 0.5)
    with pytest.raises(PricingError, match="has 2 weights"):
        ImpliedCopula(weights=(0.5, 0.5))
    with pytest.raises(CalibrationError, match="no live tranche quote"):
        calibrate(ImpliedCopula, pool(), [])
    with pytest.raises(PricingError, match="has random recoveries"):
        RandomRecovery().states_of(pool(), 1.0)
    for kind in (RandomRecovery, ImpliedCopula):
        with pytest.raises(PricingError, match="expected a factor model with fixed recoveries"):
            with_random_recovery(kind)
