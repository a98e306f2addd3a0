import math

import numpy as np
import pytest
import QuantLib as ql

from pricing import PricingError
from pricing.options import OptionType, historical_volatility
from pricing.options.black import black


@pytest.mark.parametrize(("option", "peer"), [("payer", ql.Option.Call), ("receiver", ql.Option.Put)])
def test_black_agrees_with_quantlib_over_a_broadcast_grid(option, peer):
    strikes, deviations = [0.001, 0.01, 0.012, 0.3], [0.0, 1e-4, 0.4, 5.0]
    expected = [[ql.blackFormula(peer, strike, 0.01, d) for d in deviations] for strike in strikes]
    found = black(option, 0.01, np.array(strikes)[:, None], deviations)
    assert found == pytest.approx(np.array(expected), abs=1e-16)


@pytest.mark.parametrize(("forward", "strike"), [(0.01, 0.0), (0.01, -0.02), (0.0, 0.01), (0.0, 0.0)])
def test_the_value_is_intrinsic_where_the_spread_cannot_cross_the_strike(forward, strike):
    for option in OptionType:
        assert black(option, forward, strike, 0.5) == max(option.sign * (forward - strike), 0)


def test_a_nan_stays_one():
    nan = math.nan
    assert np.isnan(black("payer", [nan, nan, 0.01, 0.01], [0.01, 0, nan, 0], [0.3, 0, 0.3, nan])).all()


def test_black_refuses_a_negative_deviation_and_an_unknown_option():
    with pytest.raises(PricingError, match=r"deviation is -0\.1"):
        black("payer", 0.01, 0.01, -0.1)
    with pytest.raises(PricingError, match="payer or receiver"):
        black("call", 0.01, 0.01, 0.1)


def test_historical_volatility_is_the_sample_deviation_of_log_changes():
    assert historical_volatility([100, 110, 100]) == pytest.approx(math.log(1.1) * math.sqrt(2 * 252))


def test_daily_and_weekly_spreads_give_back_the_volatility_of_a_simulated_path():
    path = 0.01 * np.exp(np.random.default_rng(1).normal(0, 0.6 / math.sqrt(252), 20_000).cumsum())
    assert historical_volatility(path) == pytest.approx(0.6, abs=0.01)
    assert historical_volatility(path[::5], per_year=252 / 5) == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("spreads", [[1, 2], [1, 0, 2], [1, math.nan, 2], [[1, 2, 3]], ["a", "b", "c"]])
def test_historical_volatility_refuses_a_series_that_has_none(spreads):
    with pytest.raises(PricingError, match="expected"):
        historical_volatility(spreads)
