import math
from datetime import date
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import stdtrit

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.models import (
    Clayton,
    CompositeBasket,
    DoubleT,
    Frank,
    Gumbel,
    Joe,
    MarshallOlkin,
    RandomFactorLoading,
    StudentT,
)
from tests.validation import copula_reference

MODELS = [
    StudentT(0.2, 6.0),
    DoubleT(0.25, 4.5, 3.5),
    Clayton(0.3),
    Gumbel(1.3),
    Frank(3.0),
    Joe(1.25),
    MarshallOlkin(0.002, 0.05, 0.4),
    CompositeBasket(0.002, 0.003, 0.25),
    RandomFactorLoading(0.7, 0.35, -2.0),
]
every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.NAME)

RATES, MATURITY = DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04), date(2027, 12, 20)
MEZZANINE = Tranche(MATURITY, 0.01, 0.03, 0.15)
PROBABILITIES = np.array([0.004, 0.0105, 0.027, 0.08, 0.3])  # the tightest have their shocks scaled down
STRIKES = np.array([0, 0.03, 0.07, 0.1, 0.15, 0.3])


def pool(spreads):
    return Portfolio.of([CreditCurve.from_par_spreads(RATES, {"1Y": spread}) for spread in spreads])


def tranche_losses(weights, conditional, names=125):
    """Of equal names."""
    counts = np.arange(names + 1)[:, None]
    chances = stats.binom.pmf(counts, names, conditional.clip(1e-200, 1)) @ weights
    return np.diff(chances @ np.minimum(0.6 * counts / names, STRIKES)) / np.diff(STRIKES)


def model_losses(model, probability, names=125):
    states = model.states(np.array([probability]), 5.0, names)
    return tranche_losses(states.weights, states.probabilities[0], names)


def all_default(states):
    return states.probabilities.prod(axis=0) @ states.weights


def none_defaults(states):
    return (1 - states.probabilities).prod(axis=0) @ states.weights


@every_model
def test_each_name_keeps_its_probability_at_every_corner_of_the_ranges(model):
    probabilities = np.array([1e-15, 1e-7, 0.02, 0.5, 0.999, 1 - 1e-15])
    for corner in [model.parameters.values(), *product(*(each[:2] for each in model.RANGES.values()))]:
        for names, years in (6, 1 / 365), (300, 30.0):
            weights, conditional, slopes = type(model)(*corner).states(probabilities, years, names)
            assert conditional @ weights == pytest.approx(probabilities, rel=1e-13, abs=1e-22)
            assert slopes @ weights == pytest.approx(1, abs=1e-12)
            assert weights.sum() == pytest.approx(1, abs=1e-14)
            assert weights.min() > 0
            assert 0 <= conditional.min() <= conditional.max() <= 1


@every_model
def test_slopes_give_the_derivative_of_a_joint_probability(model):
    # A bump moves the states as well, so the two agree only to the quadrature's error.
    weights, conditional, slopes = model.states(PROBABILITIES, 5.0, 40)
    for name, step in enumerate(np.diag(1e-4 * PROBABILITIES)):
        up, down = (none_defaults(model.states(PROBABILITIES + each, 5.0, 40)) for each in (step, -step))
        others = np.delete(1 - conditional, name, axis=0).prod(axis=0)
        assert -(slopes[name] * others) @ weights == pytest.approx((up - down) / (2 * step[name]), rel=1e-5)


@every_model
def test_cs01_is_the_change_in_value_on_wider_curves(model):
    portfolio = pool(np.geomspace(0.001, 0.05, 12))
    up, down = (model.value(MEZZANINE, portfolio.on(portfolio.curves.widened(by))) for by in (1e-6, -1e-6))
    assert model.risk(MEZZANINE, portfolio).cs01 == pytest.approx(50 * (up.mtm - down.mtm), rel=1e-4)


@every_model
def test_nothing_jumps_when_equal_names_part(model):
    together = model.states(np.array([0.02, 0.1]), 5.0, 125)
    apart = model.states(np.array([0.02, 0.02 + 1e-13, 0.1]), 5.0, 125)
    before = tranche_losses(together.weights, together.probabilities[0])
    assert tranche_losses(apart.weights, apart.probabilities[0]) == pytest.approx(before, rel=1e-9)


def test_nothing_jumps_when_a_parameter_brings_in_another_state():
    def count(theta):
        return len(Clayton(theta).states(np.array([0.03]), 5.0, 125).weights)

    low, high = 0.02, 0.05
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if count(middle) == count(low) else (low, middle)
    assert count(high) == count(low) + 1
    assert model_losses(Clayton(high), 0.03) == pytest.approx(model_losses(Clayton(low), 0.03), rel=1e-9)


@pytest.mark.parametrize("correlation", [0.0, 0.05, 0.3, 0.9])
def test_models_that_hold_the_gaussian_copula_give_its_value(correlation):
    portfolio, loading = pool(np.geomspace(0.004, 0.05, 20)), math.sqrt(correlation)
    expected = MEZZANINE.value(portfolio, correlation).protection
    for model in CompositeBasket(0.0, 0.0, correlation), RandomFactorLoading(loading, loading, -1.0):
        assert model.value(MEZZANINE, portfolio).protection == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "with_dof", [lambda dof: StudentT(0.3, 10 * dof), lambda dof: DoubleT(0.3, dof, dof)]
)
def test_the_t_copulas_tend_to_the_gaussian_as_one_over_the_degrees_of_freedom(with_dof):
    losses = [model_losses(with_dof(dof), 0.05) for dof in (25.0, 50.0, 100.0)]
    limit = np.array([1, -6, 8]) / 3 @ losses
    assert limit == pytest.approx(model_losses(CompositeBasket(0.0, 0.0, 0.3), 0.05), rel=2e-3)


@pytest.mark.parametrize(
    "model", [Clayton(1e-4), Gumbel(1.0001), Frank(1e-4), Joe(1.0001), MarshallOlkin(0.0, 0.1, 0.0)], ids=repr
)
def test_names_are_independent_at_the_lower_bound(model):
    assert model_losses(model, 0.05) == pytest.approx(tranche_losses(np.ones(1), np.array([0.05])), abs=5e-4)


@pytest.mark.parametrize("theta", [1.0001, 1.02, 1.5, 4.0, 10.0])
def test_the_frailties_give_the_archimedean_formulas(theta):
    p = np.array([0.01, 0.05, 0.2, 0.6])
    frank = -np.log1p(np.expm1(-theta * (1 - p)).prod() / math.expm1(-theta) ** 3) / theta
    for model, joint, expected in (
        (Clayton(theta - 1 + 1e-3), all_default, ((p ** (0.999 - theta)).sum() - 3) ** (1 / (0.999 - theta))),
        (Gumbel(theta), none_defaults, math.exp(-np.linalg.norm(np.log1p(-p), theta))),
        (Frank(theta), none_defaults, frank),
        (Joe(theta), none_defaults, 1 - (1 - (1 - p**theta).prod()) ** (1 / theta)),
    ):
        assert joint(model.states(p, 5.0, 125)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("correlation", "dof"), [(0.0, 3.0), (0.3, 7.5), (0.9, 2.5)])
def test_two_student_t_names_default_together_as_the_bivariate_distribution_has_it(correlation, dof):
    first, second = stdtrit(dof, probabilities := np.array([0.02, 0.1]))

    def given(x):
        scale = math.sqrt((dof + x * x) * (1 - correlation**2) / (dof + 1))
        return stats.t.pdf(x, dof) * stats.t.cdf((second - correlation * x) / scale, dof + 1)

    found = all_default(StudentT(correlation, dof).states(probabilities, 5.0, 2))
    assert found == pytest.approx(integrate.quad(given, -np.inf, first)[0], rel=1e-4)


@pytest.mark.parametrize(("probability", "names"), [(0.002, 125), (0.03, 125), (0.3, 300), (0.05, 2)])
@pytest.mark.parametrize("model", [MODELS[1], MODELS[8], CompositeBasket(1e-4, 1e-4, 0.4)], ids=repr)
def test_a_few_dozen_states_give_the_tranches_of_a_fine_grid(model, probability, names):
    fine = getattr(copula_reference, f"mixed_{model.NAME}")(probability, 5.0, **model.parameters)
    expected = tranche_losses(*fine, names)
    assert model_losses(model, probability, names) == pytest.approx(expected, rel=1e-4, abs=1e-8)
    assert len(model.states(np.array([probability]), 5.0, names).weights) < 60


def test_marshall_olkin_survival_is_that_of_its_poisson_shocks():
    hazards, years = np.array([0.005, 0.01, 0.04]), 5.0
    common = 0.4 * (hazards - 0.002)
    rate = 0.002 + 0.05 * (1 - (1 - common / 0.05).prod()) + (hazards - 0.002 - common).sum()
    states = MarshallOlkin(0.002, 0.05, 0.4).states(-np.expm1(-hazards * years), years, 3)
    assert none_defaults(states) == pytest.approx(math.exp(-rate * years), rel=1e-13)


def test_a_name_too_tight_for_the_shocks_leaves_the_others_as_they_were():
    model, wide = CompositeBasket(0.002, 0.003, 0.25), np.array([0.05, 0.1])
    weights, conditional, _ = model.states(np.append(1e-4, wide), 5.0, 125)
    alone = all_default(model.states(wide, 5.0, 125))
    assert conditional[1:].prod(axis=0) @ weights == pytest.approx(alone, rel=1e-8)


@pytest.mark.parametrize(
    ("model", "hazard"),
    [(MarshallOlkin(0.0018, 0.05, 0.4), "0.200%"), (CompositeBasket(0.002, 0.0018, 0.2), "0.400%")],
)
def test_scaled_down_shocks_are_reported(model, hazard):
    (doubt,) = model.doubts(pool([0.0005, 0.01, 0.02]), MATURITY)
    assert doubt.endswith(f"for 1 of the names, whose hazard rates are below {hazard}")
    assert model.doubts(pool([0.005, 0.01]), MATURITY) == []
    assert model.doubts(pool([0.0005, 0.01, 0.02]).after_default(0), MATURITY) == []


@pytest.mark.parametrize("kind", [Clayton, Gumbel, Frank, Joe])
def test_each_archimedean_family_faces_so_that_defaults_cluster_more_than_survivals(kind):
    model = kind(2.0)
    defaults, survivals = (model.states(np.array([each]), 5.0, 5) for each in (0.05, 0.95))
    assert (
        defaults.probabilities[0] ** 5 @ defaults.weights
        > (1 - survivals.probabilities[0]) ** 5 @ survivals.weights
    )


@pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        (StudentT, (1.0, 5.0)),
        (DoubleT, (0.2, 2.0, 5.0)),
        (Gumbel, (0.5,)),
        (RandomFactorLoading, (1.2, 0.3, 0.0)),
    ],
)
def test_a_parameter_out_of_range_is_refused(kind, parameters):
    with pytest.raises(PricingError, match=f"of the {kind.NAME} model is .*: expected a decimal from"):
        kind(*parameters)
