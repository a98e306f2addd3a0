import math
from datetime import date

import pytest
from pytest import approx

from pricing import Cds, CreditCurve, DiscountCurve, Side
from pricing.curves import CURRENCIES, Currency, RateConvention
from pricing.dates import DayCount
from tests.pricing.markets import BP, OIS, TODAY
from tests.validation.reference import ISDA, Rates


@pytest.mark.parametrize("today", [TODAY, date(2026, 11, 14), date(2027, 8, 27), date(2028, 2, 25)], ids=str)
@pytest.mark.parametrize("level", [0.05, 0.0, -0.01])
def test_deposits_and_swaps_match_a_plain_bootstrap(today, level):
    swaps = {2: level, 5: level + 0.004, 30: level + 0.006}
    expected = ISDA.discount_curve(today, Rates({6: level - 0.002}, swaps))
    rates = DiscountCurve.from_quotes(
        today, "USD", deposits={"6M": level - 0.002}, swaps={f"{years}Y": swaps[years] for years in swaps}
    )
    days = [today, *rates.maturities, date(2040, 1, 1), date(2070, 1, 1)]
    assert list(map(rates.discount, days)) == approx(list(map(expected, days)), rel=1e-12)


@pytest.mark.parametrize("currency", CURRENCIES)
def test_one_zero_rate_is_a_flat_curve(currency):
    rates = DiscountCurve.flat(TODAY, currency, -0.006)
    assert [rates.zero_rate(day) for day in (TODAY, date(2060, 1, 1))] == approx([-0.006] * 2, abs=1e-14)
    assert rates.discount(date(2027, 11, 12)) == approx(math.exp(0.006), abs=1e-14)


def test_the_order_of_the_quotes_changes_nothing():
    curves = [DiscountCurve.from_quotes(TODAY, "USD", ois=ois) for ois in (OIS, dict(reversed(OIS.items())))]
    assert curves[0].forwards.tolist() == curves[1].forwards.tolist()


def test_quotes_that_share_a_tenor_keep_a_bucket_each():
    rates = DiscountCurve.from_quotes(TODAY, "USD", zeros={"1Y": 0.04}, ois={"1Y": 0.0403, "5Y": 0.04})
    trade = Cds(Side.BUY, 10e6, 0.05, date(2031, 6, 20))

    def credit(rates):
        return CreditCurve.from_par_spreads(rates, {"5Y": 0.01})

    risk = trade.risk(credit(rates))
    assert list(risk.ir01_by_tenor) == ["1Y zero", "1Y ois", "5Y"]
    for tenor, ir01 in risk.ir01_by_tenor.items():
        assert trade.mtm(credit(rates.shifted({tenor: 0.01 * BP}))) - risk.mtm == approx(ir01 / 100, rel=1e-4)


def test_another_currency_is_a_row_of_conventions():
    krona = Currency("SEK", deposit=RateConvention(1, DayCount.ACT_365F))
    rates = DiscountCurve.from_quotes(TODAY, krona, deposits={"6M": 0.02})
    spot, end = date(2026, 11, 13), date(2027, 5, 13)
    assert rates.discount(spot) / rates.discount(end) == approx(1 + 0.02 * 181 / 365, abs=1e-14)


def test_tomorrow_keeps_the_longer_of_two_quotes_that_come_to_end_together():
    rates = DiscountCurve.from_quotes(date(2026, 11, 12), "GBP", deposits={"1D": 0.04, "2D": 0.041})
    assert (rates.tenors, rates.tomorrow.tenors) == (("1D", "2D"), ("2D",))
