import csv

import pytest

from tests.support.desk import by, cents, rate, refused, spread, trade

NINE = "2026-11-12T09:00"
QUOTES = {"6M": 40, "1Y": 50, "2Y": 65, "3Y": 80, "5Y": 110, "7Y": 130, "10Y": 150}
TICKS = [rate(NINE), *(spread(NINE, bp, tenor) for tenor, bp in QUOTES.items())]
TICKS += [f"{NINE},upfront_pct,WIDE,USD,5Y,12,500"]
TRADES = [
    trade(notional=37e6, maturity="2030-09-20"),
    trade("T2", side="sell", notional=23e6, coupon_bp=500, maturity="2035-06-20"),
    trade("T3", name="WIDE", book="loans", side="sell", notional=8.2e6, coupon_bp=500),
]


def test_booking_the_ticket_leaves_the_risk_that_it_says_at_no_profit(desk, tmp_path):
    desk.replay(TICKS, TRADES)
    ticket = desk.ask("ticket", "--tenors", "3Y,5Y,10Y", "-o", tmp_path / "hedges.csv").rows
    assert {(row["name"], row["tenor"], row["coupon_bp"]) for row in ticket} == {
        *(("ACME", tenor, 100) for tenor in ("3Y", "5Y", "10Y")),
        ("WIDE", "5Y", 500),
    }
    assert all(row["notional"] % 1e6 == 0 for row in ticket)
    hedges = list(csv.DictReader((tmp_path / "hedges.csv").read_text().splitlines()))
    desk.replay(TICKS, TRADES + hedges)

    names, buckets = by("name", desk.ask("totals", "--by", "name").rows), desk.query("current_hedges")
    values = by("trade_id", desk.query("current_valuations"))
    for line, hedge in zip(ticket, hedges, strict=True):
        total, booked = names[line["name"]], values[hedge["trade_id"]]
        gross = sum(abs(row["cs01"]) for row in buckets if row["name"] == line["name"])
        assert [total["cs01"], total["vod"], gross] == cents(
            [line[f"{name}_after"] for name in ("cs01", "vod", "gross_cs01")]
        )
        assert booked["upfront"] == cents(line["upfront"])
        assert booked["mtm"] + booked["pending_cash"] == pytest.approx(0, abs=0.01)
        # No more than half a lot of the shortest hedge is left in parallel.
        assert abs(total["cs01"]) < 200


def test_small_lots_in_every_quoted_tenor_take_every_bucket_away(desk):
    desk.replay(TICKS, TRADES)
    ticket = desk.ask("ticket", "--tenors", ",".join(QUOTES), "--lot", "1").rows
    assert min(row["gross_cs01_before"] for row in ticket) > 1000
    # Half a dollar of each of seven contracts, whose CS01 is under 0.001 a dollar.
    assert max(row["gross_cs01_after"] for row in ticket) < 7 * 0.5 * 0.001


def test_books_that_offset_each_other_need_no_hedge_together(desk):
    desk.replay(TICKS, [trade(), trade("T2", book="loans", side="sell"), trade("T3", name="UNQUOTED")])
    assert {(row["book"], row["side"]) for row in desk.ask("ticket", "--name", "ACME").rows} == {
        ("flow", "sell"),
        ("loans", "buy"),
    }
    together = desk.ask("ticket", "--into", "macro")
    assert [(row["name"], row["side"], row["reason"][:11]) for row in together.rows] == [
        ("ACME", None, "under a lot"),
        ("UNQUOTED", None, "no hedge: t"),
    ]
    assert together.status == 1


@pytest.mark.parametrize(
    ("flags", "cause"), [(["--lot", "0"], "lot is 0"), (["--tenors", "5X"], "'5X' is not a tenor")]
)
def test_unusable_rules_are_refused(desk, flags, cause):
    desk.replay(TICKS, TRADES)
    assert cause in refused(desk.ask("ticket", *flags))


def test_what_if_shows_the_risk_that_booking_the_trade_gives(desk):
    limits = desk.file([{"limit_id": "jump", "measure": "vod", "amount": 5e6, "currency": "USD"}])
    desk.replay(TICKS, TRADES, "--limits", limits)
    before = by("book", desk.query("risk_by_book"))["loans"]
    outcome = desk.ask("what-if", "--trade", "loans sell 5m WIDE usd 3Y 500")
    proposal = trade(
        "P", book="loans", side="sell", notional=5e6, name="WIDE", maturity="2029-12-20", coupon_bp=500
    )
    assert desk.ask("what-if", desk.file([proposal])).rows[1:] == outcome.rows[1:]
    assert "it would breach the limit 'jump' for WIDE" in outcome.err
    assert "expected book, side" in refused(desk.ask("what-if", "--trade", "sell 5m WIDE"))
    assert desk.ask("what-if", "--trade", "loans sell 5m NOBODY USD 3Y 500").status == 1

    desk.replay(TICKS, [*TRADES, proposal])
    booked, after = (
        desk.query("current_valuations", "--trade", "P")[0],
        by("book", desk.query("risk_by_book"))["loans"],
    )
    for line, expected in zip(outcome.rows, (booked, before, after, before, after), strict=True):
        assert [line[name] for name in ("mtm", "cs01", "vod")] == cents(
            [expected[name] for name in ("mtm", "cs01", "vod")]
        )


def test_a_proposal_with_a_held_id_takes_that_trades_place(desk):
    desk.replay(TICKS, [trade(side="sell")])
    proposed, *_, after = desk.ask(
        "what-if", desk.file([trade(side="sell", notional=5e6, action="amend")])
    ).rows
    assert (after["trades"], after["notional"], after["vod"]) == (1, -5e6, cents(proposed["vod"]))
    assert "have the id 'T1'" in refused(desk.ask("what-if", desk.file([trade(), trade(notional=1e6)])))


def test_tickets_for_different_names_share_no_id_and_a_stale_name_is_not_left_out_unseen(desk, tmp_path):
    desk.replay([*TICKS, spread("2026-11-12T12:00", 90_000, "15Y")], [*TRADES, trade("T4", name="WIDE")])
    outcome = desk.ask("ticket", "-o", tmp_path / "hedges.csv")
    ids = [row["trade_id"] for row in csv.DictReader((tmp_path / "hedges.csv").read_text().splitlines())]
    assert sorted(ids) == ["flow-WIDE-USD-5Y-H4", "loans-WIDE-USD-5Y-H4"]
    assert (outcome.status, "for want of a fit or a value: ACME" in outcome.err) == (1, True)
