import math
from datetime import date

import numpy as np
import pytest

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.intensity import Cir, ShiftedCir, simulate_defaults
from tests.validation.paper_brigo_ssrd import paid_at_default

RATES = DiscountCurve.from_quotes(date(2026, 11, 12), "USD", ois={"1Y": 0.02, "5Y": 0.05})
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.01, "3Y": 0.012, "5Y": 0.015})
MODEL, UNTIL = ShiftedCir(Cir(0.005, 0.5, 0.01, 0.2, 0.2, 0.02), CREDIT), date(2030, 11, 12)


def draw(model=MODEL, paths=10_000, **options):
    return simulate_defaults(model, UNTIL, paths, np.random.default_rng(5), steps_per_year=4, **options)


def test_the_barrier_and_the_control_each_save_variance_and_add_no_bias():
    errors = {}
    for barrier in (False, True):
        defaults = draw(barrier=barrier)
        for control in (False, True):
            value, errors[barrier, control] = defaults.estimate(paid_at_default(defaults), control=control)
            assert abs(value - MODEL.batch.paid_at_default(UNTIL)[0]) < 4 * errors[barrier, control]
    assert errors[True, True] < min(errors[True, False], errors[False, True])
    assert max(errors[True, False], errors[False, True]) < errors[False, False] / 3


def test_default_times_follow_the_curve_before_the_horizon():
    day = date(2028, 6, 1)
    value, error = draw().estimate(lambda times: times > RATES.years_to(day))
    assert abs(value - CREDIT.survival(day)) < 4 * error


def test_with_no_volatility_the_barrier_is_the_curves_exposure():
    defaults = draw(ShiftedCir(Cir(0.01, 1, 0.005, 0), CREDIT), 10)
    assert defaults.chances == pytest.approx(1 - CREDIT.survival(UNTIL), rel=1e-12)
    assert defaults.times.max() < RATES.years_to(UNTIL)
    assert defaults.estimate(np.isinf) == pytest.approx((CREDIT.survival(UNTIL), 0), abs=1e-14)
    assert defaults.discount(np.full(10, np.inf)) == pytest.approx(RATES.discount(UNTIL))


def test_a_name_that_cannot_default_survives():
    safe = ShiftedCir(Cir(0, 0, 0, 0.2), CreditCurve.from_par_spreads(RATES, {"5Y": 0.0}))
    assert draw(safe, 10).estimate(np.isinf) == (1, 0)


def test_an_intensity_that_turns_negative_is_refused():
    with pytest.raises(PricingError, match="negative hazard"):
        draw(ShiftedCir(Cir(0.05, 0.5, 0.05, 0.3), CREDIT), 100)


@pytest.mark.parametrize("payoff", [lambda times: times, lambda times: times[:2] < 1, lambda _: math.nan])
def test_a_payoff_must_be_finite_on_every_path(payoff):
    with pytest.raises(PricingError, match="finite payoff"):
        draw(paths=10).estimate(payoff)
