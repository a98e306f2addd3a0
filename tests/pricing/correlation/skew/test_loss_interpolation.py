import pytest
from scipy.interpolate import PchipInterpolator

from pricing import CalibrationError
from pricing.correlation import Tranche, base_loss
from pricing.correlation.skew import BaseCorrelation, by_expected_loss
from tests.pricing.correlation.skew.skew_markets import (
    BETWEEN,
    LONG,
    RATES,
    SKEW,
    STRIKES,
    assert_weights_match_bumps,
    pool,
)


@pytest.mark.parametrize("strikes", [(0.02, 0.05), (0.1, 0.4)])
def test_the_correlations_give_the_interpolated_loss(strikes):
    def loss(strike, correlation):
        return base_loss(pool(), [(LONG - RATES.today).days / 365], strike, correlation)[0]

    skeleton = [*STRIKES, 0.6]
    curve = PchipInterpolator(skeleton, [loss(strike, SKEW.correlation(LONG, strike)) for strike in skeleton])
    pair = by_expected_loss(pool(), SKEW, Tranche(LONG, 0.01, *strikes)).pair
    assert list(map(loss, strikes, pair)) == pytest.approx(curve(strikes), abs=1e-12)


def test_quoted_strikes_and_a_flat_correlation_are_left_as_they_are():
    for strikes in ((0, 0.03), (0.07, 0.15), (0.3, 1)):
        tranche = Tranche(BETWEEN, 0.01, *strikes)
        assert by_expected_loss(pool(), SKEW, tranche)[:2] == (SKEW.at(tranche), SKEW.weights(tranche))
    assert by_expected_loss(pool(), BaseCorrelation.flat(0.3), Tranche(LONG, 0.01, 0.02, 0.2)).pair == (
        0.3,
        0.3,
    )


def test_weights_are_the_derivatives_by_the_points():
    portfolio, tranche = pool().after_default(5), Tranche(BETWEEN, 0.01, 0.05, 0.2)
    weights = by_expected_loss(portfolio, SKEW, tranche).weights
    assert_weights_match_bumps(
        lambda each: by_expected_loss(portfolio, each, tranche).pair, SKEW, weights, 1e-5
    )


def test_a_loss_that_no_correlation_gives_is_refused():
    steep = BaseCorrelation({(None, 0.03): 0.0, (None, 0.07): 0.6})
    with pytest.raises(
        CalibrationError, match=r"no correlation gives the interpolated loss .* at 1% by 2031"
    ):
        by_expected_loss(pool(), steep, Tranche(LONG, 0.01, 0, 0.01))
