import math
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from pricing import CreditCurve, DiscountCurve, PricingError
from pricing.intensity import GaussianModel, Merton, default_times

TODAY = date(2026, 11, 12)
RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
CREDIT = CreditCurve.from_par_spreads(RATES, {"1Y": 0.01, "3Y": 0.03, "7Y": 0.04})


@pytest.mark.parametrize("assets", [60, 99, 120, 140])
def test_mertons_formulas_are_expectations_over_the_final_assets(assets):
    firm = Merton(assets, volatility=0.2, face=100, years=3, rate=0.05)
    final, discount = stats.lognorm(0.2 * math.sqrt(3), scale=assets * math.exp(0.03 * 3)), math.exp(-0.15)
    recovered = final.expect(lambda a: a, ub=100)
    assert [firm.survival, firm.recovery] == approx([final.sf(100), recovered / final.cdf(100) / 100])
    assert firm.debt == approx(discount * (recovered + 100 * final.sf(100)))
    assert [firm.debt + firm.equity, firm.debt] == approx([assets, 100 * math.exp(-(0.05 + firm.spread) * 3)])
    up, down = (Merton(assets * move, 0.2, 100, 3, 0.05).equity for move in (1.0001, 0.9999))
    assert firm.equity_volatility == approx(0.2 * (up - down) / 0.0002 / firm.equity)


@given(st.floats(70, 1000), st.floats(0.1, 0.8), st.floats(0.5, 20))
def test_a_firm_is_found_again_from_its_equity(assets, volatility, years):
    firm = Merton(assets, volatility, 100, years, 0.03)
    found = Merton.from_equity(firm.equity, firm.equity_volatility, 100, years, 0.03)
    assert [found.assets, found.volatility] == approx([assets, volatility])


def test_a_firm_far_from_default_has_no_spread_and_still_a_recovery():
    firm = Merton(1000, 0.05, 100, 0.1, 0.03)
    assert (firm.spread, firm.survival, 0.99 < firm.recovery < 1) == (0, 1, True)


def test_the_gaussian_multiplier_equals_a_simulation_of_both_rates():
    model, random, steps, years = GaussianModel(0.02, 0.03, -0.6), np.random.default_rng(1), 100, 10
    first, second = random.standard_normal((2, 20_000, steps)) * math.sqrt(years / steps)
    remaining = years * (1 - (np.arange(steps) + 0.5) / steps)
    interest, exposure = 0.02 * first @ remaining, 0.03 * (-0.6 * first + 0.8 * second) @ remaining
    simulated = np.exp(-interest - exposure).mean() / np.exp(-interest).mean() / np.exp(-exposure).mean()
    assert model.multiplier(years) == approx(simulated, abs=0.005)
    day = TODAY + timedelta(3650)
    assert model.risky_discount(CREDIT, day) == approx(
        math.exp(-0.4) * CREDIT.survival(day) * math.exp(-0.12)
    )


def test_default_times_invert_the_survival_curve():
    days = np.array([0, 1, 200, 403, 404, 2000, 9000])
    survival = [CREDIT.survival(TODAY + timedelta(int(n))) for n in days]
    assert default_times(CREDIT, survival) * 365 == approx(days, abs=1e-9)
    assert default_times(CREDIT, [[0.0]]).tolist() == [[math.inf]]


def test_no_default_falls_where_the_hazard_rate_is_zero():
    first, second, third = (TODAY + timedelta(365 * n) for n in (1, 2, 3))
    paused = CreditCurve.from_survival(RATES, {first: 1.0, second: 0.9, third: 0.9})
    times = default_times(paused, np.random.default_rng(2).random(10_000))
    assert np.isfinite(times).mean() == approx(0.1, abs=0.01)
    assert ((times >= 1) & (times <= 2) | np.isinf(times)).all()


def test_a_negative_hazard_rate_and_a_bad_draw_are_refused():
    with pytest.raises(PricingError, match="negative hazard"):
        default_times(CreditCurve.from_par_spreads(RATES, {"1Y": 0.08, "5Y": 0.01}), [0.5])
    with pytest.raises(PricingError, match="expected finite numbers"):
        default_times(CREDIT, [math.nan])
    with pytest.raises(PricingError, match="from 0 to 1"):
        default_times(CREDIT, [1.5])
