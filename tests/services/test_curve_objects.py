import random
from datetime import UTC, date, datetime

import numpy as np
import pytest
from msgspec.structs import replace

from pricing import PricingError
from pricing.cds import QuoteTable
from schemas.curves import Quote
from schemas.ticks import CREDIT_KINDS, TickKind
from services.curve_objects import pillar, quote_table

NOW = datetime(2026, 11, 12, tzinfo=UTC)


def test_a_table_of_quotes_is_that_of_their_pillars():
    draw, kinds = random.Random(1), sorted(CREDIT_KINDS)
    curves = [
        [
            Quote(draw.choice(kinds), str(year), draw.uniform(0, 120), NOW, 0, date(year, 12, 20), 500.0)
            for year in sorted(draw.sample(range(2027, 2037), count))
        ]
        for count in (3, 0, 8, 1, 5)
    ]
    found = quote_table(curves, [40, 0, 25, 100, 17.5])
    expected = QuoteTable.of([list(map(pillar, each)) for each in curves], [0.4, 0, 0.25, 1, 0.175])
    for name in ("schedules", "counts", "contracts", "kinds", "values", "coupons", "recoveries"):
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name), strict=True)


def test_an_unusable_quote_or_recovery_is_named():
    quote = Quote(TickKind.PAR_SPREAD_BP, "5Y", 100.0, NOW, 0, date(2031, 12, 20))
    with pytest.raises(PricingError, match=r"the 5Y quote .* no negative spread"):
        quote_table([[replace(quote, value=-1.0)]], [40])
    with pytest.raises(PricingError, match=r"a recovery of 1\.01"):
        quote_table([[quote]], [101])
