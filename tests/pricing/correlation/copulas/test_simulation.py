from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from pricing import Cds, CreditCurve, DiscountCurve, PricingError
from pricing.correlation import (
    Basket,
    Copula,
    Factors,
    Portfolio,
    Sampling,
    Tranche,
    collapse_probability,
    simulate_tranche,
)
from pricing.correlation.copulas.simulation import default_paths, estimate
from pricing.correlation.dependence import joint_default_probability
from pricing.index import IndexOption
from pricing.intensity import default_times

TODAY, MATURITY = date(2026, 11, 12), date(2031, 12, 20)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.045, "10Y": 0.035})
END = np.array([RATES.years_to(MATURITY)])
MATRIX = [[1, 0.7, -0.3, 0], [0.7, 1, 0.1, 0.2], [-0.3, 0.1, 1, 0.5], [0, 0.2, 0.5, 1]]
FEW = Sampling(20_000)


@cache
def curves():
    terms = ((0.01, 0.4), (0.02, 0.2), (0.04, 0.5), (0.06, 0.3))
    return [CreditCurve.from_par_spreads(RATES, {"1Y": s / 2, "3Y": s}, recovery) for s, recovery in terms]


@cache
def pool():
    return Portfolio.of(curves(), [4, 3, 2, 1])


@pytest.mark.parametrize("dof", [None, 3])
def test_at_full_correlation_every_name_inverts_one_uniform_and_its_mirror_the_rest(dof):
    ((times, weights),) = default_paths(pool(), Copula(1.0, dof), date(2199, 1, 1), Sampling(200))
    riskiest = np.exp(-np.array([pool().cumulative_hazards(time[None])[3, 0] for time in times[:, 3]]))
    assert riskiest[:100] + riskiest[100:] == pytest.approx(1)
    for name, curve in enumerate(curves()):
        expected = default_times(curve, riskiest)
        assert times[:, name] == pytest.approx(
            np.where(expected < RATES.years_to(date(2199, 1, 1)), expected, np.inf)
        )
    assert (weights == 1).all()


@pytest.mark.parametrize("dof", [None, 2.5])
@pytest.mark.parametrize("sampling", [Sampling(50_000, antithetic=False), Sampling(50_000, shift=-0.7)])
def test_defaults_have_the_curves_margins_and_the_copulas_pairs(sampling, dof):
    portfolio = replace(pool(), multipliers=((date(2028, 5, 5), 2.0), (MATURITY, 0.5)))
    probabilities = portfolio.default_probabilities(np.array([2.5]))[:, 0]
    copula = Copula(Factors.of_matrix(MATRIX), dof)
    found = estimate(lambda t: (t.T < 2.5) & (t.T[:, None] < 2.5), portfolio, copula, MATURITY, sampling)
    for i, j in np.ndindex(4, 4):
        expected = joint_default_probability(probabilities[i], probabilities[j], MATRIX[i][j], dof)
        assert found.mean[i, j] == pytest.approx(expected, abs=4 * found.error[i, j])


def test_a_seed_replays_to_the_last_bit():
    basket, copula = Basket(MATURITY, 0.05, 2), Copula(0.3, 4)
    first, other = (basket.simulate(pool(), copula, replace(FEW, seed=seed)) for seed in (0, 1))
    assert basket.simulate(Portfolio.of(curves(), [4, 3, 2, 1]), copula, FEW) == first != other


@pytest.mark.parametrize(
    "sampling", [Sampling(1000, antithetic=False), Sampling(1000), Sampling(1000, shift=-1)]
)
def test_the_standard_error_is_the_scatter_between_seeds(sampling):
    basket = Basket(MATURITY, 0.05, 1)
    values = [basket.simulate(pool(), Copula(0.5), replace(sampling, seed=seed)) for seed in range(100)]
    exact = basket.value(pool(), 0.5).mtm
    assert np.mean([((value.mtm - exact) / value.standard_error) ** 2 for value in values]) == pytest.approx(
        1, abs=0.4
    )


def test_antithetics_and_a_shift_each_cut_the_error():
    first, last, copula = Basket(MATURITY, 0.05, 1), Basket(MATURITY, 0.05, 4), Copula(0.4)
    plain = first.simulate(pool(), copula, replace(FEW, antithetic=False))
    assert first.simulate(pool(), copula, FEW).standard_error < 0.8 * plain.standard_error
    shifted = replace(FEW, shift=last.importance_shift(pool(), 0.4))
    assert (
        last.simulate(pool(), copula, shifted).standard_error
        < 0.6 * last.simulate(pool(), copula, FEW).standard_error
    )
    assert last.importance_shift(pool(), [-np.sqrt(0.4)] * 4) == pytest.approx(shifted.shift)


def test_with_no_trigger_on_any_path_the_annuity_is_riskless_and_the_error_is_not_zero():
    safe = CreditCurve.from_par_spreads(RATES, {"5Y": 0.0})
    value = Basket(MATURITY, 0.05, 1).simulate(Portfolio.of([safe]), Copula(0.3, 4), Sampling(100, shift=-2))
    assert (value.mtm, value.standard_error) == pytest.approx(
        (Cds("buy", 1, 0.05, MATURITY).mtm(safe), 0.01), abs=1e-12
    )


@pytest.mark.parametrize("strikes", [(0, 0.1), (0.15, 0.3), (0.5, 1)])
@pytest.mark.parametrize("defaults", [0, 1])
def test_a_simulated_tranche_agrees_with_the_recursion(defaults, strikes):
    portfolio, tranche = (
        pool().after_default(3, 0.5) if defaults else pool(),
        Tranche(MATURITY, 0.05, *strikes),
    )
    simulated, exact = simulate_tranche(tranche, portfolio, Copula(0.3), FEW), tranche.value(portfolio, 0.3)
    assert simulated.mtm == pytest.approx(exact.mtm, abs=4 * simulated.standard_error)
    assert simulated.accrued == pytest.approx(exact.accrued)


def test_student_t_tranches_add_up_to_the_names_and_move_loss_to_the_top():
    equity, senior, whole = (
        simulate_tranche(Tranche(MATURITY, 0.05, *strikes), pool(), Copula(0.1, 2), FEW)
        for strikes in ((0, 0.4), (0.4, 1), (0, 1))
    )
    assert 0.4 * equity.mtm + 0.6 * senior.mtm == pytest.approx(whole.mtm)
    names = pool().weights @ [Cds("buy", 1, 0.05, MATURITY).mtm(curve) for curve in curves()]
    assert whole.mtm == pytest.approx(names, abs=4 * whole.standard_error)
    assert senior.protection > 1.5 * Tranche(MATURITY, 0.05, 0.4, 1).value(pool(), 0.1).protection


def test_a_tranche_that_is_gone_is_worth_nothing():
    value = simulate_tranche(Tranche(MATURITY, 0.05, 0, 0.1), pool().after_default(0), Copula(0.3), FEW)
    assert (value.mtm, value.outstanding, value.standard_error) == (0, 0, 0)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.99])
def test_a_collapse_is_every_name_defaulting(correlation):
    thresholds = stats.norm.ppf(pool().default_probabilities(END)[:, 0])

    def given(z):
        return (
            stats.norm.pdf(z)
            * stats.norm.cdf(thresholds, z * correlation**0.5, (1 - correlation) ** 0.5).prod()
        )

    assert collapse_probability(pool(), correlation, MATURITY) == pytest.approx(
        quad(given, -8, 8)[0], abs=1e-9
    )


def test_a_collapse_counts_the_names_alive_and_suits_rutkowskis_option():
    expiry, last = date(2027, 5, 19), pool().after_default(0).after_default(1).after_default(2)
    assert collapse_probability(last, 0.3, expiry) == pytest.approx(1 - curves()[3].survival(expiry))
    assert collapse_probability(last.after_default(3), 0.3, expiry) == 1
    assert collapse_probability(pool(), 0.3, TODAY) == 0
    option, collapse = (
        IndexOption("payer", expiry, MATURITY, 0.01, strike=0.05),
        collapse_probability(pool(), 0.9, expiry),
    )
    without, with_it = (
        option.price(curves()[1], 0.5, model="rutkowski", collapse=each) for each in (0, collapse)
    )
    assert with_it > without


def inverted():
    return Portfolio.of([*curves(), CreditCurve.from_par_spreads(RATES, {"1Y": 0.08, "3Y": 0.02})])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Sampling(1001), "an even number"),
        (lambda: Sampling(1e5), "a whole number from 4"),
        (lambda: Sampling(seed=None), "the seed is None"),
        (lambda: Sampling(shift=-9), "from -5 to 5"),
        (lambda: Copula(-0.1), "from 0 to 1, or Factors"),
        (lambda: Copula(0.3, dof=0), "`dof` is 0"),
        (lambda: next(default_paths(pool(), Copula(Factors([0.1, 0.2])), MATURITY)), "loadings for 2 names"),
        (
            lambda: next(default_paths(inverted(), Copula(0.3), MATURITY)),
            "constituent 4 has a negative hazard",
        ),
        (lambda: collapse_probability(pool(), 0.3, date(2020, 1, 1)), "before the curve's date"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
