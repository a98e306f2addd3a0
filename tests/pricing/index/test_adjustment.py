from datetime import date

import numpy as np
import pytest
from pytest import approx

from pricing import CalibrationError, CreditCurve, DiscountCurve, ParSpread, Price, PricingError, QuotedSpread
from pricing.cds import CurveSet, QuoteTable
from pricing.cds.batch import CurveBatch
from pricing.dates import Schedule, standard_maturity
from pricing.index import adjust_to_index, intrinsic

TODAY = date(2026, 3, 11)
RATES = DiscountCurve.from_quotes(TODAY, "USD", ois={"1Y": 0.041, "5Y": 0.038, "10Y": 0.039})
SLOPE = {"1Y": 0.5, "3Y": 0.8, "5Y": 1.0, "7Y": 1.1, "10Y": 1.15}
TENORS = (tuple(SLOPE), ("5Y",), ("1Y", "3Y"), ("3Y", "10Y"))

RANDOM = np.random.default_rng(10)
WEIGHTS = RANDOM.uniform(0.5, 1.5, 125)
NAMES = [
    CreditCurve.from_par_spreads(RATES, {t: level * SLOPE[t] for t in TENORS[n % 4]}, (0.4, 0.25)[n % 7 == 0])
    for n, level in enumerate(RANDOM.lognormal(np.log(0.006), 0.8, 125))
]
INDICES = {
    "on the run": {"3Y": QuotedSpread(0.0055), "5Y": QuotedSpread(0.007)},
    "an old series": {
        date(2026, 6, 20): QuotedSpread(0.005),
        date(2028, 6, 20): QuotedSpread(0.007),
        date(2030, 6, 20): ParSpread(0.008),
        date(2033, 6, 20): Price(1.004, 0.01),
    },
    "beyond every name": {"15Y": QuotedSpread(0.01)},
}
both_methods = pytest.mark.parametrize("method", ["spread", "hazard"])


def survival(curves, name, days):
    return CurveBatch.from_set(curves, name).survival(days)[0]


@both_methods
@pytest.mark.parametrize("quotes", INDICES.values(), ids=INDICES)
def test_adjusted_curves_reprice_the_index_to_a_thousandth_of_a_cent(quotes, method):
    index = CreditCurve.from_quotes(RATES, quotes)
    adjusted = adjust_to_index(NAMES, WEIGHTS, index, method=method)
    assert tuple(adjusted.multipliers) == index.tenors
    refitted = CurveSet(RATES, adjusted.curves.quotes)
    for curves in (adjusted.curves, refitted):
        for pillar in index.pillars:
            coupon = getattr(pillar.quote, "coupon", None) or pillar.quote.spread
            found = intrinsic(curves, WEIGHTS, pillar.schedule, coupon).upfront
            assert 10e6 * found == approx(10e6 * index.equivalents(pillar.schedule, coupon).upfront, abs=1e-5)


@both_methods
def test_with_no_basis_no_curve_moves(method):
    days = [date(2028, 6, 20), date(2030, 6, 20)]
    quotes = {day: Price(1 - intrinsic(NAMES, WEIGHTS, Schedule(day), 0.01).upfront, 0.01) for day in days}
    adjusted = adjust_to_index(NAMES, WEIGHTS, CreditCurve.from_quotes(RATES, quotes), method=method)
    assert list(adjusted.multipliers.values()) == approx([1, 1], abs=1e-10)
    days = [date(year, 5, 1) for year in range(2026, 2040)]
    for n, name in enumerate(NAMES[:8]):
        assert survival(adjusted.curves, n, days) == approx([name.survival(day) for day in days], abs=1e-11)


def test_a_hazard_multiplier_is_a_power_of_forward_survival():
    index = CreditCurve.from_quotes(RATES, INDICES["on the run"])
    adjusted = adjust_to_index(NAMES, WEIGHTS, index, method="hazard")
    days, (short, long) = [TODAY, *index.maturities.values(), date(2037, 1, 1)], adjusted.multipliers.values()
    for n, name in enumerate(NAMES[:8]):
        before, after = (
            np.log([name.survival(day) for day in days]),
            np.log(survival(adjusted.curves, n, days)),
        )
        assert np.diff(after) / np.diff(before) == approx([short, long, long], rel=1e-12)


def test_a_spread_multiplier_is_linear_between_the_indexs_maturities_and_flat_outside():
    index = CreditCurve.from_quotes(RATES, {"3Y": QuotedSpread(0.0055), "7Y": QuotedSpread(0.009)})
    adjusted = adjust_to_index(NAMES, WEIGHTS, index, method="spread")
    short, long = adjusted.multipliers.values()
    ratios = adjusted.curves.quotes.values[0] / [NAMES[0].par_spread(tenor) for tenor in SLOPE]
    assert ratios == approx([short, short, short + (long - short) * 730 / 1461, long, long], rel=1e-10)


@both_methods
def test_equal_names_become_the_index(method):
    index = CreditCurve.from_quotes(RATES, INDICES["on the run"])
    name = CreditCurve.from_par_spreads(RATES, {"5Y": 0.02})
    adjusted = adjust_to_index([name] * 3, [1, 2, 3], index, method=method)
    assert adjusted.curves.hazards.rates == approx(np.tile(list(index.hazards.values()), (3, 1)), abs=1e-12)


@both_methods
def test_a_name_with_no_weight_needs_no_curve(method):
    schedules = [Schedule(standard_maturity(TODAY, tenor)) for tenor in ("1Y", "2Y")]
    curves = CurveSet(RATES, QuoteTable.of_par_spreads(schedules, [[0.01, 0.01], [0.01, 0.9]], [0.4, 0.7]))
    adjusted = adjust_to_index(
        curves, [1, 0], CreditCurve.from_par_spreads(RATES, {"5Y": 0.012}), method=method
    )
    assert adjusted.curves.fitted.tolist() == [True, False]


@both_methods
def test_an_index_that_the_names_cannot_reach_is_refused(method):
    riskless = CreditCurve.from_par_spreads(RATES, {"5Y": 0.0})
    with pytest.raises(CalibrationError, match=f"no {method} multiplier fits .* index's 5Y"):
        adjust_to_index([riskless], [1], CreditCurve.from_par_spreads(RATES, {"5Y": 0.01}), method=method)
    mostly_recovered = CreditCurve.from_par_spreads(RATES, {"5Y": 0.01}, 0.9)
    index = CreditCurve.from_quotes(RATES, {"3Y": Price(0.95, 0.01), "5Y": Price(0.8, 0.01)})
    with pytest.raises(CalibrationError, match="5Y, after the shorter quotes"):
        adjust_to_index([mostly_recovered], [1], index, method=method)


def test_a_negative_hazard_rate_is_never_made_in_silence():
    index = CreditCurve.from_par_spreads(RATES, {"3Y": 0.02, "5Y": 0.008})
    with pytest.raises(CalibrationError, match="no hazard multiplier"):
        adjust_to_index(NAMES, WEIGHTS, index, method="hazard")
    assert not adjust_to_index(NAMES, WEIGHTS, index, method="spread").curves.sound.all()
    strict = CreditCurve.from_par_spreads(RATES, {"5Y": 0.01}, negative_hazard="reject")
    with pytest.raises(CalibrationError, match=r"constituent 0 has no curve: negative hazard .* rejected"):
        adjust_to_index([strict], [1], index, method="spread")


def test_a_name_that_a_spread_multiplier_breaks_after_the_index_matures_is_named():
    steep = CreditCurve.from_par_spreads(RATES, {"3Y": 0.03, "10Y": 0.08})
    index = CreditCurve.from_par_spreads(RATES, {"3Y": 0.15})
    with pytest.raises(CalibrationError, match="after the spread adjustment, constituent 0 has no curve"):
        adjust_to_index([steep], [1], index, method="spread")
    assert adjust_to_index([steep], [1], index, method="hazard").curves.sound.all()


def test_a_name_that_breaks_before_the_index_is_reached_is_named():
    index = CreditCurve.from_quotes(RATES, {"15Y": QuotedSpread(0.02)})
    with pytest.raises(CalibrationError, match=r"index's 15Y: at [\d.]+, no curve fits constituent \d+"):
        adjust_to_index(NAMES, WEIGHTS, index, method="spread")
    assert adjust_to_index(NAMES, WEIGHTS, index, method="hazard").curves.sound.all()


def test_bad_input_is_refused():
    with pytest.raises(PricingError, match="the index is on"):
        adjust_to_index(NAMES, WEIGHTS, CreditCurve.from_par_spreads(RATES.shifted(1e-4), {"5Y": 0.01}))
    with pytest.raises(PricingError, match="spread or hazard"):
        adjust_to_index(NAMES, WEIGHTS, NAMES[0], method="additive")
