from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pricing import CreditCurve, DiscountCurve
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.models import AffineJumpDiffusion, IntensityGamma, calibrate
from pricing.correlation.skew import TrancheQuote
from pricing.errors import PricingError
from pricing.intensity import Cir
from tests.validation import dynamic_reference as reference

RATES, KNOT, MATURITY = (
    DiscountCurve.flat(date(2026, 11, 12), "USD", 0.04),
    date(2027, 12, 20),
    date(2028, 12, 20),
)
YEARS = RATES.years_to(MATURITY)
GAMMA, AFFINE = IntensityGamma(0.0008, 0.00109, 0.217, 0.186), AffineJumpDiffusion()
MODELS = [
    GAMMA,
    IntensityGamma(0.1, 0.05),
    IntensityGamma(5.0, 50.0),
    AFFINE,
    AffineJumpDiffusion(0.13, 0.0013, 10.0, 0.4),
    AffineJumpDiffusion(0.005, 0.01, 2.0, 0.9, kappa=0.05),
]
CORNERS = [
    IntensityGamma(1e-10, 1e-4, 5.0, 100.0, step=20.0),
    AffineJumpDiffusion(0.0, 0.0, 0.0, 1.0),
    AffineJumpDiffusion(0.5, 2.0, 10.0, 1.0, kappa=0.01),
]
EXTREMES = np.array([1e-15, 1e-7, 1e-3, 0.05, 0.5, 0.99, 1 - 1e-15])


def pool(hazards):
    """From each name's hazard rates before the knot and after it."""
    spans = np.diff([0, RATES.years_to(KNOT), YEARS])
    survivals = np.exp(-np.cumsum(np.multiply(hazards, spans), axis=1)).tolist()
    return Portfolio.of(
        [CreditCurve.from_survival(RATES, {KNOT: near, MATURITY: far}) for near, far in survivals]
    )


def shares(model, probabilities, years):
    states = model.states(probabilities, years, len(probabilities))
    return reference.expected_shares(states.weights, states.probabilities)


@pytest.fixture(scope="module")
def rising():
    return pool(np.outer(np.geomspace(0.005, 0.05, 10), (1, 3)))


@pytest.mark.parametrize("model", MODELS + CORNERS, ids=str)
@pytest.mark.parametrize("years", [1 / 365, 5.0, 30.0])
def test_every_default_probability_comes_back_however_tight_or_wide(model, years):
    states = model.states(EXTREMES, years, 125)
    assert states.probabilities @ states.weights == pytest.approx(EXTREMES, rel=1e-11, abs=0)
    assert states.weights.sum() == pytest.approx(1, abs=1e-14)
    assert states.weights.min() > 0
    assert 0 <= states.probabilities.min() <= states.probabilities.max() <= 1
    assert len(states.weights) == 52


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_slopes_are_the_derivatives(model):
    middle = EXTREMES[1:-1]
    up, down = (model.states(middle * (1 + move), 5.0, 125).probabilities for move in (1e-6, -1e-6))
    slopes = model.states(middle, 5.0, 125).slopes
    assert slopes == pytest.approx((up - down) / (2e-6 * middle[:, None]), rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_tranches_of_125_names_meet_the_books_transform_with_no_quadrature(model):
    exact = reference.equal_name_shares(model.parameters, 5.0, 0.03, 125)
    assert shares(model, np.full(125, 0.03), 5.0) == pytest.approx(exact, rel=1e-4, abs=1e-8)


@pytest.mark.parametrize("process", [Cir(0.01, 0.2, 0.01, 0.3, 0.5, 0.4), Cir(0.01, 0.01, 0.01, 0.02, 2, 10)])
def test_the_transform_keeps_its_branch_left_of_the_imaginary_axis(process):
    s = np.geomspace(0.01, 1e4, 13) * np.exp(1j * (np.pi / 2 + 0.22))

    def slopes(_, state):
        b, jumped = state[: len(s)], process.jump_mean * state[: len(s)]
        rate = process.kappa * process.mu * b + process.jump_rate * jumped / (1 + jumped)
        return np.append(s - process.kappa * b - process.nu**2 * b**2 / 2, -rate)

    solved = solve_ivp(slopes, (0, 5), np.zeros(2 * len(s), complex), "DOP853", rtol=1e-9, atol=1e-12).y[
        :, -1
    ]
    log_a, b = process.affine(5.0, s)
    assert np.append(b, log_a) == pytest.approx(solved, rel=1e-6)


@pytest.mark.parametrize(("model", "name"), [(GAMMA, "lambda1"), (AFFINE, "sigma")])
def test_losses_are_smooth_in_the_parameters(model, name):
    moved = [replace(model, **{name: getattr(model, name) * (1 + 1e-7 * step)}) for step in range(8)]
    found = [shares(each, np.full(25, 0.05), 5.0) for each in moved]
    assert np.abs(np.diff(found, 2, axis=0)).max() < 1e-12


@pytest.mark.parametrize(
    "model",
    [
        IntensityGamma(0.0),
        IntensityGamma(1e-6, 100.0),
        AffineJumpDiffusion(common_share=0.0),
        AffineJumpDiffusion(common_share=1e-9),
        AffineJumpDiffusion(sigma=0.0, jump_rate=0.0),
    ],
    ids=str,
)
def test_names_are_independent_in_the_limit(model):
    probabilities = np.geomspace(0.01, 0.3, 20)
    independent = reference.expected_shares(np.ones(1), probabilities[:, None])
    assert shares(model, probabilities, 5.0) == pytest.approx(independent, abs=1e-7)


def test_theta_only_sets_the_scale():
    scaled = replace(AFFINE, theta=4 * AFFINE.theta, jump_mean=4 * AFFINE.jump_mean, sigma=2 * AFFINE.sigma)
    probabilities = np.geomspace(0.01, 0.3, 20)
    assert shares(scaled, probabilities, 5.0) == pytest.approx(shares(AFFINE, probabilities, 5.0), rel=1e-9)


@pytest.mark.parametrize(
    "model", [IntensityGamma(0.2, 0.05), AffineJumpDiffusion(0.2, 0.3, 0.2, 0.7)], ids=str
)
def test_simulated_names_follow_their_curves(model, rising):
    times = model.default_times(rising, MATURITY, 6000, np.random.default_rng(1), steps=9)
    dates = np.array([0.3, RATES.years_to(KNOT), YEARS])
    expected = rising.default_probabilities(dates)
    errors = np.sqrt(expected * (1 - expected) / len(times))
    assert (np.abs((times[..., None] <= dates).mean(axis=0) - expected) < 4 * errors).all()
    assert 0 < times.min() < times[np.isfinite(times)].max() <= YEARS


def simulation_gaps(model, portfolio, paths):
    """In standard errors, of each tranche's expected loss at maturity."""
    times = model.default_times(portfolio, MATURITY, paths, np.random.default_rng(2), steps=1)
    losses = reference.tranche_shares(np.isfinite(times).sum(axis=1), len(portfolio))
    expected = shares(model, portfolio.default_probabilities(np.array([YEARS]))[:, 0], YEARS)
    return np.abs(losses.mean(axis=0) - expected) / losses.std(axis=0) * np.sqrt(paths)


def test_gamma_prices_are_the_simulations_once_they_have_its_step():
    portfolio, model = pool([(0.005, 0.08)] * 20), IntensityGamma(0.2, 0.05)
    assert simulation_gaps(model.stepped_as(portfolio, KNOT, MATURITY), portfolio, 40_000).max() < 4
    assert simulation_gaps(model, portfolio, 40_000).max() > 8


def test_affine_prices_are_the_simulations_on_curves_of_flat_loadings():
    model, loadings = AffineJumpDiffusion(0.2, 0.3, 0.2, 0.7), np.geomspace(0.3, 2, 10)
    dates = [date(year, month, 20) for year in (2027, 2028) for month in (3, 6, 9, 12)]
    hazards = [reference.affine_hazards(model.parameters, RATES.years_to(day), loadings) for day in dates]
    curves = [dict(zip(dates, name.tolist(), strict=True)) for name in np.exp(-np.transpose(hazards))]
    portfolio = Portfolio.of([CreditCurve.from_survival(RATES, curve) for curve in curves])
    assert simulation_gaps(model, portfolio, 6000).max() < 4


def test_a_jump_of_business_time_takes_names_together(rising):
    times = IntensityGamma(0.2, 0.05).default_times(rising, MATURITY, 500, np.random.default_rng(3))
    ordered = np.sort(times, axis=1)
    assert ((ordered[:, 1:] == ordered[:, :-1]) & np.isfinite(ordered[:, 1:])).sum() > 50


@pytest.mark.parametrize("model", [GAMMA, AFFINE], ids=str)
def test_a_seed_fixes_the_paths_and_a_defaulted_name_has_none(model, rising):
    first, second = (
        model.default_times(rising.after_default(9), MATURITY, 300, np.random.default_rng(4), steps=4)
        for _ in range(2)
    )
    assert np.array_equal(first, second)
    assert np.isinf(first[:, 9]).all()
    assert np.isfinite(first[:, 8]).any()


@pytest.mark.parametrize("model", [replace(GAMMA, step=3.0, step_years=1.0), AFFINE], ids=str)
def test_spread_risk_is_that_of_moved_curves(model, rising):
    tranche = Tranche(MATURITY, 0.01, 0.05, 0.2)
    up, down = (model.value(tranche, rising.on(rising.curves.widened(move))).mtm for move in (1e-6, -1e-6))
    assert model.risk(tranche, rising).cs01 == pytest.approx(50 * (up - down), rel=1e-6)


def test_one_gamma_process_is_found_again_from_its_prices(rising):
    known, tranches = IntensityGamma(0.1, 0.05), [Tranche(KNOT, 0.0, 0, 0.05), Tranche(KNOT, 0.0, 0.15, 0.3)]
    quotes = [TrancheQuote(each, known.value(each, rising).upfront) for each in tranches]
    found = calibrate(IntensityGamma, rising, quotes, held={"gamma2": 0.0, "lambda2": 1.0}).model
    assert found.parameters == pytest.approx(known.parameters, rel=1e-4)


@pytest.mark.parametrize("model", [IntensityGamma(0.2, 0.05), AffineJumpDiffusion(0.05, 0.3, 0.2)], ids=str)
def test_a_loss_that_falls_with_time_is_reported(model, rising):
    assert model.doubts(rising, MATURITY) == []
    (doubt,) = model.doubts(pool([(0.2, 1e-5)] * 10), date(2031, 12, 20))
    assert "falls with time" in doubt


@pytest.mark.parametrize("model", [GAMMA, AFFINE], ids=str)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"until": RATES.today}, "expected a date after"),
        ({"paths": 0}, "number of paths"),
        ({"steps": 2.5}, "number of steps"),
        ({"rng": 1}, "NumPy Generator"),
    ],
)
def test_a_simulation_refuses_bad_input(model, change, message, rising):
    given = {"until": MATURITY, "paths": 10, "rng": np.random.default_rng(0), "steps": 2}
    with pytest.raises(PricingError, match=message):
        model.default_times(rising, **given | change)


def test_a_step_must_lie_before_the_horizon(rising):
    with pytest.raises(PricingError, match="expected a date between"):
        GAMMA.stepped_as(rising, MATURITY, KNOT)
