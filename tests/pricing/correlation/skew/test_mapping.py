from dataclasses import replace

import pytest

from pricing import CalibrationError, PricingError
from pricing.correlation import Tranche, loss_distribution
from pricing.correlation.skew import StrikeMapping, mapped
from pricing.correlation.skew.surface import Caveat
from tests.pricing.correlation.skew.skew_markets import (
    BETWEEN,
    LONG,
    RATES,
    SKEW,
    assert_weights_match_bumps,
    pool,
)

TRADE = Tranche(BETWEEN, 0.01, 0.09, 0.25)


def future_loss(portfolio, strike=1.0, correlation=0.0):
    levels, chances = loss_distribution(portfolio, (BETWEEN - RATES.today).days / 365, correlation)
    return levels.clip(max=strike) @ chances - portfolio.loss


@pytest.mark.parametrize("mapping", StrikeMapping)
@pytest.mark.parametrize("strikes", [(0, 0.05), (0.09, 0.25), (0.2, 1)])
def test_the_index_maps_to_itself(mapping, strikes):
    tranche, index = Tranche(BETWEEN, 0.01, *strikes), pool().after_default(7)
    assert mapped(index, SKEW, index, tranche, mapping=mapping).pair == pytest.approx(
        SKEW.at(tranche), abs=1e-10
    )


def test_each_mapping_keeps_what_it_is_named_for():
    index, bespoke = pool().after_default(7), pool(3).after_default(2, recovery=0.1)
    ratio, own = future_loss(index) / future_loss(bespoke), (TRADE.attach, TRADE.detach)
    none, atm, tlp = (mapped(index, SKEW, bespoke, TRADE, mapping=mapping) for mapping in StrikeMapping)
    assert none.pair == SKEW.at(TRADE)
    assert atm.strikes == pytest.approx([0.02 + (strike - 0.03) * ratio for strike in own])
    for strike, equivalent, correlation in zip(own, tlp.strikes, tlp.pair, strict=True):
        assert correlation == SKEW.correlation(BETWEEN, equivalent)
        theirs = future_loss(index, equivalent, correlation)
        assert theirs == pytest.approx(ratio * future_loss(bespoke, strike, correlation))
    assert atm.pair[1] < tlp.pair[1] < none.pair[1]


@pytest.mark.parametrize(
    ("mapping", "interpolation"), [("atm", "spline"), ("tlp", "linear"), ("tlp", "monotone")]
)
def test_weights_are_the_derivatives_by_the_points(mapping, interpolation):
    def read(surface):
        return mapped(pool(), surface, pool(3), TRADE, mapping=mapping)

    surface = replace(SKEW, interpolation=interpolation)
    assert_weights_match_bumps(lambda each: read(each).pair, surface, read(surface).weights, 1e-5)


def test_it_is_the_equivalent_strikes_that_may_rest_on_a_failure():
    points = {point: level for point, level in SKEW.points.items() if point != (LONG, 0.3)}
    failed = replace(SKEW, points=points, caveats=(Caveat(LONG, 0.15, 0.3, "no fit"),))
    assert mapped(pool(), failed, pool(3), TRADE, mapping="atm").caveats == ()
    with pytest.raises(CalibrationError, match="no fit"):
        mapped(pool(3), failed, pool(), Tranche(LONG, 0.01, 0.03, 0.07), mapping="atm")


def test_bad_input_is_refused():
    with pytest.raises(PricingError, match="expected none or atm or tlp"):
        mapped(pool(), SKEW, pool(), TRADE, mapping="moneyness")
    with pytest.raises(PricingError, match="the bespoke portfolio is on 2026-11-13"):
        mapped(pool(), SKEW, pool().on(pool().curves.tomorrow()), TRADE)
    with pytest.raises(PricingError, match="the bespoke portfolio has no expected loss"):
        mapped(pool(), SKEW, pool(0), TRADE)
