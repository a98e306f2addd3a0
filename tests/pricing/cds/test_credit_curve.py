from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pricing import Cds, CreditCurve, ParSpread, Price, QuotedSpread, Side, Upfront, convert_quote
from pricing.dates import Roll
from tests.pricing.markets import BP, MARKETS, PAR, Market, par

RATES = MARKETS["par"].rates
UNFLOORED = {name: market for name, market in MARKETS.items() if "floored" not in name}


@pytest.mark.parametrize("market", UNFLOORED.values(), ids=UNFLOORED)
def test_a_curve_gives_back_every_quote(market):
    credit = market.credit
    for _, schedule, quote in credit.pillars:
        quoted = credit.equivalents(schedule, getattr(quote, "coupon", 0.01))
        match quote:
            case ParSpread(spread):
                assert quoted.par_spread == approx(spread, abs=1e-12)
            case QuotedSpread(spread):
                assert quoted.quoted_spread == approx(spread, abs=1e-12)
            case Upfront(upfront):
                assert quoted.upfront == approx(upfront, abs=1e-12)
            case Price(price):
                assert quoted.price == approx(price, abs=1e-12)


@given(
    spread=st.floats(1e-5, 1.5),
    coupon=st.sampled_from([0.0, 0.0025, 0.01, 0.05, 0.10]),
    recovery=st.floats(0, 0.9),
    tenor=st.sampled_from(["0M", "6M", "5Y", "30Y"]),
)
def test_the_converter_goes_there_and_back(spread, coupon, recovery, tenor):
    there = convert_quote(RATES, tenor, QuotedSpread(spread, coupon), recovery)
    for quote in (Upfront(there.upfront, coupon), Price(there.price, coupon)):
        back = convert_quote(RATES, tenor, quote, recovery)
        assert (back.quoted_spread, back.par_spread) == approx((spread, spread), rel=1e-7)


def test_a_contract_at_its_par_spread_has_no_upfront():
    credit, maturity = MARKETS["mixed"].credit, date(2030, 9, 20)
    assert Cds(Side.BUY, 10e6, credit.par_spread(maturity), maturity).risk(credit).upfront == approx(
        0, abs=1e-7
    )


def test_the_upfront_is_the_spread_over_the_coupon_times_rpv01():
    credit = MARKETS["mixed"].credit
    risk = Cds(Side.BUY, 10e6, 0.01, date(2030, 9, 20)).risk(credit)
    today = risk.upfront * credit.rates.discount(credit.rates.settlement_date)
    assert today == approx(10e6 * (risk.par_spread - 0.01) * risk.rpv01, abs=1e-6)


def test_a_curve_keeps_its_roll():
    credit = CreditCurve.from_quotes(Market(PAR, date(2026, 7, 1)).rates, PAR, roll=Roll.QUARTERLY)
    assert credit.maturities["5Y"] == date(2031, 9, 20)
    assert credit.par_spread("5Y") == approx(120 * BP, abs=1e-12)
    assert credit.widened(BP).par_spread("5Y") == approx(121 * BP, abs=1e-12)


def test_widening_one_tenor_is_a_refit_with_that_spread_moved():
    market = MARKETS["mixed on a fixing"]
    expected = market.with_spreads_moved(5 * BP, "5Y").credit.hazards
    assert market.credit.widened({"60M": 5 * BP}).hazards == approx(expected, rel=1e-10)


def test_a_curve_from_survival_probabilities_is_the_one_from_its_par_spreads():
    fitted = MARKETS["par"].credit
    survival = {tenor: fitted.survival(day) for tenor, day in fitted.maturities.items()}
    trade = Cds(Side.BUY, 10e6, 0.01, date(2030, 9, 20))
    ours, theirs = trade.risk(CreditCurve.from_survival(RATES, survival)), trade.risk(fitted)
    assert (ours.mtm, ours.gamma, ours.theta) == approx((theirs.mtm, theirs.gamma, theirs.theta), abs=1e-6)
    assert ours.cs01_by_tenor == approx(theirs.cs01_by_tenor, abs=1e-6)


def test_arbitrage_starts_exactly_where_no_default_can_follow():
    first = Market(par(m6=800)).credit
    survival = first.survival(first.maturities["6M"])
    bound_bp = CreditCurve.from_survival(RATES, {"6M": survival, "5Y": survival}).par_spread("5Y") / BP
    statuses = [Market(par(m6=800, y5=bound_bp + by)).credit.status for by in (-1e-4, 0, 1e-4)]
    assert statuses == ["arbitrage", "ok", "ok"]


@pytest.mark.parametrize("quote", [ParSpread(0.0), QuotedSpread(0.0), Upfront(0.0, 0.0)], ids=str)
def test_zero_spreads_make_a_riskless_annuity(quote):
    credit = Market({"1Y": quote, "5Y": quote}).credit
    trade = Cds(Side.BUY, 10e6, 0.01, date(2030, 9, 20))
    risk = trade.risk(credit)
    assert credit.status == "ok"
    assert risk.mtm == approx(sum(c * credit.rates.discount(day) for day, c in trade.coupons(credit.today)))
    assert risk.cs01 == approx((trade.mtm(credit.widened(0.001 * BP)) - risk.mtm) * 1000, rel=1e-5)
