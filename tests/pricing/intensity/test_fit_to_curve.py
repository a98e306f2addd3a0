from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from pricing import CalibrationError, CreditCurve, DiscountCurve, PricingError
from pricing.intensity import Cir, ShiftedCir, fit_to_curve

RATES = DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04)
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.005, "3Y": 0.0085, "5Y": 0.012})
HELD = {"kappa": 0.3, "nu": 0.1}


@pytest.fixture(scope="module")
def smallest():
    return fit_to_curve(CREDIT, held=HELD)


def daily_shifts(process, until):
    return ShiftedCir(process, CREDIT).shift((np.arange(round(365 * until)) + 0.5) / 365)


def test_the_shift_touches_zero_and_no_allowed_neighbour_has_a_smaller_one(smallest):
    process, shifts = smallest.process, daily_shifts(smallest.process, smallest.until)
    assert 0 <= shifts.min() < 1e-4
    assert smallest.shift_size == pytest.approx(np.sqrt(np.mean(shifts**2)), rel=1e-5)
    others = [
        daily_shifts(replace(process, y0=y0, mu=mu), smallest.until)
        for y0 in np.linspace(0, 0.008, 9)
        for mu in np.linspace(0.01, 0.04, 13)
    ]
    best = min(np.sqrt(np.mean(each**2)) for each in others if each.min() >= 0)
    assert smallest.shift_size <= best < 1.3 * smallest.shift_size


def test_a_fit_holds_what_it_is_told_and_repeats_exactly(smallest):
    assert (smallest.process.kappa, smallest.process.nu, smallest.process.jumps) == (0.3, 0.1, False)
    assert fit_to_curve(CREDIT, held=HELD).process == smallest.process
    assert smallest.doubts() == []


def test_the_feller_condition_is_met_on_request_and_reported_otherwise():
    held = {"y0": 0.0, "nu": 0.15}
    free, bound = (fit_to_curve(CREDIT, held=held, feller=feller) for feller in (False, True))
    assert any("Feller" in doubt for doubt in free.doubts())
    assert bound.process.feller
    assert bound.shift_size > free.shift_size


def test_the_shifted_criterion_has_smaller_spread_errors_and_none_is_positive(smallest):
    market = np.array([0.005, 0.0085, 0.012])
    errors = [
        np.array(list(fit.spread_errors.values())) / market
        for fit in (fit_to_curve(CREDIT, criterion="shifted", held=HELD), smallest)
    ]
    assert errors[0].max() < 0
    assert np.square(errors[0]).sum() <= np.square(errors[1]).sum() + 1e-12


def test_the_homogeneous_criterion_finds_the_process_behind_the_spreads():
    true = Cir(0.01, 0.3, 0.03, 0.1, 0.5, 0.01)
    days = [RATES.today + timedelta(days) for days in range(30, 1900, 30)]
    fine = CreditCurve.from_survival(RATES, {day: float(true.survival(RATES.years_to(day))) for day in days})
    credit = CreditCurve.from_par_spreads(RATES, {tenor: fine.par_spread(tenor) for tenor in ("1Y", "5Y")})
    held = {**HELD, "jump_rate": 0.5, "jump_mean": 0.01}
    process = fit_to_curve(credit, criterion="homogeneous", held=held).process
    assert (process.y0, process.mu) == pytest.approx((0.01, 0.03), rel=1e-3)


def test_the_homogeneous_criterion_meets_its_hedges_exactly():
    errors = fit_to_curve(CREDIT, criterion="homogeneous", held=HELD, hedges=["5Y"]).spread_errors
    assert abs(errors["5Y"]) < 1e-10 < 1e-5 < abs(errors["3Y"])


def test_a_free_jump_parameter_is_fitted_and_doubted():
    fit = fit_to_curve(CREDIT, held={**HELD, "mu": 0.0, "jump_rate": 0.5}, until=3)
    assert fit.process.jump_mean > 0
    assert list(fit.spread_errors) == ["1Y", "3Y"]
    assert "says little about jump_mean" in fit.doubts()[-1]


def test_a_shift_that_has_to_be_negative_is_reported():
    first, last = fit_to_curve(CREDIT, held={**HELD, "y0": 0.02}).doubts()
    assert "the shift is -" in first
    assert "no parameters were found" in last


def test_the_search_reaches_the_end_of_the_valley_in_kappa_and_mu():
    fit = fit_to_curve(CREDIT, held={"nu": 0.12})
    assert fit.doubts()[1:] == ["kappa is at the search's bound of 0.01"]


def test_a_parameter_at_a_bound_is_reported():
    fit = fit_to_curve(CREDIT, held={"y0": 0.0, "mu": 0.002, "nu": 0.0})
    assert fit.doubts() == ["kappa is at the search's bound of 5"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"held": {"sigma": 0.1}}, PricingError, "no parameter 'sigma'"),
        ({"held": {"nu": -0.1}}, PricingError, "nu is -0.1"),
        ({"hedges": ["5Y"]}, PricingError, "only the homogeneous"),
        ({"criterion": "homogeneous", "hedges": ["4Y"]}, PricingError, "1Y or 3Y or 5Y"),
        ({"until": 0}, PricingError, "horizon"),
        ({"held": {**HELD, "y0": 0.0, "mu": 0.001}, "feller": True}, CalibrationError, "Feller"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        fit_to_curve(CREDIT, **options)
