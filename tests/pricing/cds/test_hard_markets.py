"""Markets of the kinds that break CDS libraries. The amounts are from a separate implementation."""

from datetime import date, timedelta

import pytest
from pytest import approx

from pricing import (
    CalibrationError,
    Cds,
    CreditCurve,
    DiscountCurve,
    NegativeHazard,
    ParSpread,
    QuotedSpread,
    Side,
    convert_quote,
)
from pricing.dates import standard_maturity
from tests.pricing.markets import BP, MARKETS, Market, par


def fit(today, rate, quotes, recovery=0.4, currency="USD", **options):
    return CreditCurve.from_quotes(DiscountCurve.flat(today, currency, rate), quotes, recovery, **options)


def bought(coupon_bp, maturity, notional=10e6, **terms):
    return Cds(Side.BUY, notional, coupon_bp * BP, maturity, **terms)


def cents(amount):
    return approx(amount, abs=0.005)


def test_hazard_rates_may_exceed_100_percent():
    credit = fit(date(2019, 3, 22), 0.01, par(m6=1214, y1=1769, y2=2471, y3=2816), 0.6)
    assert list(credit.hazards.values()) == approx([0.307453, 0.731668, 1.184747, 2.801721], abs=5e-7)
    assert bought(500, date(2021, 12, 20)).mtm(credit) == cents(3_092_707.19)


def steeply_inverted(**options):
    spreads = {2010: 800, 2011: 550, 2012: 400, 2014: 250, 2016: 100}
    quotes = {date(year, 9, 20): ParSpread(spread * BP) for year, spread in spreads.items()}
    return fit(date(2009, 7, 17), 0.025, quotes, **options)


def test_negative_hazard_rates_are_fitted_and_named():
    credit = steeply_inverted()
    assert credit.status == "arbitrage"
    assert credit.reason.endswith("rate from 2012-09-20 to 2014-09-20 and from 2014-09-20 to 2016-09-20")
    assert bought(500, date(2014, 9, 20)).mtm(credit) == cents(-1_078_400.11)


def test_negative_hazard_rates_can_be_floored():
    credit = steeply_inverted(negative_hazard=NegativeHazard.FLOOR)
    assert list(credit.hazards.values()) == [*list(steeply_inverted().hazards.values())[:3], 0, 0]
    assert (credit.status, credit.reason[-15:]) == ("arbitrage", "floored at zero")


def test_negative_hazard_rates_can_be_rejected():
    with pytest.raises(CalibrationError, match=r"2016-09-20, rejected"):
        steeply_inverted(negative_hazard=NegativeHazard.REJECT)


def test_a_curve_with_no_fit_names_the_quote_and_keeps_its_recovery():
    with pytest.raises(CalibrationError, match="fits 2Y after the shorter quotes, at 70% recovery"):
        fit(date(2026, 12, 21), 0.04, par(y1=100, y2=6000), 0.7)


def test_flat_quoted_spreads_of_10000_bp_truly_have_no_fit_at_the_far_end():
    """Each converts on a flat curve of its own, and they differ by more than the survival left at 7Y."""
    quote = QuotedSpread(1.0, 0.05)
    shorter = Market(dict.fromkeys(["6M", "1Y", "2Y", "3Y", "5Y", "7Y"], quote)).credit
    with pytest.raises(CalibrationError, match="fits 10Y"):
        Market(dict.fromkeys([*shorter.tenors, "10Y"], quote)).credit  # noqa: B018
    rates, last = shorter.rates, shorter.maturities["7Y"]
    seven_years = bought(500, last).risk(shorter).upfront
    most_that_is_left = 10e6 * 0.6 * shorter.survival(last) * rates.discount(last)
    assert 10e6 * convert_quote(rates, "10Y", quote).upfront > seven_years + 1.01 * most_that_is_left


def test_the_friday_before_a_saturday_coupon():
    risk = bought(100, date(2015, 3, 20)).risk(fit(date(2010, 3, 19), 0.02, par(y5=150)))
    assert (risk.accrued, risk.mtm) == cents((-24_722.22, 201_762.76))


def test_one_period_left():
    today, trade = date(2024, 10, 9), bought(100, date(2024, 12, 20), 70e6)
    assert trade.coupons(today) == [(date(2024, 12, 20), cents(-178_888.89))]
    assert trade.mtm(fit(today, 0.045, par(y1=40))) == cents(-121_833.77)


def test_the_final_week():
    risk = bought(500, date(2026, 12, 20)).risk(fit(date(2026, 12, 15), 0.04, par(y1=900)))
    assert (risk.upfront, risk.mtm) == cents((5_529.95, -113_877.05))


def test_valued_on_a_saturday():
    assert bought(100, date(2031, 12, 20)).mtm(fit(date(2026, 11, 14), 0.04, par(y5=90))) == cents(-60_124.91)


def test_negative_rates():
    credit = fit(date(2021, 7, 26), -0.006, par(y1=12, y5=67), currency="EUR")
    assert bought(100, date(2026, 6, 20)).mtm(credit) == cents(-172_761.80)


def test_tenors_roll_in_march_and_september_only():
    days = [date(2016, 3, 19), date(2016, 3, 20), date(2016, 6, 20), date(2016, 9, 20)]
    maturities = [date(2016, 3, 20), date(2016, 9, 20), date(2016, 9, 20), date(2017, 3, 20)]
    assert [standard_maturity(day, "3M") for day in days] == maturities


def test_an_expired_quote_is_left_out_with_a_note():
    credit = fit(date(2016, 6, 20), 0.01, par(m0=20, m3=30))
    assert (credit.tenors, credit.status, credit.reason) == (("3M",), "ok", "expired and left out: 0M")


def test_tenors_are_sorted_by_maturity():
    today = date(2026, 11, 12)
    shuffled = fit(today, 0.04, par(y10=150, y1=50, y2=70, m6=40))
    assert shuffled.tenors == ("6M", "1Y", "2Y", "10Y")
    assert shuffled.hazards == fit(today, 0.04, par(m6=40, y1=50, y2=70, y10=150)).hazards


def test_equal_maturities_are_one_pillar_and_the_later_quote_wins():
    today = date(2026, 11, 12)
    assert fit(today, 0.04, par(m12=90, y1=50)).hazards == fit(today, 0.04, par(y1=50)).hazards


def test_no_earlier_market_leaks_into_a_result():
    def risk(year, spread):
        return bought(100, date(2011, 6, 20)).risk(fit(date(year, 5, 2), 0.04, par(y1=spread, y5=spread)))

    markets = [(2006, 5000), (2006, 50), (2007, 50), (2007, 5000)]
    assert [risk(*market) for market in markets] == [risk(*market) for market in markets[::-1]][::-1]


@pytest.mark.parametrize("days_after", [0, 1, 2, 400])
def test_a_matured_trade_has_only_its_unpaid_last_coupon(days_after):
    maturity, payment = date(2025, 12, 20), date(2025, 12, 22)
    credit = fit(maturity + timedelta(days_after), 0.04, par(y5=100))
    risk = bought(100, maturity).risk(credit)
    unpaid = -10e6 * 0.01 * 90 / 360 * credit.rates.discount(payment) if credit.today < payment else 0
    assert (risk.matured, risk.par_spread, risk.pending_cash) == (True, None, cents(unpaid))
    values = (risk.mtm, risk.accrued, risk.upfront, risk.rpv01, risk.vod)
    changes = (risk.cs01, risk.gamma, risk.ir01, risk.rec01, risk.theta)
    assert {*values, *changes, *risk.hedges.values(), *risk.rate_hedges.values()} == {0}


@pytest.mark.parametrize("market", MARKETS.values(), ids=MARKETS)
@pytest.mark.parametrize("side", Side)
def test_a_trade_booked_at_its_own_upfront_is_worth_nothing(market, side):
    credit, terms = market.credit, (side, 10e6, 0.05, date(market.today.year + 5, 6, 20))
    paid = Cds(*terms).risk(credit).cash_settlement
    risk = Cds(*terms, trade_date=market.today, upfront_paid=paid).risk(credit)
    assert risk.mtm + risk.pending_cash == approx(0, abs=1e-6)
