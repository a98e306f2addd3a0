import math
from datetime import timedelta

import numpy as np
import pytest
from pytest import approx

from pricing import PricingError
from pricing.cds.batch import CurveBatch
from pricing.intensity import CoxPaths, GaussianModel
from tests.pricing.markets import PAR, TODAY, Market

CREDIT, DAY = Market(PAR).credit, TODAY + timedelta(3650)


def near(estimate):
    return approx(estimate.value, abs=4 * estimate.standard_error)


def test_gaussian_paths_fit_the_curves_and_meet_the_closed_forms():
    model, independent = GaussianModel(0.02, 0.015, -0.8), GaussianModel(0.02, 0.015, 0)
    paths = model.simulate(CREDIT, DAY, 40_000, np.random.default_rng(1), steps=40)
    assert CREDIT.survival(DAY) == near(paths.survival())
    assert model.risky_discount(CREDIT, DAY) == near(paths.risky_discount())
    assert model.paid_at_default(CREDIT, DAY) == near(paths.paid_at_default())
    assert independent.paid_at_default(CREDIT, DAY) != near(paths.paid_at_default())


def test_one_step_has_no_bias():
    model = GaussianModel(0.03, 0.03, 0.5)
    paths = model.simulate(CREDIT, DAY, 100_000, np.random.default_rng(2), steps=1)
    assert model.risky_discount(CREDIT, DAY) == near(paths.risky_discount())


def test_with_no_correlation_a_payment_at_default_is_the_curves():
    expected = CurveBatch.of(CREDIT).paid_at_default(DAY)[0]
    assert GaussianModel(0.02, 0.015, 0).paid_at_default(CREDIT, DAY) == approx(expected, abs=1e-14)


def test_simulated_defaults_meet_the_averaged_values_with_more_noise():
    random, years = np.random.default_rng(3), np.linspace(0, 5, 21)
    hazards = 0.05 * np.exp(np.cumsum(0.25 * random.standard_normal((40_000, 21)), axis=1))
    paths = CoxPaths.from_rates(years, 0.04, hazards)
    paid = np.exp(-0.04 * paths.default_times(random.random(40_000)))
    error = paid.std() / math.sqrt(len(paid))
    assert paid.mean() == approx(paths.paid_at_default().value, abs=4 * error)
    assert paths.paid_at_default().standard_error < error / 2


def test_default_times_on_known_paths():
    paths = CoxPaths.from_rates([0, 1, 3], 0.0, [[0.1] * 3, [0.0, 0.0, 0.4], [0.1] * 3, [0.0] * 3])
    times = paths.default_times([math.exp(-0.25), math.exp(-0.1), 0.0, 1.0])
    assert times.tolist() == approx([2.5, 1.5, math.inf, math.inf])


@pytest.mark.parametrize(
    ("cause", "attempt"),
    [
        ("rise from 0", lambda: CoxPaths.from_rates([1, 2], 0, np.ones((2, 2)))),
        ("paths of shapes", lambda: CoxPaths.from_rates([0, 1, 2], 0, np.ones((3, 2)))),
        ("finite", lambda: CoxPaths.from_rates([0, 1], math.nan, np.ones((2, 2)))),
        ("start at 0", lambda: CoxPaths(np.arange(2.0), np.ones((2, 2)), np.ones((2, 2)))),
        ("one for each of", lambda: CoxPaths.from_rates([0, 1], 0, np.ones((2, 2))).default_times([0.5])),
        (
            "2 paths have a neg",
            lambda: CoxPaths.from_rates([0, 1], 0, -np.ones((2, 2))).default_times([1, 1]),
        ),
    ],
)
def test_bad_paths_are_told_their_cause(cause, attempt):
    with pytest.raises(PricingError, match=cause):
        attempt()
