"""What every factor model must do, at the calibrator's first starting point."""

import numpy as np
import pytest

from pricing.correlation import Tranche
from pricing.correlation.legs import LegWeights
from pricing.correlation.models import model_named
from pricing.dates import Schedule
from schemas.trades import FACTOR_MODELS
from tests.pricing.correlation.models.model_markets import RATES, SHORT, SPREADS, pool, pool_of

TRANCHE, NAME = Tranche(SHORT, 0.02, 0.04, 0.2), 8
PROBABILITIES = np.array([0.02, 0.05, 0.15, 0.4])


@pytest.fixture(params=FACTOR_MODELS)
def model(request):
    kind = model_named(request.param)
    return kind(**{name: each.starts[0] for name, each in kind.RANGES.items() if each.starts})


def test_the_states_give_back_each_names_default_probability(model):
    states = model.states(PROBABILITIES, 3.0, 12)
    assert states.weights.sum() == pytest.approx(1, abs=1e-9)
    assert states.probabilities @ states.weights == pytest.approx(PROBABILITIES, rel=1e-8)
    assert states.slopes @ states.weights == pytest.approx(1, rel=1e-7)


def test_tranches_that_span_every_possible_loss_add_up_to_the_pools(model):
    portfolio, legs = pool(), LegWeights.of(Schedule(SHORT), RATES)
    # A detachment just under `WriteDown.reach` still goes through the model.
    top = 1 - 1e-9 if model.NAME == "random_recovery" else portfolio.losses.sum() + 1e-9
    parts = Tranche(SHORT, 0, 0, 0.1), Tranche(SHORT, 0, 0.1, top)
    found = sum(each.width * model.value(each, portfolio).protection for each in parts)
    expected = portfolio.losses @ portfolio.default_probabilities(legs.times) @ legs.protection
    assert found == pytest.approx(expected, rel=1e-8)


def test_slopes_are_the_derivatives_of_a_joint_default(model):
    """A model's states may move with the names, so single states are not compared."""

    def joint(bump):
        states = model.states(PROBABILITIES + np.array([0, bump, 0, 0]), 3.0, 12)
        return states.probabilities[1:3].prod(axis=0) @ states.weights

    states = model.states(PROBABILITIES, 3.0, 12)
    slope = (states.slopes[1] * states.probabilities[2]) @ states.weights
    assert slope == pytest.approx((joint(1e-6) - joint(-1e-6)) / 2e-6, rel=1e-3)


def test_a_names_cs01_is_a_bump_of_its_spread(model):
    up, down = (pool_of(SPREADS + by * (np.arange(12) == NAME)) for by in (1e-6, -1e-6))
    bumped = (model.value(TRANCHE, up).mtm - model.value(TRANCHE, down).mtm) * 50
    assert model.risk(TRANCHE, pool()).by_name.cs01_by_tenor[NAME].sum() == pytest.approx(bumped, rel=1e-3)


def test_a_names_vod_is_its_default(model):
    risk = model.risk(TRANCHE, pool())
    for vod, recovery in ((risk.vod, None), (risk.vod_zero, 0.0)):
        after = pool().after_default(NAME, recovery)
        paid, written_off = TRANCHE.written_down(after.loss, after.recovered)
        change = model.value(TRANCHE, after).mtm - risk.value.mtm
        assert vod[NAME] == pytest.approx(paid + risk.value.accrued * written_off + change, abs=1e-5)
