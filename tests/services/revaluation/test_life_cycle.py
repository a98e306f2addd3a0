"""Ten million at 100 bp accrues `DAILY` a day. Coupons fall on Monday 21 September and 21 December 2026."""

from itertools import pairwise

import pytest
from pytest import approx

from tests.support.desk import by, cents, default, rate, recovery, roll, spread, trade, withdrawn

DAILY = 1e5 / 360
COUPON = ("2026-12-21", "coupon", cents(-91 * DAILY))


def dec(day, hour=12):
    return f"2026-12-{day:02}T{hour:02}:00"


def market(*later, until=24, bp=100, percent=4):
    return [rate(dec(15), percent), spread(dec(15), bp), *later, roll(dec(until, 23))]


def statuses(desk, trade_id="T1"):
    return {int(day[-2:]): row["status"] for day, row in desk.closes(trade_id).items()}


def payout(day, price, accrued_days, notional=10e6):
    share = notional / 10e6
    return [
        (f"2026-12-{day}", "accrued", cents(-accrued_days * DAILY * share)),
        (f"2026-12-{day}", "protection", cents(notional * (1 - price / 100))),
    ]


@pytest.mark.parametrize(
    ("terms", "cash"),
    [
        ({}, [COUPON]),
        ({"side": "sell"}, [("2026-12-21", "coupon", cents(91 * DAILY))]),
        ({"maturity": "2026-12-20"}, [COUPON]),
        ({"maturity": "2026-12-18"}, [("2026-12-18", "coupon", cents(-92 * DAILY))]),
        ({"trade_date": "2026-12-17", "upfront_paid": 7e4}, [COUPON, ("2026-12-22", "upfront", -7e4)]),
        ({"trade_date": "2026-12-20", "upfront_paid": -7e4}, [("2026-12-23", "upfront", 7e4)]),
    ],
    ids=["buyer", "seller", "Sunday maturity", "Friday maturity", "upfront", "stepped in after the coupon"],
)
def test_cash_leaves_the_value_with_no_jump(desk, terms, cash):
    """With no interest and no default risk, nothing is gained or lost from day to day."""
    desk.replay(market(bp=0, percent=0), [trade(**terms)])
    flows = desk.cash()
    assert flows == cash
    wealth = [
        row["mtm"] + row["pending_cash"] + sum(amount for paid, _, amount in flows if paid <= day)
        for day, row in desk.closes().items()
    ]
    assert wealth[1:] == approx(wealth[:-1], abs=1e-6)


def test_theta_foretells_each_quiet_day_across_a_coupon(desk):
    desk.replay(market(bp=250), [trade()])
    for today, tomorrow in pairwise(desk.closes().values()):
        leaving = -91 * DAILY if tomorrow["date"] == "2026-12-20" else 0
        assert tomorrow["mtm"] + leaving - today["mtm"] == cents(today["theta"])


def test_a_trade_is_matured_from_its_maturity_date_with_or_without_a_market(desk):
    trades = [trade(maturity="2026-12-20"), trade("T2", currency="EUR", maturity="2026-12-20")]
    desk.replay(market(until=21), trades)
    assert statuses(desk) == {15: "ok", 16: "ok", 17: "ok", 18: "ok", 19: "ok", 20: "matured", 21: "matured"}
    unpaid, paid = list(desk.closes("T2").values())[-2:]
    assert (unpaid["pending_cash"], unpaid["reason"]) == (
        None,
        "no pending_cash: no EUR rates to discount it",
    )
    assert (paid["pending_cash"], paid["reason"], desk.cash("T2")) == (0, "", [COUPON])


def test_only_a_new_quote_takes_the_rolled_maturity(desk):
    desk.replay([rate("2027-03-19"), spread("2027-03-19", 100), spread("2027-03-21", 100)], [trade()])
    closes = [row for row in desk.query("curve_history") if row["is_close"] and row["name"] == "ACME"]
    assert [row["knots"][0]["maturity"] for row in closes] == ["2031-12-20", "2031-12-20", "2032-06-20"]


@pytest.mark.parametrize("day", [17, 20, 21], ids=["mid-period", "coupon pending", "coupon paid"])
@pytest.mark.parametrize("reported", ["Acme Inc", "SUB"])
def test_a_default_moves_each_trade_on_the_entity_by_its_vod(desk, day, reported):
    ticks = market(spread(dec(15), 300, name="SUB"), recovery(dec(15), 20, "SUB"), until=day)
    ticks += [rate(dec(15), 2, "EUR"), spread(dec(15), 90, currency="EUR"), spread(dec(15), 50, name="OTHER")]
    trades = [trade(), trade("T2", name="SUB", side="sell", coupon_bp=500), trade("T3", currency="EUR")]
    trades += [trade("T4", trade_date=dec(day)[:10], upfront_paid=5e4), trade("T5", name="OTHER")]
    names = [{"name": name, "entity": "Acme Inc"} for name in ("ACME", "SUB")]
    before = desk.price(ticks, trades, names=names).rows
    desk.replay([*ticks, default(dec(day), reported)], trades, names=names)
    *hit, other = desk.query("current_valuations")
    for old, new in zip(before[:4], hit, strict=True):
        assert (new["status"], new["vod"], new["cs01"]) == ("defaulted", 0, 0)
        assert (new["mtm"] - old["mtm"], new["pending_cash"]) == approx(
            (old["vod"], old["pending_cash"]), abs=1e-6
        )
    assert (other["status"], other["mtm"]) == ("ok", before[4]["mtm"])


@pytest.mark.parametrize(
    ("day", "cash"),
    [(17, payout(23, 25, 88)), (20, [COUPON, payout(23, 25, 0)[1]]), (22, [COUPON, *payout(23, 25, 2)])],
)
def test_the_auction_turns_the_value_into_cash(desk, day, cash):
    desk.replay(market(default(dec(day)), recovery(dec(22), 25), default(dec(23), price=25)), [trade()])
    assert desk.cash() == cash
    eve, settled = desk.closes()["2026-12-22"], desk.closes()["2026-12-23"]
    assert eve["mtm"] == cents(sum(amount for _, kind, amount in desk.cash() if kind != "coupon"))
    assert (settled["status"], settled["mtm"], settled["pending_cash"], settled["rec01"]) == (
        "defaulted",
        0,
        0,
        0,
    )


def test_a_final_price_settles_its_own_seniority_and_may_be_corrected(desk):
    names = [{"name": name, "entity": "E", "seniority": name[:3]} for name in ("SNR1", "SNR2", "SUB")]
    ticks = market(default(dec(17), "SNR1", 30), default(dec(18), "SNR1", 0))
    desk.replay(ticks, [trade(row["name"], name=row["name"]) for row in names], names=names)
    assert desk.cash("SNR1") == desk.cash("SNR2") == payout(17, 0, 88)
    assert (desk.cash("SUB"), desk.closes("SUB")["2026-12-24"]["mtm"]) == ([], cents(6e6 - 88 * DAILY))


def test_a_default_pays_only_the_trades_that_it_falls_within(desk):
    trades = [trade("ended", maturity="2026-12-16"), trade("covered", maturity="2026-12-18")]
    trades += [trade("late", trade_date="2026-12-23")]
    desk.replay(market(default(dec(17)), default(dec(22), price=25)), trades)
    rows = by("trade_id", desk.query("current_valuations"))
    assert {key: (row["status"], row["mtm"]) for key, row in rows.items()} == {
        "ended": ("matured", 0),
        "covered": ("defaulted", 0),
        "late": ("failed", None),
    }
    assert rows["late"]["reason"] == "traded after 2026-12-22, when the name's default was settled"
    assert (desk.cash("covered"), desk.cash("late")) == (payout(22, 25, 91), [])


@pytest.mark.parametrize(
    "changes",
    [[], [trade(notional=5e6, time=dec(22))], [trade(action="cancel", time=dec(22))]],
    ids=["unchanged", "amended meanwhile", "cancelled meanwhile"],
)
def test_withdrawing_a_default_restores_the_value_and_the_missed_coupon(desk, changes):
    trades = [trade(), *changes]
    desk.replay(market(default(dec(17)), default(dec(18), price=25), withdrawn(default(dec(23)))), trades)
    assert (desk.cash(), desk.query("defaults"), statuses(desk)[21]) == ([COUPON], [], "defaulted")
    untroubled = [(row["status"], row["mtm"]) for row in desk.price(market(), trades).rows]
    assert [(row["status"], row["mtm"]) for row in desk.query("current_valuations")] == untroubled


def test_bookings_hold_from_their_times(desk):
    trades = [trade(time=dec(16)), trade(action="cancel", time=dec(19)), trade(notional=5e6, time=dec(18))]
    desk.replay(market(), trades)
    closes = desk.closes()
    assert {day[-2:]: row["notional"] for day, row in closes.items()} == {"16": 10e6, "17": 10e6, "18": 5e6}
    assert desk.query("valuation_history")[0]["time"] == f"{dec(16)}:00Z"
    assert desk.query("current_valuations") == desk.query("trades") == desk.cash() == []


def test_a_change_with_no_time_holds_from_the_start(desk):
    desk.replay(
        market(), [trade(), trade(action="amend", notional=5e6), trade("T2"), trade("T2", action="cancel")]
    )
    assert {(row["trade_id"], row["notional"]) for row in desk.query("valuation_history")} == {("T1", 5e6)}


def test_a_trade_moved_to_another_name_is_counted_once_and_follows_it(desk):
    ticks = market(spread(dec(15), 300, name="NEW"), default(dec(18), price=10))
    desk.replay(ticks, [trade(), trade(name="NEW", time=dec(17))])
    assert [round(row["par_spread_bp"]) for row in desk.closes().values()] == [100] * 2 + [300] * 8
    assert (desk.cash(), desk.query("risk_by_book")[0]["trades"]) == ([COUPON], 1)


def test_a_trade_waits_for_its_trade_date(desk):
    outcome = desk.replay(market(), [trade(trade_date="2026-12-23"), trade("T2", trade_date="2026-12-25")])
    assert (outcome.status, statuses(desk), statuses(desk, "T2")) == (0, {23: "ok", 24: "ok"}, {})
    assert "1 trade has a trade date or a change after 2026-12-24" in outcome.err


PAID = {"trade_date": "2026-12-15", "upfront_paid": 1000}
UPFRONT = ("2026-12-18", "upfront", -1000)


@pytest.mark.parametrize(
    ("changes", "cash"),
    [
        ([trade(**PAID, notional=5e6, time=dec(22))], [UPFRONT, COUPON]),
        ([trade(**PAID, notional=5e6, time=dec(21))], [UPFRONT, (*COUPON[:2], cents(-45.5 * DAILY))]),
        ([trade(**PAID | {"upfront_paid": 900}, time=dec(22))], [(*UPFRONT[:2], -900), COUPON]),
        ([trade(action="cancel", time=dec(17))], []),
        ([trade(action="cancel", time=dec(20))], [UPFRONT]),
        ([trade(action="cancel", time=dec(21))], [UPFRONT, COUPON]),
        ([trade(action="cancel", time=dec(21)), trade(**PAID, time=dec(21, 13))], [UPFRONT, COUPON]),
        (
            [
                trade(action="cancel", time=dec(19)),
                trade(trade_date="2026-12-21", upfront_paid=5, time=dec(21)),
            ],
            [UPFRONT, ("2026-12-24", "upfront", -5)],
        ),
    ],
    ids=[
        *("amended after", "amended on the day", "upfront corrected", "cancelled unsettled"),
        *("cancelled before the coupon", "cancelled on the day", "cancelled in error", "id used again"),
    ],
)
def test_cash_is_neither_lost_nor_paid_twice_by_a_change(desk, changes, cash):
    desk.replay(market(), [trade(**PAID), *changes])
    assert desk.cash() == cash


def test_a_trade_cancelled_on_the_day_of_its_auction_keeps_the_payout(desk):
    desk.replay(market(default(dec(17), price=25)), [trade(), trade(action="cancel", time=dec(17, 15))])
    assert desk.cash() == payout(17, 25, 88)
