from dataclasses import replace

import pytest

from pricing import PricingError
from pricing.correlation import Tranche
from pricing.correlation.skew import BaseCorrelation, bootstrap, correlation_risk, tranche_hedges
from tests.pricing.correlation.skew.skew_markets import BETWEEN, LONG, SHORT, SKEW, ladder, moved, pool, quote

TRADE = Tranche(BETWEEN, 0.03, 0.05, 0.2)


def mtm(tranche, surface, method="recursion"):
    return tranche.value(pool(), surface.at(tranche), method=method).mtm


@pytest.mark.parametrize("method", ["recursion", "large_pool"])
def test_risk_by_point_matches_bump_and_revalue(method):
    surface = replace(SKEW, interpolation="spline")
    for point, found in correlation_risk(pool(), surface, TRADE, method=method).items():
        up, down = (mtm(TRADE, moved(surface, point, by), method) for by in (1e-4, -1e-4))
        assert found == pytest.approx((up - down) / 2e-4 * 0.01, rel=1e-5)


@pytest.mark.parametrize("interpolation", ["linear", "monotone"])
def test_the_hedged_trade_stands_still_when_a_quote_moves_and_all_is_refitted(interpolation):
    quotes = [*ladder(SHORT)[:3], quote(0.3, 1, SHORT), *ladder()[:2], quote(0.08, 0.15), quote(0.15, 0.3)]
    surface = bootstrap(pool(), quotes, interpolation=interpolation).surface
    hedges = tranche_hedges(
        pool(), surface, [q.tranche for q in quotes], correlation_risk(pool(), surface, TRADE)
    )
    for place in (0, 3, 5):
        bumped = [replace(q, upfront=q.upfront + 1e-7 * (q is quotes[place])) for q in quotes]
        refitted = bootstrap(pool(), bumped, interpolation=interpolation).surface
        alone = mtm(TRADE, refitted) - mtm(TRADE, surface)
        hedge = sum(
            notional * (mtm(each, refitted) - mtm(each, surface)) for each, notional in hedges.items()
        )
        assert abs(alone) > 1e-10
        assert alone + hedge == pytest.approx(0, abs=3e-11)


def test_a_quoted_tranche_is_hedged_by_itself_and_spare_quotes_get_nothing():
    tranches = [each.tranche for each in (quote(0.3, 1), quote(0, 0.07), *ladder())]
    hedges = tranche_hedges(pool(), SKEW, tranches, correlation_risk(pool(), SKEW, tranches[3]))
    assert list(hedges.values()) == pytest.approx([0, 0, 0, -1, 0, 0], abs=1e-12)


def test_a_flat_correlation_is_hedged_by_the_equity_tranche():
    flat, equity = BaseCorrelation.flat(0.3), Tranche(LONG, 0.05, 0, 0.03)
    ratio = TRADE.risk(pool(), 0.3).by_correlation[0] / equity.risk(pool(), 0.3).by_correlation[0]
    assert tranche_hedges(pool(), flat, [equity], correlation_risk(pool(), flat, TRADE)) == {
        equity: pytest.approx(-ratio)
    }


def test_risk_that_the_tranches_cannot_cancel_is_refused():
    tranches = [each.tranche for each in ladder()]
    for given in (tranches, []):
        with pytest.raises(PricingError, match="cannot hedge the correlation at 7% to 2029-12-20"):
            tranche_hedges(pool(), SKEW, given, {(SHORT, 0.07): 1.0})
    with pytest.raises(PricingError, match="expected only points of the surface"):
        tranche_hedges(pool(), SKEW, tranches, {(LONG, 0.05): 1.0})
