import numpy as np
import pytest
from scipy.optimize import minimize

from pricing import PricingError
from pricing.correlation import Factors
from pricing.correlation.dependence import joint_default_probability

TWO = Factors([[0.6, -0.4], [0.6, -0.3], [0.5, 0.5], [0.7, 0.4], [0.3, 0.1], [0.2, 0.6]])
INDEFINITE = np.array([[1, 0.9, 0.7], [0.9, 1, 0.2], [0.7, 0.2, 1]])


def test_conditional_probabilities_average_to_the_single_and_joint_ones():
    nodes, weights = np.polynomial.hermite_e.hermegauss(50)
    states, weights = np.stack(np.meshgrid(nodes, nodes), -1), np.outer(weights, weights) / (2 * np.pi)
    probabilities = [0.02, 0.3, 0.1, 0.0, 1.0, 0.6]
    given = TWO.conditional_probabilities(probabilities, states)
    assert np.tensordot(weights, given) == pytest.approx(probabilities, abs=1e-10)
    joint = joint_default_probability(0.02, 0.1, TWO.matrix[0, 2])
    assert (weights * given[..., 0] * given[..., 2]).sum() == pytest.approx(joint, abs=1e-10)


def test_at_full_correlation_the_factor_decides():
    assert Factors.flat(1, 3).conditional_probabilities([0.1, 0.2, 0.0], -1).tolist() == [0, 1, 0]


@pytest.mark.parametrize("matrix", [TWO.matrix, np.ones((3, 3)), np.eye(2), [[1, -1], [-1, 1]]])
def test_a_matrix_comes_back_even_if_singular(matrix):
    factors = Factors.of_matrix(matrix)
    assert factors.loadings @ factors.loadings.T == pytest.approx(np.array(matrix), abs=1e-12)
    assert not factors.residuals.any()


def test_a_fit_finds_the_factors_behind_a_matrix():
    one = np.array([0.8, 0.5, -0.3, 0.95, 0.0])
    assert Factors.fit(Factors(one).matrix).loadings[:, 0] == pytest.approx(one, abs=1e-8)
    assert Factors.fit(TWO.matrix, 2).matrix == pytest.approx(TWO.matrix, abs=1e-8)


@pytest.mark.parametrize("matrix", [TWO.matrix, INDEFINITE])
def test_a_fit_is_as_close_as_a_search_within_bounds(matrix):
    def distance(loadings):
        return np.square(np.tril(np.outer(loadings, loadings) - matrix, -1)).sum()

    best = minimize(distance, np.full(len(matrix), 0.5), bounds=[(-1, 1)] * len(matrix), tol=1e-14)
    assert Factors.fit(matrix).loadings[:, 0] == pytest.approx(best.x, abs=1e-5)


def test_a_full_fit_is_the_nearest_correlation_matrix_by_alternating_projections():
    nearest, correction = INDEFINITE, 0
    for _ in range(200):
        values, vectors = np.linalg.eigh(nearest - correction)
        definite = (vectors * values.clip(0)) @ vectors.T
        correction += definite - nearest
        nearest = np.where(np.eye(3), 1, definite)
    assert Factors.fit(INDEFINITE, 3).matrix == pytest.approx(nearest, abs=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Factors([[0.1, 0.1], [0.8, 0.7]]), "name 1's squared loadings add up to 1.13"),
        (lambda: Factors([0.1, np.nan]), "expected finite numbers"),
        (lambda: Factors([[0.1], [0.1, 0.2]]), "rows of equal length"),
        (lambda: Factors(0.3), r"shape \(\)"),
        (lambda: Factors.flat(25, 3), "the correlation is 25"),
        (lambda: Factors.of_matrix(INDEFINITE), "an eigenvalue of -0.0"),
        (lambda: Factors.of_matrix([[1, 0.2], [0.3, 1]]), r"\(0, 1\) is 0.2: expected a symmetric"),
        (lambda: Factors.of_matrix([[1, 0.2], [0.2, 0.9]]), r"\(1, 1\) is 0.9: expected 1 on the diagonal"),
        (lambda: Factors.fit([[1, 20], [20, 1]]), "is 20: expected a decimal"),
        (lambda: Factors.fit(np.eye(2), 3), "from 1 to 2"),
        (lambda: TWO.conditional_probabilities([0.1] * 6, [1.0]), r"expected \(6,\) and \(..., 2\)"),
        (lambda: TWO.conditional_probabilities([4] * 6, [1, 1]), "decimals from 0 to 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
