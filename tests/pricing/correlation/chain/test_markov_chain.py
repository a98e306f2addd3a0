from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom

from pricing import CalibrationError, CreditCurve, DiscountCurve, PricingError
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.chain.generator import advanced, distributions
from pricing.correlation.chain.pool import AveragePool, after_average_default
from pricing.correlation.dynamic_tranches import (
    ForwardTranche,
    IndexMoves,
    LeveragedSuperSenior,
    TrancheOption,
)
from pricing.correlation.dynamic_tranches.factor import Factor
from pricing.correlation.dynamic_tranches.lattice import Lattice
from pricing.correlation.models import Gaussian, Markov, Shape
from pricing.correlation.skew import TrancheQuote

TODAY, START, MIDWAY, END = date(2026, 11, 4), date(2027, 5, 11), date(2027, 12, 20), date(2028, 12, 20)
RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
CURVE = CreditCurve.from_par_spreads(RATES, {MIDWAY: 0.015, END: 0.02})
POOL = Portfolio.of([CURVE] * 12)
SHAPES = Shape(MIDWAY, (0, 0.25, 1), (0, 1.5, 3)), Shape(END, (0, 0.5), (0, 2))
MODEL = Markov(SHAPES, volatility=0.7)
MEZZANINE, SENIOR = Tranche(END, 0.05, 0.04, 0.12), Tranche(END, 0.004, 0.15, 0.45)


def legs(value):
    return value.protection, value.rpv01


def test_the_clock_gives_the_exponential_of_a_stiff_generator():
    rates = np.array([0.5, 3e3, 2.0, 40.0, 0.0])
    exact = np.array(
        [expm(clock * (np.diag(rates[:-1], 1) - np.diag(rates)))[0] for clock in (1e-3, 0.4, 9.0)]
    )
    assert advanced(np.eye(5)[0], rates, exact @ np.arange(5)) == pytest.approx(exact, abs=1e-11)


def test_with_no_shape_names_are_independent():
    chance = POOL.default_probabilities(np.array([2.0]))[0, 0]
    assert Markov().loss_distribution(POOL, 2)[1] == pytest.approx(
        binom.pmf(range(13), 12, chance), abs=1e-12
    )
    assert legs(Markov().value(MEZZANINE, POOL)) == pytest.approx(legs(MEZZANINE.value(POOL, 0.0)), rel=1e-9)


def test_tranches_add_up_to_a_pool_of_unequal_names_with_defaults():
    curves = [CreditCurve.from_par_spreads(RATES, {END: 0.01 * k}, 0.55 - 0.05 * k) for k in range(1, 7)]
    pool = Portfolio.of(curves, [1, 2, 1, 3, 1, 2]).after_default(0, 0.2)
    parts = [Tranche(END, 0.01, *strikes) for strikes in ((0, 0.05), (0.05, 0.3), (0.3, 0.7), (0.7, 1))]
    total = sum(part.width * np.array(legs(MODEL.value(part, pool))) for part in parts)
    assert total == pytest.approx(legs(Tranche(END, 0.01, 0, 1).value(pool, 0.3)), rel=1e-10)
    assert "its names lose" in MODEL.doubts(pool, END)[0] and not MODEL.doubts(POOL, END)


def test_a_fit_recovers_a_market_made_from_a_known_chain():
    """The quotes do not fix the spread between their strikes, but smoothness brings it near."""
    pool = POOL.after_default(3, 0.6)
    tranches = [
        Tranche(end, 0.01, *strikes) for end in (MIDWAY, END) for strikes in ((0, 0.08), (0.08, 0.25))
    ]
    values = [MODEL.value(tranche, pool) for tranche in tranches]
    quotes = [TrancheQuote(each, v.upfront / v.outstanding) for each, v in zip(tranches, values, strict=True)]
    fitted = Markov.solve(pool, quotes, {"volatility": 0.5})
    excesses = np.abs([quote.excess(fitted.value(quote.tranche, pool)) for quote in quotes])
    # The floor under the penalty leaves a miss, which falls on the equity.
    assert excesses[::2].max() < 3e-4 and excesses[1::2].max() < 1e-5
    assert fitted.value(MEZZANINE, pool).par_spread == pytest.approx(
        MODEL.value(MEZZANINE, pool).par_spread, rel=0.03
    )
    assert fitted.parameters == {"volatility": 0.5, "mean_reversion": 0.3}


def test_a_fit_to_quotes_that_can_only_just_be_met_moves_little_with_the_spreads():
    rates, end = DiscountCurve.flat(date(2026, 3, 10), "USD", 0.04), date(2029, 6, 20)
    terms = (0.05, 0, 0.05, 0.3), (0.033, 0.05, 0.1, 0), (0.009, 0.1, 0.2, 0), (0.0015, 0.2, 0.4, 0)
    quotes = [TrancheQuote(Tranche(end, *each), upfront) for *each, upfront in terms]
    pool = Portfolio.of([CreditCurve.from_par_spreads(rates, {end: bp / 1e4}) for bp in range(50, 150, 5)])
    here, wider = (Markov.solve(each, quotes, {}) for each in (pool, pool.on(pool.curves.widened(1e-5))))
    assert here.is_settled and wider.is_settled
    assert wider.shapes[0].log_rates == pytest.approx(here.shapes[0].log_rates, abs=0.15)


def test_a_fit_that_does_not_settle_says_so(monkeypatch):
    monkeypatch.setattr("pricing.correlation.chain.smoothest._MOST_MOVES", 1)
    assert "before it settled" in Markov.solve(POOL, [TrancheQuote(MEZZANINE)], {}).doubts(POOL, END)[0]


def test_the_factor_has_the_variance_and_the_correlation_of_its_process():
    factor, nodes = Factor.of(np.array([0, 1, 1.5, 1.5 + 1e-12]), 0.7, 0.3), np.linspace(-1, 1, 25) * 24**0.5
    variances = 0.49 * (1 - np.exp(-0.6 * np.array([1, 1.5]))) / 0.6
    assert factor.weights @ np.log(factor.levels[2]) ** 2 == pytest.approx(variances[1])
    correlation = np.exp(-0.15) * np.sqrt(variances[0] / variances[1])
    assert factor.moves[1] @ nodes == pytest.approx(correlation * nodes, abs=1e-9)


@pytest.mark.parametrize("volatility", [0.0, 0.7, 2.0])
def test_no_volatility_moves_the_distribution_of_any_date(volatility):
    lattice = Lattice.of(replace(MODEL, volatility=volatility), POOL, np.array([0, 0.3, 1, 2.0]))
    expected = distributions(SHAPES, lattice.pool, lattice.times)
    assert lattice.chances.sum(axis=1) == pytest.approx(expected, abs=1e-12)
    assert 0 <= lattice.passing.min() <= lattice.passing.max() <= 1


@pytest.mark.parametrize("strikes", ["reset", "eroded"])
def test_a_forward_from_today_is_the_tranche_without_its_accrued(strikes):
    forward = ForwardTranche(MEZZANINE, TODAY, strikes).value(POOL, MODEL)
    assert legs(forward) == pytest.approx(legs(MODEL.value(MEZZANINE, POOL)), rel=1e-12)


@pytest.mark.parametrize("model", [MODEL, Gaussian(0.3)])
def test_an_eroded_forward_is_a_long_tranche_less_a_short_one(model):
    long, short = (legs(model.value(replace(MEZZANINE, maturity=end), POOL)) for end in (END, MIDWAY))
    forward = ForwardTranche(MEZZANINE, MIDWAY, "eroded").value(POOL, model)
    assert forward.protection == pytest.approx(long[0] - short[0], rel=1e-12)
    # The forward's rebate of one day is paid three days later than the short tranche's last coupon.
    assert forward.rpv01 == pytest.approx(long[1] - short[1], rel=1e-5)


def test_reset_strikes_on_the_whole_pool_change_nothing():
    reset, eroded = (ForwardTranche(Tranche(END, 0.01, 0, 1), START, each) for each in ("reset", "eroded"))
    assert legs(reset.value(POOL, MODEL)) == pytest.approx(legs(eroded.value(POOL, MODEL)), rel=1e-10)


def test_at_no_volatility_independent_names_give_an_option_in_closed_form():
    """Given the defaults at expiry, the rest is a tranche on the survivors."""
    rates = DiscountCurve.flat(START, "USD", 0.04)
    survival = {end: CURVE.survival(end) / CURVE.survival(START) for end in (MIDWAY, END)}
    later, gains = Portfolio.of([CreditCurve.from_survival(rates, survival)] * 12), []
    for name in range(8):
        value = replace(MEZZANINE, coupon=0.03).value(replace(later, loss=0, recovered=name / 12), 0.0)
        gains.append(max(value.upfront * value.settlement_discount, 0.0))
        later = later.after_default(name)
    exact = RATES.discount(START) * binom.pmf(range(8), 12, 1 - CURVE.survival(START)) @ gains
    option = TrancheOption("payer", ForwardTranche(replace(MEZZANINE, coupon=0.03), START))
    assert exact > 0.01 and option.price(POOL, Markov(volatility=0.0), steps=16) == pytest.approx(
        exact, rel=1e-3
    )


@pytest.mark.parametrize("strikes", ["reset", "eroded"])
def test_a_payer_less_a_receiver_is_the_forward_and_volatility_adds_to_the_receiver(strikes):
    forward = ForwardTranche(MEZZANINE, START, strikes)
    payer, receiver = (TrancheOption(option, forward) for option in ("payer", "receiver"))
    parity = payer.price(POOL, MODEL) - receiver.price(POOL, MODEL)
    assert parity == pytest.approx(forward.value(POOL, MODEL).mtm, abs=1e-12)
    assert receiver.price(POOL, MODEL) > receiver.price(POOL, replace(MODEL, volatility=0.3))


def test_an_options_value_is_convex_as_its_strike_passes_the_nodes():
    forwards = (ForwardTranche(replace(MEZZANINE, coupon=c), START) for c in np.linspace(0.04, 0.08, 21))
    bends = np.diff([TrancheOption("payer", each).price(POOL, MODEL) for each in forwards], 2)
    assert bends.min() > 0


@pytest.mark.parametrize("triggers", [(None, None), (0.08, None), (None, 0.03)])
def test_a_note_with_no_leverage_has_no_gap(triggers):
    assert LeveragedSuperSenior(SENIOR, 1, trigger_loss=triggers[0], trigger_spread=triggers[1]).gap(
        POOL, MODEL
    ).value == pytest.approx(0, abs=1e-12)


def test_with_no_trigger_a_notes_protection_is_that_of_a_thin_tranche():
    note = LeveragedSuperSenior(replace(SENIOR, coupon=0.0), 4)
    thin = MODEL.value(Tranche(END, 0.0, 0.15, 0.15 + 0.3 / 4), POOL).protection / 4
    assert note.value(POOL, MODEL).mtm == pytest.approx(thin, rel=2e-3)


def test_an_earlier_trigger_leaves_a_smaller_gap():
    by_loss = [
        LeveragedSuperSenior(SENIOR, 10, trigger_loss=loss).gap(POOL, MODEL)
        for loss in (0.04, 0.09, 0.14, None)
    ]
    by_spread = [
        LeveragedSuperSenior(SENIOR, 10, trigger_spread=each).gap(POOL, MODEL) for each in (0.03, 0.1, 1.0)
    ]
    for gaps in (by_loss, by_spread):
        assert (np.diff(gaps, axis=0) * [1, -1] > 0).all()
    chances = MODEL.loss_distribution(POOL, RATES.years_to(END))[1]
    assert by_loss[1].probability == pytest.approx(chances[2:].sum(), rel=1e-10)


def test_an_average_default_among_equal_names_is_any_default():
    twice = after_average_default(after_average_default(POOL), 0.1)
    named = POOL.after_default(0).after_default(1, 0.1)
    assert legs(MODEL.value(SENIOR, twice)) == pytest.approx(legs(MODEL.value(SENIOR, named)), rel=1e-10)


def test_a_default_with_spreads_unchanged_uses_up_no_contagion():
    pool, chain = Portfolio.of([CURVE] * 40), Markov((Shape(END, (0, 0.05, 0.4), (0, 2, 3)),))
    after = after_average_default(pool)
    senior = Tranche(END, 0.0, 0.1, 0.3)
    assert chain.value(senior, after).mtm > chain.value(senior, pool).mtm
    before, later = (chain.shapes[0].rates(AveragePool.of(each)) for each in (pool, after))
    assert later[:39] / np.arange(39, 0, -1) == pytest.approx(before[:39] / np.arange(40, 1, -1))


def test_the_last_name_can_default():
    alone = Portfolio.of([CURVE])
    assert MODEL.value(Tranche(END, 0.01, 0, 1), after_average_default(alone)).mtm == 0


def test_under_independence_the_risk_of_the_index_is_that_of_its_names():
    by_name = MEZZANINE.risk(POOL, 0.0).by_name
    risk = IndexMoves(POOL).risk(lambda pool: Markov().value(MEZZANINE, pool).mtm)
    assert risk.cs01_by_tenor == pytest.approx(by_name.cs01_by_tenor.sum(axis=0), rel=1e-5)
    assert risk.hedges == pytest.approx(by_name.hedges.sum(axis=0), rel=1e-5)
    assert risk.rate_hedges == pytest.approx(by_name.rate_hedges, rel=1e-4)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ForwardTranche(MEZZANINE, START).value(POOL, Markov(SHAPES)), "has no volatility"),
        (lambda: LeveragedSuperSenior(SENIOR, 10).value(POOL, Markov()), "has no volatility"),
        (lambda: ForwardTranche(MEZZANINE, START).value(POOL, Gaussian(0.3)), "expected markov"),
        (lambda: ForwardTranche(MEZZANINE, START).value(POOL, MODEL, steps=3), "an even number"),
        (lambda: ForwardTranche(MEZZANINE, date(2026, 1, 1)).value(POOL, MODEL), "it started on"),
        (lambda: ForwardTranche(MEZZANINE, END), "before its maturity"),
        (lambda: LeveragedSuperSenior(SENIOR, 0.5), "the leverage"),
        (lambda: Markov(SHAPES[::-1]), "rising dates"),
        (lambda: Markov(volatility=70), "from 0 to 2"),
        (lambda: Shape(END, (0.5, 0.1), (0, 1)), "rising shares"),
        (lambda: Markov.solve(POOL, [], {}), "no quote"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises((PricingError, CalibrationError), match=message):
        attempt()


def test_a_pool_whose_expected_loss_falls_is_refused():
    inverted = CreditCurve.from_par_spreads(RATES, {MIDWAY: 0.05, END: 0.01})
    with pytest.raises(PricingError, match="expected loss falls"):
        MODEL.value(MEZZANINE, Portfolio.of([inverted] * 3))
