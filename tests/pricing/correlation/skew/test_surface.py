import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from pricing import CalibrationError, PricingError
from pricing.correlation import Tranche
from pricing.correlation.skew import BaseCorrelation, Interpolation
from pricing.correlation.skew.surface import Caveat
from tests.pricing.correlation.skew.skew_markets import BETWEEN, LONG, SHORT, SKEW, assert_weights_match_bumps


def undated(strikes, levels, interpolation):
    return BaseCorrelation(
        {(None, k): level for k, level in zip(strikes, levels, strict=True)}, interpolation
    )


@pytest.mark.parametrize("interpolation", Interpolation)
def test_it_passes_through_its_points_and_is_flat_beyond_them(interpolation):
    surface = replace(SKEW, interpolation=interpolation)
    assert surface.at(Tranche(LONG, 0.01, 0.03, 7 * 0.01)) == (0.24, 0.33)
    assert surface.at(Tranche(date(2036, 12, 20), 0.01, 0.01, 0.6)) == (0.24, 0.68)
    assert surface.at(Tranche(date(2027, 12, 20), 0.01, 0, 1)) == (0.27, 0.7)
    assert BaseCorrelation({(LONG, 0.03): 0.2}, interpolation).at(Tranche(SHORT, 0.01, 0.01, 0.5)) == (
        0.2,
        0.2,
    )


def test_linear_interpolation_is_by_strike_and_by_days():
    assert SKEW.at(Tranche(LONG, 0.01, 0.06, 0.22)) == pytest.approx((0.3075, 0.47 + 0.21 * 7 / 15))
    assert SKEW.correlation(BETWEEN, 0.07) == pytest.approx(0.36 - 0.03 * 182 / 730)


def test_the_spline_is_the_natural_one():
    # Through (0, 0), (1, 1) and (2, 0) it is 1.5x - 0.5x^3 up to 1.
    assert undated((0.1, 0.2, 0.3), (0.2, 0.3, 0.2), "spline").correlation(LONG, 0.15) == pytest.approx(
        0.26875
    )


def test_a_spline_overshoots_as_far_as_the_bounds_and_a_monotone_curve_does_not():
    points, strikes = ((0.03, 0.07, 0.1, 0.3), (0.1, 0.2, 0.9, 0.95)), np.linspace(0, 0.4, 81)
    spline, monotone = undated(*points, "spline"), undated(*points, "monotone")
    assert max(spline.correlation(LONG, strike) for strike in strikes) == 0.9999
    assert (spline.weights_at(LONG, 0.18), spline.slope(LONG, 0.18)) == ({}, 0)
    assert (np.diff([monotone.correlation(LONG, strike) for strike in strikes]) >= 0).all()


@pytest.mark.parametrize("interpolation", Interpolation)
@pytest.mark.parametrize("strikes", [(0.0, 0.05), (0.07, 0.2), (0.1, 1.0)])
def test_weights_are_the_derivatives_by_the_points(interpolation, strikes):
    surface, tranche = replace(SKEW, interpolation=interpolation), Tranche(BETWEEN, 0.01, *strikes)
    assert_weights_match_bumps(lambda each: each.at(tranche), surface, surface.weights(tranche), 1e-7)


def test_weights_add_up_to_one_where_a_monotone_curve_is_level():
    weights = undated((0.03, 0.07, 0.1, 0.3), [0.3] * 4, "monotone").weights_at(LONG, 0.05)
    assert sum(weights.values()) == pytest.approx(1)


def test_a_point_with_no_maturity_holds_wherever_no_other_has_its_strike():
    surface = BaseCorrelation({(None, 0.03): 0.2, (None, 0.07): 0.3, (LONG, 0.03): 0.25})
    assert surface.at(Tranche(LONG, 0.01, 0.03, 0.07)) == (0.25, 0.3)
    assert surface.at(Tranche(SHORT, 0.01, 0.03, 0.07)) == (0.2, 0.3)


def test_equal_surfaces_are_one_key_and_cannot_be_changed():
    points = dict(reversed(SKEW.points.items()))
    same = BaseCorrelation(points, "linear")
    points.clear()
    assert len({SKEW, same, pickle.loads(pickle.dumps(SKEW)), replace(SKEW, interpolation="spline")}) == 2
    with pytest.raises(TypeError):
        same.points[LONG, 0.03] = 0.5


def test_a_failure_reaches_the_maturities_that_are_interpolated_from_its_own():
    points = {point: level for point, level in SKEW.points.items() if point != (LONG, 0.3)}
    surface = BaseCorrelation(points, caveats=[Caveat(LONG, 0.15, 0.3, "no fit")])
    assert surface.at(Tranche(SHORT, 0.01, 0.15, 0.3)) == (0.51, 0.7)
    for maturity in (BETWEEN, LONG, date(2036, 12, 20)):
        assert not surface.caveats_on(Tranche(maturity, 0.01, 0.1, 0.15))
        with pytest.raises(CalibrationError, match="no fit"):
            surface.at(Tranche(maturity, 0.01, 0.1, 0.16))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({},), "expected correlations by"),
        (({0.03: 0.2},), "a point is at 0.03"),
        (({("5Y", 0.03): 0.2},), "a point's maturity is '5Y'"),
        (({(None, 3): 0.2},), "a point's strike is 3"),
        (({(None, 0.03): 20},), "the correlation at 0.03 is 20"),
        (({(None, 0.03): float("nan")},), "the correlation at 0.03 is nan"),
        (({(None, 0.3): 0.2, (None, 0.1 + 0.2): 0.3},), "two points are at 0.3"),
        (({(None, 0.03): 0.2}, "cubic"), "expected linear or spline or monotone"),
    ],
)
def test_bad_points_are_refused(arguments, message):
    with pytest.raises(PricingError, match=message):
        BaseCorrelation(*arguments)
