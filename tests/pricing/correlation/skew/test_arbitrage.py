from dataclasses import replace

import numpy as np
import pytest

from pricing import PricingError
from pricing.correlation import loss_distribution
from pricing.correlation.skew import BaseCorrelation, arbitrage, tranchelet_losses
from pricing.correlation.skew.surface import Caveat
from tests.pricing.correlation.skew.skew_markets import LONG, RATES, SHORT, SKEW, moved, pool


def summary(findings):
    return [(each.breach.value, each.attach, each.detach) for each in findings]


@pytest.mark.parametrize("method", ["recursion", "large_pool"])
@pytest.mark.parametrize("correlation", [0, 0.3, 0.95])
def test_one_correlation_is_a_distribution_and_has_no_arbitrage(correlation, method):
    level = BaseCorrelation(dict.fromkeys(SKEW.points, correlation))
    for portfolio in (pool(), pool().after_default(3).after_default(4)):
        assert arbitrage(portfolio, level, LONG, method=method) == ()


def test_a_tranchelet_loses_the_chance_that_the_pool_passes_it():
    levels, chances = loss_distribution(pool(), (LONG - RATES.today).days / 365, 0.3)
    found = tranchelet_losses(pool(), BaseCorrelation.flat(0.3), LONG, levels)
    assert found == pytest.approx(1 - np.cumsum(chances)[:-1], abs=1e-8)


def test_linear_interpolation_makes_arbitrage_at_its_corners_that_the_points_do_not_have():
    findings = arbitrage(pool(), SKEW, LONG, method="large_pool")
    assert {("seniority", 0.14, 0.16), ("seniority", 0.29, 0.31)} <= set(summary(findings))
    assert not any(each.at_points for each in findings)
    assert "the expected loss of tranchelets by 2031-12-20 rises with seniority" in findings[0].reason


@pytest.mark.parametrize(
    ("point", "by", "expected"),
    [
        ((LONG, 0.3), 0.3, ("negative_loss", 0.15, 0.3)),
        ((LONG, 0.15), 0.25, ("seniority", 0.07, 0.3)),
        ((LONG, 0.03), 0.5, ("calendar", 0.0, 0.03)),
    ],
)
def test_arbitrage_between_the_points_is_found(point, by, expected):
    findings = arbitrage(pool(), moved(SKEW, point, by), LONG, width=None)
    assert expected in summary(findings)
    assert all(each.at_points and each.size > 0 for each in findings)


def test_a_falling_skew_can_lose_more_than_a_tranche_has():
    surface = BaseCorrelation({(None, 0.03): 0.9, (None, 0.04): 0.1})
    assert ("excess_loss", 0.03, 0.04) in summary(arbitrage(pool(), surface, LONG, width=None))


def test_strikes_over_a_failed_quote_are_left_out():
    points = {point: level for point, level in SKEW.points.items() if point != (LONG, 0.3)}
    surface, corner = BaseCorrelation(points), ("seniority", 0.14, 0.16)
    failed = replace(surface, caveats=(Caveat(LONG, 0.15, 0.3, "no fit"),))
    assert corner in summary(arbitrage(pool(), surface, LONG, method="large_pool"))
    assert corner not in summary(arbitrage(pool(), failed, LONG, method="large_pool"))


def test_bad_input_is_refused():
    with pytest.raises(PricingError, match="expected one after 2026-11-12"):
        arbitrage(pool(), SKEW, RATES.today)
    with pytest.raises(PricingError, match="the width is 0"):
        arbitrage(pool(), SKEW, SHORT, width=0)
    with pytest.raises(PricingError, match="expected two or more, rising"):
        tranchelet_losses(pool(), SKEW, SHORT, [0.03, 0.03])
