import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from pricing import Cds, CreditCurve, DiscountCurve, PricingError, Side
from pricing.cds.batch import CurveBatch
from pricing.variants import ConstantMaturityCds, ConvexityModel, ForwardCds
from tests.pricing.markets import BP, MARKETS, PAR, TODAY, Market, par

RATE, HAZARD = 0.04, 0.03
CREDIT = Market(PAR).credit
MATURITY = date(2031, 12, 20)
CMDS = ConstantMaturityCds(MATURITY, "5Y", 0.8)
RESET = date(2030, 6, 19)
both_models = pytest.mark.parametrize("model", ConvexityModel)


def flat(today):
    far = date(2045, 1, 1)
    survival = {far: math.exp(-HAZARD * (far - today).days / 365)}
    return CreditCurve.from_survival(DiscountCurve.flat(today, "USD", RATE), survival)


@both_models
def test_with_no_volatility_each_coupon_is_the_forward_spread(model):
    expected = CMDS.expected_spreads(CREDIT, 0, model=model)
    assert len(expected) == 20
    for day, spread in expected.items():
        forward = ForwardCds(day + timedelta(1), CMDS.reference_maturity(day), 0)
        assert spread == pytest.approx(forward.breakeven(CREDIT), abs=1e-15)
    capped = replace(CMDS, cap=0.016).expected_spreads(CREDIT, 0, model=model)
    assert capped == pytest.approx({day: min(spread, 0.016) for day, spread in expected.items()})


@pytest.mark.parametrize(("vol", "cap"), [(0.3, None), (0.6, 0.1), (0.6, 0.02)])
def test_okanes_straight_line_is_within_his_one_percent_of_simulated_flat_curves(vol, cap):
    """The spread is lognormal in the annuity's measure, and each draw has its own payment and annuity."""
    credit, contract = flat(TODAY), replace(CMDS, cap=cap)
    deviation = vol * math.sqrt(credit.rates.years_to(RESET))
    draws = np.random.default_rng(4).normal(size=500_000)
    spreads = CMDS.expected_spreads(credit, 0)[RESET] * np.exp(deviation * np.append(draws, -draws))
    spreads *= math.exp(-(deviation**2) / 2)
    decay = RATE + spreads * 365 / 360 / 0.6
    weights = np.exp(-decay / 4) * decay / -np.expm1(-5 * decay)
    simulated = np.average(np.minimum(spreads, cap or math.inf), weights=weights)
    assert contract.expected_spreads(credit, vol)[RESET] == pytest.approx(simulated, rel=0.01)
    assert abs(np.minimum(spreads, cap or math.inf).mean() / simulated - 1) > 0.02


@pytest.mark.parametrize(("correlation", "cap"), [(1.0, None), (0.7, None), (0.7, 0.02)])
def test_brigos_frozen_drift_agrees_with_his_simulated_market_model(correlation, cap):
    """Twenty lognormal one-period rates, in the measure of the first, with no drift or weight frozen."""
    credit, random, vol, steps = flat(TODAY), np.random.default_rng(5), 0.3, 12
    forward, variance = CMDS.expected_spreads(credit, 0)[RESET], vol**2 * credit.rates.years_to(RESET) / steps
    rates = np.full((60_000, 20), forward)
    for _ in range(steps):
        defaults = rates / (rates + 0.6 * 4)
        defaults[:, 0] = 0
        drift = correlation * defaults.cumsum(axis=1) + (1 - correlation) * defaults
        draws = random.normal(size=(30_000, 21))
        shocks = math.sqrt(correlation) * draws[:, :1] + math.sqrt(1 - correlation) * draws[:, 1:]
        rates *= np.exp((drift - 0.5) * variance + math.sqrt(variance) * np.vstack([shocks, -shocks]))
    weights = np.cumprod(math.exp(-RATE / 4) / (1 + rates / (0.6 * 4)), axis=1)
    simulated = np.minimum(np.average(rates, axis=1, weights=weights), cap or math.inf).mean()
    found = replace(CMDS, cap=cap).expected_spreads(credit, vol, model="brigo", correlation=correlation)[
        RESET
    ]
    assert found == pytest.approx(simulated, rel=0.01)
    assert abs(forward / simulated - 1) > 0.012


def test_at_a_small_volatility_the_models_differ_only_by_the_accrual_in_the_references_annuity():
    """Convexity goes with how long the annuity outlasts the coupon. Accrual takes half a period off that."""
    times = np.arange(20) / 4
    lag = np.average(times, weights=np.exp(-(RATE + HAZARD) * times))
    forward, okane, brigo = (
        CMDS.expected_spreads(flat(TODAY), vol, model=model)[RESET]
        for vol, model in ((0, "okane"), (0.05, "okane"), (0.05, "brigo"))
    )
    assert (okane - forward) / (brigo - forward) == pytest.approx((lag - 1 / 8) / lag, rel=0.02)
    assert CMDS.expected_spreads(flat(TODAY), 0.6, model="brigo", correlation=0)[RESET] == forward


@both_models
def test_a_cap_lowers_the_coupons_until_it_is_out_of_reach(model):
    values = [
        replace(CMDS, cap=cap).price(CREDIT, 0.3, 0.012, model=model) for cap in (0.01, 0.02, 0.05, 10, None)
    ]
    assert values[:4] == sorted(set(values[:4]), reverse=True)
    assert values[3] == pytest.approx(values[4], abs=1e-13)


def test_the_cap_is_on_the_spread_before_participation():
    capped = replace(CMDS, cap=0.05)
    assert [capped.coupon(0.02), capped.coupon(0.06)] == pytest.approx([0.016, 0.04])


@both_models
def test_at_the_fair_participation_the_value_is_the_accrued_coupon(model):
    fair = replace(CMDS, participation=CMDS.breakeven(CREDIT, 0.5, 0.011, model=model, correlation=0.9))
    accrued = Cds(Side.BUY, 1, fair.coupon(0.011), MATURITY).accrued(TODAY)
    rebate = accrued * CREDIT.rates.discount(CREDIT.rates.settlement_date)
    assert fair.price(CREDIT, 0.5, 0.011, model=model, correlation=0.9) == pytest.approx(rebate, abs=1e-15)
    assert fair.breakeven(CREDIT, 0.5, 0.011, model=model, correlation=0.9) == fair.participation < 1


def test_on_a_flat_curve_participation_only_makes_up_for_the_coupon_that_a_default_cancels():
    assert CMDS.breakeven(flat(date(2026, 12, 20)), 0, None) == pytest.approx(1 + HAZARD / 8, abs=3e-4)


@pytest.mark.parametrize("today", [date(2031, 9, 21), date(2031, 11, 5), date(2031, 12, 19), MATURITY])
def test_the_last_period_is_a_plain_cds(today):
    credit, cds = flat(today), Cds(Side.BUY, 1, CMDS.coupon(0.02), MATURITY)
    assert CMDS.price(credit, 0.6, 0.02) == pytest.approx(cds.mtm(credit), abs=1e-16)
    assert CMDS.annuity(credit) == pytest.approx(cds.risk(credit).rpv01, abs=1e-15)


@both_models
def test_a_fixing_moves_the_value_only_by_the_coupon_that_now_accrues_to_a_default(model):
    before, credit = flat(RESET - timedelta(1)), flat(RESET)
    fixing = credit.par_spread(CMDS.reference_maturity(RESET))
    after = CMDS.price(credit, 0, None, model=model)
    assert after == pytest.approx(CMDS.price(credit, 0, fixing, model=model), abs=1e-15)
    cds = Cds(Side.BUY, 1, CMDS.coupon(fixing), MATURITY)
    jump = after - CMDS.price(before, 0, fixing, model=model) - (cds.mtm(credit) - cds.mtm(before))
    assert jump == pytest.approx(-CMDS.coupon(fixing) / 4 * HAZARD / 8, rel=0.1)


@pytest.mark.parametrize(
    ("maturity", "start", "reference"),
    [
        (MATURITY, date(2027, 9, 20), date(2032, 9, 20)),
        (MATURITY, date(2027, 3, 22), date(2032, 3, 20)),
        (date(2031, 8, 31), date(2027, 3, 1), date(2032, 2, 29)),
    ],
)
def test_the_reference_runs_its_tenor_from_the_unadjusted_coupon_date(maturity, start, reference):
    contract = replace(CMDS, maturity=maturity)
    assert contract.fixing_date(start) in contract.expected_spreads(CREDIT, 0.3)
    assert contract.reference_maturity(contract.fixing_date(start)) == reference


@both_models
def test_risk_agrees_with_refitted_curves_and_reaches_beyond_the_maturity(model):
    capped = replace(CMDS, cap=0.03)

    def slope(tenor):
        up, down = (Market(PAR).with_spreads_moved(by, tenor).credit for by in (BP / 100, -BP / 100))
        return (
            capped.price(up, 0.5, 0.012, model=model, correlation=0.8)
            - capped.price(down, 0.5, 0.012, model=model, correlation=0.8)
        ) * 50

    buckets = capped.risk(CREDIT, 0.5, 0.012, model=model, correlation=0.8).cs01_by_tenor
    assert buckets == pytest.approx({tenor: slope(tenor) for tenor in PAR}, abs=1e-11)
    assert buckets["10Y"] < 0


@both_models
def test_a_name_that_cannot_default_pays_only_the_fixed_coupon(model):
    riskless = Market(par(y1=0, y10=0)).credit
    coupon = Cds(Side.BUY, 1, CMDS.coupon(0.01), MATURITY).coupons(TODAY)[0]
    found = replace(CMDS, cap=0.05).risk(riskless, 0.6, 0.01, model=model).mtm
    assert found == pytest.approx(coupon[1] * riskless.rates.discount(coupon[0]), abs=1e-15)


@both_models
def test_a_state_with_no_fit_has_no_value(model):
    batch = CurveBatch.of(CREDIT).plus(hazard=math.nan)
    assert np.isnan(replace(CMDS, cap=0.05).values(batch, 0.5, 0.01, model))


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: replace(CMDS, reference="1M"), "whole quarters"),
        (lambda: replace(CMDS, reference=MATURITY), "whole quarters"),
        (lambda: replace(CMDS, participation=80), "the participation is 80"),
        (lambda: replace(CMDS, cap=0), "the cap is 0"),
        (lambda: CMDS.price(CREDIT, 0.5, None), "needs its fixing.* as it was on 2026-09-20"),
        (lambda: CMDS.price(CREDIT, 0.5, 120), "the fixing is 120"),
        (lambda: CMDS.price(CREDIT, 50, 0.01), "the volatility is 50"),
        (lambda: CMDS.price(CREDIT, 0.5, 0.01, model="black"), "okane or brigo"),
        (lambda: CMDS.price(CREDIT, 0.5, 0.01, model="brigo", correlation=90), "the correlation is 90"),
        (lambda: replace(CMDS, reference="1Y").price(MARKETS["negative hazard"].credit, 0.5, 0.01), "is -"),
        (lambda: replace(CMDS, reference="3M").price(CREDIT, 1.5, 0.01), "breaks down"),
    ],
)
def test_bad_input_is_refused(act, message):
    with pytest.raises(PricingError, match=message):
        act()
