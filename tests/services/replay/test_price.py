"""The hard markets' amounts are from a separate implementation that matches ISDA's grids."""

from datetime import date

import pytest
from pytest import approx

from pricing import Cds, CreditCurve, DiscountCurve, ParSpread, Price, QuotedSpread, Upfront
from services.results import BUCKETS, MEASURES
from tests.support.desk import Desk, by, cents, rate, recovery, spread, trade

DAY = "2026-11-12"
INVERTED = {
    f"{year}-09-20": bp for year, bp in {2010: 800, 2011: 550, 2012: 400, 2014: 250, 2016: 100}.items()
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def market(day, percent, spreads, recovery_pct=40, currency="USD"):
    quotes = [spread(day, bp, tenor, currency=currency) for tenor, bp in spreads.items()]
    return [rate(day, percent, currency), recovery(day, recovery_pct), *quotes]


HARD_MARKETS = {
    "hazard above 100%": (
        market("2019-03-22", 1, {"6M": 1214, "1Y": 1769, "2Y": 2471, "3Y": 2816}, 60),
        trade(coupon_bp=500, maturity="2021-12-20"),
        {"status": "ok", "mtm": 3_092_707.19},
    ),
    "negative hazard": (
        market("2009-07-17", 2.5, INVERTED),
        trade(coupon_bp=500, maturity="2014-09-20"),
        {"status": "arbitrage", "mtm": -1_078_400.11},
    ),
    "Friday before a Saturday coupon": (
        market("2010-03-19", 2, {"5Y": 150}),
        trade(maturity="2015-03-20"),
        {"accrued": -24_722.22, "mtm": 201_762.76},
    ),
    "one period left": (
        market("2024-10-09", 4.5, {"1Y": 40}),
        trade(notional=70e6, maturity="2024-12-20"),
        {"mtm": -121_833.77},
    ),
    "final week": (
        market("2026-12-15", 4, {"1Y": 900}),
        trade(coupon_bp=500, maturity="2026-12-20"),
        {"upfront": 5_529.95, "mtm": -113_877.05},
    ),
    "Saturday": (market("2026-11-14", 4, {"5Y": 90}), trade(), {"mtm": -60_124.91}),
    "negative rates": (
        market("2021-07-26", -0.6, {"1Y": 12, "5Y": 67}, currency="EUR"),
        trade(currency="EUR", maturity="2026-06-20"),
        {"mtm": -172_761.80},
    ),
    "history leaks in": (
        [*market("2026-11-13", 9, {"5Y": 5000}), *market("2026-11-14", 4, {"5Y": 90})],
        trade(),
        {"mtm": -60_124.91},
    ),
    "expired quote": (
        market("2016-06-20", 1, {"0M": 20, "3M": 30}),
        trade(),
        {"status": "ok", "reason": "expired and left out: 0M"},
    ),
    "matured": (
        market("2026-12-20", 0, {"5Y": 90}),
        trade(maturity="2026-12-20"),
        {"status": "matured", "mtm": 0, "cs01": 0, "par_spread_bp": None, "pending_cash": -1e5 * 91 / 360},
    ),
}


@pytest.mark.parametrize(("ticks", "terms", "expected"), HARD_MARKETS.values(), ids=HARD_MARKETS)
def test_hard_markets(desk, ticks, terms, expected):
    outcome = desk.price(ticks, [terms])
    assert outcome.status == 0
    assert {name: outcome.rows[0][name] for name in expected} == cents(expected)


def test_every_measure_is_the_notebooks(desk):
    ticks = [f"{DAY},ois_pct,USD,USD,{tenor},{value}" for tenor, value in (("10Y", 3.9), ("1Y", 4.1))]
    ticks += [f"{DAY},price,ACME,USD,10Y,109,500", spread(DAY, 999, "12M"), spread(DAY, 200, "1Y")]
    ticks += [
        f"{DAY},quoted_spread_bp,ACME,USD,3Y,270",
        f"{DAY},upfront_pct,ACME,USD,5Y,9,100",
        recovery(DAY, 35),
    ]
    (row,) = desk.price(ticks, [trade(side="sell", trade_date=DAY, upfront_paid=-5e5)]).rows
    today = date.fromisoformat(DAY)
    rates = DiscountCurve.from_quotes(today, "USD", ois={"1Y": 0.041, "10Y": 0.039})
    quotes = {
        "1Y": ParSpread(0.02),
        "3Y": QuotedSpread(0.027),
        "5Y": Upfront(0.09, 0.01),
        "10Y": Price(1.09, 0.05),
    }
    sold = Cds("sell", 10e6, 0.01, date(2031, 12, 20), trade_date=today, upfront_paid=-5e5)
    risk = sold.risk(CreditCurve.from_quotes(rates, quotes, 0.35))
    own = {
        "par_spread_bp": risk.par_spread * 1e4,
        "delta": -10e6,
        "vega": 0,
        "corr01": 0,
        "intrinsic_mtm": None,
    }
    for name in (*MEASURES, *BUCKETS):
        expected = own[name] if name in own else getattr(risk, name)
        assert row[name] == approx(expected, abs=1e-6), name
    assert list(row["hedges"]) == ["1Y", "3Y", "5Y", "10Y"]


def test_a_trade_booked_at_its_own_upfront_is_worth_nothing(desk):
    ticks = market(DAY, 4, {"5Y": 300})
    (quoted,) = desk.price(ticks, [trade()]).rows
    (row,) = desk.price(ticks, [trade(trade_date=DAY, upfront_paid=quoted["cash_settlement"])]).rows
    assert row["mtm"] + row["pending_cash"] == approx(0, abs=1e-6)


def test_a_trade_with_no_value_says_why_and_shows_no_number(desk):
    ticks = [*market("2026-12-21", 4, {"1Y": 100, "2Y": 6000}, 70), spread("2026-12-21", 90, name="SOUND")]
    ticks.append(spread("2026-12-21", 90, currency="EUR"))
    trades = [trade(), trade("T2", name="UNQUOTED"), trade("T3", currency="EUR"), trade("T4", name="SOUND")]
    outcome = desk.price(ticks, trades)
    assert outcome.status == 1
    assert [(row["status"], row["reason"]) for row in outcome.rows] == [
        ("failed", "no hazard rate fits 2Y after the shorter quotes, at 70% recovery"),
        ("no_market", "no credit quotes for UNQUOTED in USD"),
        ("no_market", "no EUR rate quotes"),
        ("ok", ""),
    ]
    assert {row[name] for row in outcome.rows[:3] for name in (*MEASURES, *BUCKETS)} == {None}


def test_a_value_that_overflows_fails_and_spoils_no_other(desk):
    ticks = [rate(DAY), spread(DAY, 20_000, "3M"), spread(DAY, 100, "6M")]
    outcome = desk.price(ticks, [trade(maturity="2150-12-20"), trade("T2", maturity="2027-03-20")])
    long, short = outcome.rows
    assert (outcome.status, long["status"], long["mtm"], short["status"]) == (1, "failed", None, "arbitrage")
    assert long["reason"].startswith("the value or its risk overflows before the maturity; negative hazard")
    assert short["par_spread_bp"] == approx(20_000)


def test_a_measure_whose_moved_curve_has_no_fit_is_named(desk):
    (row,) = desk.price(market(DAY, 4, {"5Y": 10}, 99.5), [trade()]).rows
    assert (row["status"], row["rec01"], row["reason"]) == (
        "ok",
        None,
        "no rec01: the moved curve has no fit",
    )


def test_as_of_sees_no_later_tick_or_trade(desk):
    ticks = [*market("2026-11-14", 4, {"5Y": 90}), spread("2026-11-15", 500)]
    outcome = desk.price(ticks, [trade(), trade("T2", trade_date="2026-11-15")], "--as-of", "2026-11-14")
    assert (outcome.status, [row["mtm"] for row in outcome.rows]) == (0, [cents(-60_124.91)])
    assert "1 trade has a trade date or a change after 2026-11-14" in outcome.err


def test_the_cutoff_decides_the_date(desk):
    ticks = market("2026-11-13T17:00", 4, {"5Y": 90})
    (row,) = desk.price(ticks, [trade()], "--zone", "America/New_York", "--cutoff", "17:00").rows
    assert (row["valuation_date"], row["quote_time"]) == ("2026-11-14", "2026-11-13T22:00:00Z")
    assert row["mtm"] == cents(-60_124.91)


def test_a_mistyped_year_does_not_mature_the_book(desk):
    outcome = desk.price([*market("2026-11-14", 4, {"5Y": 90}), spread("2126-11-14", 95, "1Y")], [trade()])
    assert (outcome.status, outcome.rows[0]["mtm"]) == (1, cents(-60_124.91))
    assert "line 5: dated in the future" in outcome.err


def test_one_old_quote_flags_the_trade(desk):
    ticks = [*market("2026-11-01", 4, {"1Y": 50}), spread(DAY, 90), spread(DAY, 90, name="FRESH")]
    trades = [trade(), trade("T2", name="FRESH")]
    rows = by("name", desk.price(ticks, trades).rows)
    assert (rows["ACME"]["old_quotes"], rows["FRESH"]["old_quotes"]) == (True, False)
    assert rows["ACME"]["quote_time"] == f"{DAY}T00:00:00Z"
    assert desk.price(ticks, trades, "--max-quote-age", "11d").rows[0]["old_quotes"] is False
