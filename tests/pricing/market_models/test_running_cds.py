import math
from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from pricing import CalibrationError, CreditCurve, DiscountCurve, PricingError
from pricing.cds.curve_risk import curve_risk
from pricing.market_models import IntensityCurve, IntensityShape, Payoff, RunningCds, RunningOption
from pricing.options import Swaption

TODAY, START, MATURITY = date(2026, 11, 12), date(2027, 9, 20), date(2029, 12, 20)
RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
SPREADS = {date(2027, 12, 20): 0.03, MATURITY: 0.05, date(2031, 12, 20): 0.055}
CREDIT = CreditCurve.from_par_spreads(RATES, SPREADS)
CDS = RunningCds(MATURITY, start=START)


@pytest.mark.parametrize("payoff", Payoff)
def test_the_value_is_the_payoff_integrated_over_the_default_time(payoff):
    cds, coupon, end = RunningCds(MATURITY, payoff, START), 0.04, RATES.years_to(MATURITY)
    curve = IntensityCurve(RATES, 0.4, IntensityShape.LINEAR, {date(2027, 1, 1): 0.1, MATURITY: 0.4})
    knot = RATES.years_to(date(2027, 1, 1))
    slope = 0.3 / (end - knot)

    def survival(t):
        return math.exp(-0.1 * t - slope * (t - knot) ** 2 / 2)

    def on_default(t, first, last, paid):
        accrued = {"exact": t - first, "postponed": 0, "postponed_2": last - first}[payoff] * 365 / 360
        settled = (0.6 - coupon * accrued) * math.exp(-0.04 * (t if payoff == "exact" else last))
        return (settled - paid) * (0.1 + slope * (t - knot)) * survival(t)

    expected = paid = 0.0
    for first, last in pairwise(map(RATES.years_to, cds.dates(RATES))):
        expected += quad(on_default, first, last, (first, last, paid))[0]
        paid += coupon * (last - first) * 365 / 360 * math.exp(-0.04 * last)
    assert cds.values(curve, coupon)[0] == approx(expected - paid * survival(end), abs=2e-8)


@pytest.mark.parametrize("shape", IntensityShape)
@pytest.mark.parametrize("payoff", Payoff)
def test_a_fitted_curve_gives_back_its_quotes(payoff, shape):
    curve = IntensityCurve.fit(RATES, SPREADS, 0.4, payoff=payoff, shape=shape)
    assert {day: RunningCds(day, payoff).forward(curve).spread for day in SPREADS} == approx(
        SPREADS, abs=1e-13
    )
    assert not curve.arbitrage


def test_the_exact_rate_lies_between_the_postponed_ones_when_defaults_outweigh_interest():
    exact, first, second = (RunningCds(MATURITY, payoff).forward(CREDIT).spread for payoff in Payoff)
    assert second < exact < first
    assert exact == approx(0.05, rel=1e-3)


def test_a_negative_intensity_is_fitted_and_reported():
    curve = IntensityCurve.fit(RATES, {START: 0.1, MATURITY: 0.02})
    assert RunningCds(MATURITY).forward(curve).spread == approx(0.02)
    assert curve.arbitrage
    assert "% on 2029-12-20" in curve.reason
    with pytest.raises(PricingError, match="a lognormal model needs zero or more"):
        RunningOption("payer", CDS, 0.02).price(curve, 0.5)


def test_a_name_that_cannot_default_has_no_intensity():
    curve = IntensityCurve.fit(RATES, {START: 0.0, MATURITY: 0.0})
    assert (curve.survival(MATURITY), curve.arbitrage) == (approx(1), False)


def test_a_quote_beyond_any_intensity_is_refused():
    with pytest.raises(CalibrationError, match="no constant intensity fits 90000 bp to 2029-12-20"):
        IntensityCurve.fit(RATES, {START: 0.01, MATURITY: 9.0})


def test_an_option_on_the_exact_payoff_is_near_the_standard_swaption_with_its_risk():
    option = RunningOption("payer", RunningCds(MATURITY, "exact", START), 0.06)
    ours = curve_risk(lambda batch: option.values(batch, 0.5), CREDIT)
    standard = Swaption("payer", START, MATURITY, 0.06).risk(CREDIT, 0.5)
    assert (ours.mtm, ours.cs01) == approx((standard.mtm, standard.cs01), rel=2e-3)


@pytest.mark.parametrize("payoff", Payoff)
def test_options_meet_parity_and_give_back_their_volatility(payoff):
    cds = RunningCds(MATURITY, payoff, START)
    payer, receiver = (RunningOption(side, cds, 0.05) for side in ("payer", "receiver"))
    spread, annuity = cds.forward(CREDIT)
    assert payer.price(CREDIT, 0.5) - receiver.price(CREDIT, 0.5) == approx(annuity * (spread - 0.05))
    assert receiver.implied_vol(receiver.price(CREDIT, 0.5), CREDIT) == approx(0.5)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: RunningCds(MATURITY, "late"), "exact or postponed or postponed_2"),
        (lambda: RunningCds(START, start=MATURITY), "not before maturity"),
        (lambda: RunningCds(TODAY).forward(CREDIT), "has matured or has begun"),
        (lambda: RunningCds(MATURITY, start=date(2026, 1, 5)).forward(CREDIT), "has matured or has begun"),
        (lambda: RunningOption("payer", RunningCds(MATURITY), 0.01), "has no start"),
        (lambda: RunningOption("payer", CDS, 0.05).implied_vol(0.9, CREDIT), "no volatility gives"),
        (lambda: IntensityCurve.fit(RATES, {}), "there are no quotes"),
        (lambda: IntensityCurve.fit(RATES, {"5Y": 0.01}), "expected a date"),
        (lambda: IntensityCurve.fit(RATES, {MATURITY: np.nan}), "the spread to 2029-12-20 is nan"),
        (lambda: IntensityCurve.fit(RATES, SPREADS, 40), "the recovery is 40"),
        (lambda: IntensityCurve.fit(RATES, {date(2027, 6, 20): 0.01, date(2027, 6, 21): 0.01}), "two quotes"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises(PricingError, match=message):
        attempt()
