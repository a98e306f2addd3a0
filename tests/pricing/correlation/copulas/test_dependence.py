from datetime import date, timedelta
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.correlation.dependence import (
    default_correlation,
    joint_default_probability,
    kendall,
    sample_kendall,
    sample_spearman,
    spearman,
    spread_after_default,
    survival_after_default,
    tail_dependence,
)
from pricing.variants import ForwardCds

TODAY, DEFAULT, MATURITY = date(2026, 11, 12), date(2027, 12, 19), date(2032, 12, 20)
RATES = DiscountCurve.flat(TODAY, "USD", 0.05)


def names():
    return [CreditCurve.from_par_spreads(RATES, {"5Y": spread}) for spread in (0.012, 0.006)]


def test_kendall_scores_a_tie_as_zero():
    x, y = np.random.default_rng(1).integers(0, 4, (2, 30))
    scores = [np.sign((x[i] - x[j]) * (y[i] - y[j])) for i, j in combinations(range(30), 2)]
    assert sample_kendall(x, y) == pytest.approx(np.mean(scores))


@pytest.mark.parametrize("dof", [None, 2])
def test_rank_correlations_are_those_of_scipys_samples(dof):
    x, y = stats.multivariate_t(shape=[[1, 0.5], [0.5, 1]], df=dof or np.inf, seed=1).rvs(200_000).T
    assert sample_kendall(x, y) == pytest.approx(kendall(0.5), abs=0.006)
    assert sample_spearman(x, y) == pytest.approx(spearman(0.5, dof), abs=0.006)


def test_the_student_t_has_its_own_spearman_correlation():
    assert (spearman(0.5, 2), spearman(0.5)) == pytest.approx((0.455, 0.483), abs=5e-4)
    assert spearman(0.5, 1e7) == pytest.approx(spearman(0.5))
    assert (spearman(1, 1), spearman(-1, 4)) == pytest.approx((1, -1), abs=1e-5)


@pytest.mark.parametrize("correlation", [-1, -0.4, 0, 0.7, 1])
def test_tail_dependence_is_the_limit_of_the_joint_probability(correlation):
    remote = joint_default_probability(1e-12, 1e-12, correlation, 3) / 1e-12
    assert tail_dependence(correlation, 3) == pytest.approx(remote, abs=1e-6)
    assert tail_dependence(correlation) == (correlation == 1)


@pytest.mark.parametrize("correlation", [-0.999, -0.5, 0, 0.3, 0.999])
@pytest.mark.parametrize("pair", [(0.05, 0.1), (0.5, 0.5), (0.9, 0.3), (0.2, 0.2001)])
def test_joint_default_is_scipys_bivariate_normal(pair, correlation):
    expected = stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf(stats.norm.ppf(pair))
    assert joint_default_probability(*pair, correlation) == pytest.approx(expected, abs=1e-12)


def test_default_correlation_has_the_limits_of_section_12_2_3():
    found = [default_correlation(0.1, 0.05, correlation) for correlation in (-1, 0, 1)]
    assert found == pytest.approx([-np.sqrt(0.005 / 0.855), 0, np.sqrt(0.045 / 0.095)])
    assert default_correlation(0.1, 0.05, 0, dof=4) > 0.05


@pytest.mark.parametrize("correlation", [-0.5, 0.25, 0.9])
def test_survival_after_a_default_is_the_derivative_of_the_joint_probability(correlation):
    survivor, defaulter = names()

    def alive_given_default(day):
        at, dead = 1 - defaulter.survival(DEFAULT), 1 - survivor.survival(day)
        down, up = (joint_default_probability(at + by, dead, correlation) for by in (-1e-6, 1e-6))
        return 1 - (up - down) / 2e-6

    found = survival_after_default(survivor, defaulter, correlation, DEFAULT, [DEFAULT, MATURITY])
    assert found == pytest.approx([1, alive_given_default(MATURITY) / alive_given_default(DEFAULT)], abs=1e-7)


def test_a_survivors_spread_jumps_with_correlation_and_less_after_a_later_default():
    survivor, defaulter = names()
    down, flat, up = (
        spread_after_default(survivor, defaulter, rho, DEFAULT, MATURITY) for rho in (-0.25, 0, 0.5)
    )
    assert flat == pytest.approx(ForwardCds(DEFAULT + timedelta(1), MATURITY, 0).breakeven(survivor))
    later = spread_after_default(survivor, defaulter, 0.5, date(2030, 12, 19), date(2035, 12, 20))
    assert down < flat < later < up


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sample_kendall([1, 2], [1, 2, 3]), "the same length"),
        (lambda: sample_spearman([1, 1], [1, 2]), "two different values"),
        (lambda: spearman(0.5, 0), "`dof` is 0"),
        (lambda: tail_dependence(50), "the correlation is 50"),
        (lambda: default_correlation(0.0, 0.1, 0.3), "a certainty"),
        (lambda: spread_after_default(*names(), 1, DEFAULT, MATURITY), "below 1"),
        (lambda: spread_after_default(*names(), 0.999, DEFAULT, MATURITY), "sure to follow"),
        (lambda: spread_after_default(*names(), 0.3, TODAY, MATURITY), "a date after today"),
        (lambda: survival_after_default(*names(), 0.3, MATURITY, [DEFAULT]), "before the default"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
