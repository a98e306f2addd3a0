from datetime import date

import numpy as np
import pytest
from pytest import approx

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.market_models import (
    ForwardPeriods,
    JointModel,
    Measure,
    OnePeriodModel,
    RunningCds,
    RunningOption,
    TwoPeriodModel,
)
from tests.validation import paper_rutkowski_markets as paper
from tests.validation.paper_rutkowski_markets import TODAY, joint, one_period, simulated, two_period, yearly

RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.01, "3Y": 0.03})
CDS = RunningCds(date(2028, 12, 20), start=date(2027, 9, 20))
PERIODS = ForwardPeriods.on(CREDIT, CDS.dates(RATES))
PATHS = 10_000


def missed(rows):
    return [row for row in rows if row.missed]


def ito_drifts(function, rates, drifts, loadings, step=1e-4):
    """Of each entry of `function`, as a share of it: Ito's formula by differences in the log rates."""

    def at(move):
        return function(rates * np.exp(step * move))

    log_drifts, now = drifts - (loadings**2).sum(axis=1) / 2, function(rates)
    first = (at(log_drifts) - at(-log_drifts)) / (2 * step)
    second = sum(at(factor) - 2 * now + at(-factor) for factor in loadings.T) / step**2
    return (first + second / 2) / now


def test_the_periods_add_up_to_the_postponed_cds():
    annuity = PERIODS.annuities.sum()
    assert (PERIODS.annuities @ PERIODS.spreads / annuity, annuity) == approx(CDS.forward(CREDIT), rel=1e-13)


@pytest.mark.parametrize("measure", Measure)
def test_by_itos_formula_no_bond_or_leg_of_the_joint_model_drifts(measure):
    model, rng = joint(), np.random.default_rng(3)
    rates, loadings = rng.uniform(0.02, 0.3, 10), np.kron(np.eye(2), rng.uniform(-0.3, 0.5, (5, 3)))
    accruals = model.periods.accruals

    def assets(rates):
        spreads, libors = rates[:5], rates[5:]
        bonds = 1 / np.cumprod((1 + accruals * spreads / 0.6) * (1 + accruals * libors))
        bonds /= bonds[-1] if measure == "terminal" else 1
        return np.concatenate([bonds, bonds * spreads, bonds * libors])

    drifts = model.drifts(rates[None], loadings, measure)[0]
    assert ito_drifts(assets, rates, drifts, loadings) == approx(np.zeros(15), abs=1e-6)
    assert np.abs(ito_drifts(assets, rates, 0, loadings)).max() > 0.01


def test_by_itos_formula_no_leg_of_the_two_period_model_drifts_unless_the_signs_are_as_printed():
    rates = np.array([0.01, 0.04, 0.02, 0.022, 0.031])
    loadings = np.random.default_rng(3).uniform(-0.1, 0.4, (5, 4))

    def assets(rates):
        one, two, annuities = rates[:3], rates[3:], np.ones(3)
        for pair in (1, 0):
            annuities[pair] = annuities[pair + 1] * (two[pair] - one[pair + 1]) / (one[pair] - two[pair])
        return np.concatenate([annuities, annuities * one, (annuities[:-1] + annuities[1:]) * two])

    right, printed = (
        ito_drifts(assets, rates, model.drifts(rates[None], loadings)[0], loadings)
        for model in (two_period(), two_period(paper.SignsAsPrinted))
    )
    assert right == approx(np.zeros(8), abs=1e-6)
    assert np.abs(printed).max() > 0.1


@pytest.mark.parametrize("measure", Measure)
@pytest.mark.parametrize("build", [one_period, joint])
def test_simulated_legs_are_martingales_and_one_period_options_have_blacks_price(build, measure):
    paths = simulated(build(), PATHS, measure=measure)
    assert missed(paper.martingale_rows(paths) + paper.black_rows(paths)) == []


@pytest.mark.parametrize("build", [one_period, joint])
def test_default_times_give_back_the_curve_and_the_protection_leg(build):
    assert missed(paper.default_rows(simulated(build(), PATHS))) == []


def test_libor_has_its_own_volatility():
    assert missed(paper.caplet_rows(simulated(joint(), PATHS))) == []


def test_in_the_terminal_measure_default_comes_too_seldom_and_is_refused():
    paths = simulated(one_period(), PATHS, measure="terminal")
    assert paths.survival[:, -1].mean() > paths.periods.survival[-1] + 0.02
    with pytest.raises(PricingError, match="expected paths in the spot measure"):
        paths.default_times(np.full(PATHS, 0.5))


def test_one_and_two_period_options_both_have_blacks_price():
    paths = simulated(two_period(), PATHS, steps_per_year=6)
    rows = paper.black_rows(paths) + paper.black_rows(paths, 2, paper.TWO_PERIOD_VOL)
    assert missed(paper.martingale_rows(paths) + rows) == []


@pytest.mark.parametrize(
    ("build", "kind"),
    [
        (one_period, paper.OnePeriodWithNoDrift),
        (one_period, paper.DriftWithoutTheLoss),
        (joint, paper.LiborWithNoDrift),
        (two_period, paper.TwoPeriodWithNoDrift),
    ],
)
def test_a_wrong_drift_fails_the_martingale_test(build, kind):
    right, wrong = (simulated(model, 2 * PATHS, steps_per_year=1) for model in (build(), build(kind)))
    assert paper.worst_miss(right) < paper.ERRORS < paper.worst_miss(wrong)


def test_the_signs_as_printed_drive_most_paths_out_of_the_domain():
    assert not simulated(two_period(), 300).outside.any()
    assert simulated(two_period(paper.SignsAsPrinted), 300).outside[:, -1].mean() > 0.5


@pytest.mark.parametrize(
    "model",
    [
        OnePeriodModel(PERIODS, 0),
        JointModel(PERIODS, 0, libor_vol=0),
        TwoPeriodModel(yearly(0, 0.02, 0.1), 0, 0),
    ],
)
def test_with_no_volatility_an_option_is_worth_its_forward_cds(model):
    periods = model.periods
    found = simulated(model, 2).option("payer", periods.dates[0], periods.dates[-1], 0.01)
    assert found == approx((periods.annuities @ (periods.spreads - 0.01), 0), abs=1e-14)


def test_with_one_factor_an_option_on_many_periods_is_near_blacks():
    strike = CDS.forward(CREDIT).spread
    paths = simulated(OnePeriodModel(PERIODS, 0.5), 4 * PATHS)
    found = paths.option("receiver", CDS.start, CDS.maturity, strike)
    assert found.value == approx(RunningOption("receiver", CDS, strike).price(CREDIT, 0.5), rel=0.02)


def test_paths_that_leave_the_two_period_domain_are_reported_and_not_valued():
    periods = yearly(0.02, 0.02, 0.022, 0.024)
    paths = simulated(TwoPeriodModel(periods, 0.5, 0.5, 0.9), 500)
    assert paths.outside[:, 0].mean() > 0.5
    with pytest.raises(PricingError, match="of 500 paths have a negative annuity"):
        paths.option("payer", *periods.dates[:2], 0.01)


def test_an_annuity_that_loses_its_mean_with_no_path_outside_is_refused():
    periods = yearly(0.02, 0.02, 0.05)
    paths = simulated(TwoPeriodModel(periods, [1.0, 0], 0), 200, steps_per_year=1000)
    assert not paths.outside.any()
    with pytest.raises(PricingError, match="so it is no martingale"):
        paths.option("payer", *periods.dates[:2], 0.01)


def on(dates=PERIODS.dates, rate=0.04, **spreads):
    quotes = {"1Y": 0.01, "3Y": 0.03} | spreads
    return ForwardPeriods.on(
        CreditCurve.from_par_spreads(DiscountCurve.flat(TODAY, "USD", rate), quotes), dates
    )


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: on(**{"1Y": 0.2}), "stay above zero and never rise"),
        (lambda: on(PERIODS.dates[::-1]), "two dates or more, which rise"),
        (lambda: OnePeriodModel(PERIODS, 50), "the volatility is 50"),
        (lambda: OnePeriodModel(PERIODS, [0.5, 0.5]), "one decimal or 5"),
        (lambda: OnePeriodModel(PERIODS, 0.5, 90), "the correlation is 90"),
        (lambda: OnePeriodModel(PERIODS, 0.5, -0.5), "the eigenvalue -1"),
        (lambda: OnePeriodModel(PERIODS, 0.5, np.tri(5)), "symmetric"),
        (lambda: JointModel(on(rate=-0.005), 0.5, libor_vol=0.2), "a lognormal rate needs zero or more"),
        (lambda: TwoPeriodModel(yearly(0.02, 0.02, 0.02, 0.02), 0.5, 0.5), "have the same spread"),
        (lambda: simulated(one_period(), 1), "number of paths is 1"),
        (lambda: simulated(OnePeriodModel(yearly(*[0.2] * 15), 10), 200), "rates overflow"),
        (lambda: simulated(one_period(), 2).option("payer", TODAY, CDS.maturity, 0.01), "no periods run"),
        (lambda: simulated(one_period(), 2).default_times([0.5]), "one for each of 2 paths"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises(PricingError, match=message):
        attempt()
