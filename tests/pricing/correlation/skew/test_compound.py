from dataclasses import replace

import numpy as np
import pytest

from pricing import PricingError
from pricing.correlation import Tranche
from pricing.correlation.skew import TrancheQuote, compound_correlation
from tests.pricing.correlation.skew.skew_markets import LONG, pool, quote

MEZZANINE = Tranche(LONG, 0.0, 0.07, 0.1)


def at_spread(spread):
    return compound_correlation(pool(), TrancheQuote(replace(MEZZANINE, coupon=spread)))


def test_the_equity_tranches_is_its_base_correlation():
    assert compound_correlation(pool(), quote(0, 0.03)).roots == pytest.approx((0.24,))


def test_a_mezzanine_tranche_has_two_however_close_and_then_none():
    spreads = [MEZZANINE.value(pool(), flat).par_spread for flat in np.linspace(0, 0.9999, 101)]
    none = at_spread(0.5)
    assert none.roots == ()
    assert none.reason.startswith("no correlation fits the 7-10% tranche to 2031-12-20 at 5000 bp")
    assert none.reach == pytest.approx((min(spreads), max(spreads)), rel=1e-4)
    assert at_spread(none.reach.high + 1e-9).roots == ()
    for spread in (none.reach.high - 0.002, none.reach.high - 1e-9):
        low, high = at_spread(spread).roots
        assert low < high
        assert [MEZZANINE.value(pool(), flat).par_spread for flat in (low, high)] == pytest.approx(
            [spread] * 2, abs=1e-12
        )


def test_a_tranche_that_correlation_cannot_move_is_refused():
    with pytest.raises(PricingError, match="does not depend on correlation"):
        compound_correlation(pool(), quote(0, 1))
    with pytest.raises(PricingError, match="defaults have written off the 0-3% tranche"):
        compound_correlation(pool().after_default(0).after_default(1), quote(0, 0.03))
