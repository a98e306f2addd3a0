"""Ticks over a real broker to values in a real database, with each service in its own process."""

import json
from datetime import date, timedelta

import msgspec
import pytest
from msgspec.structs import replace

from pricing import Cds, CreditCurve, DiscountCurve, ParSpread, QuotedSpread, Side, Upfront
from schemas import Tick, TickKind
from services.bus.topics import log_of
from tests.chaos.verifier import compare
from tests.support.waiting import wait_until

TODAY = date(2026, 3, 2)


def notebook_risk(trade, ticks):
    """The trade on the last quotes, through the library's own objects."""
    last = {(tick.name, tick.tenor): tick for tick in ticks if tick.tenor}
    ois = {tenor: tick.value / 100 for (name, tenor), tick in last.items() if name == trade.currency}
    forms = {
        TickKind.PAR_SPREAD_BP: lambda tick: ParSpread(tick.value / 1e4),
        TickKind.QUOTED_SPREAD_BP: lambda tick: QuotedSpread(tick.value / 1e4, tick.coupon_bp / 1e4),
        TickKind.UPFRONT_PCT: lambda tick: Upfront(tick.value / 100, tick.coupon_bp / 1e4),
    }
    quotes = {tenor: forms[tick.kind](tick) for (name, tenor), tick in last.items() if name == trade.name}
    credit = CreditCurve.from_quotes(DiscountCurve.from_quotes(TODAY, trade.currency, ois=ois), quotes)
    return Cds(Side(trade.side), trade.notional, trade.coupon_bp / 1e4, trade.maturity).risk(credit)


def assert_marked_to(stack, trades, ticks):
    values = stack.values()
    assert values.keys() == {trade.trade_id for trade in trades}
    for trade in trades:
        risk = notebook_risk(trade, ticks)
        for field in (
            "mtm",
            "accrued",
            "cs01",
            "ir01",
            "theta",
            "vod",
            "cs01_by_tenor",
            "hedges",
            "rate_hedges",
        ):
            assert values[trade.trade_id][field] == pytest.approx(getattr(risk, field), abs=1e-6)


def test_the_services_price_and_replay_give_the_same_rows(stack, market):
    trades, ticks = stack.write("trades.csv", market.trades), stack.write("ticks.csv", market.ticks)
    stack.run("migrate")
    stack.run("trades", "load", trades)
    stack.start_both()
    stack.run("feed", ticks)
    stack.settle()
    stack.run("replay", ticks, "--run", "again")

    def rows(*command):
        printed = json.loads(stack.run(*command, "--format", "json").stdout)
        return [{k: v for k, v in row.items() if k not in ("run", "curve_version")} for row in printed]

    assert_marked_to(stack, market.trades, market.ticks)
    live = rows("query", "current_valuations")
    assert live == rows("price", "--trades", trades, "--ticks", ticks)
    assert live == rows("query", "current_valuations", "--run", "again")
    assert stack.run("status").stdout.startswith("FRESH")


def test_a_credit_tick_reprices_its_name_and_a_rate_tick_its_currency(running, market):
    def rewritten_by(tick):
        query = """
            SELECT key, v.xmin::text FROM hazardline_store.valuations v
            JOIN hazardline_store.bookings b ON b.id = v.booking_id"""
        before = running.rows(query)
        running.publish([tick])
        running.settle()
        return {row["key"] for row in running.rows(query) if row not in before}

    name = market.simulation.names[0]
    credit = market.simulation.quote(market.later, name, "5Y")
    assert rewritten_by(credit) == {trade.trade_id for trade in market.trades if trade.name == name.name}
    rate = market.simulation.rate_move(market.later, "EUR")
    assert rewritten_by(rate) == {trade.trade_id for trade in market.trades if trade.currency == "EUR"}
    assert_marked_to(running, market.trades, [*market.ticks, credit, rate])


def test_both_services_resume_after_a_restart_and_conflate_the_backlog(running, market):
    running.stop(running.calibrate)
    running.stop(running.revalue)
    backlog = [market.simulation.rate_move(market.later, "USD")]
    for second in range(3000):
        name = market.simulation.names[second % 5]
        name.spread_bp += 0.001
        backlog.append(market.simulation.quote(market.later + timedelta(seconds=second), name, "5Y"))
    running.publish(backlog)
    assert "calibrate is" in running.run("status", "--max-delay", "0", status=1).stdout

    calibrate, _ = running.start_both()
    running.settle()

    assert_marked_to(running, market.trades, market.ticks + backlog)
    assert calibrate.metric("hazardline_records_total") == len(backlog) + 1  # and the feed's roll
    assert calibrate.metric("hazardline_results_total") < len(backlog) / 10


def test_bad_messages_are_rejected_with_their_place_and_stop_nothing(running, market):
    good = market.simulation.quote(market.later, market.simulation.names[0], "5Y")
    fields, partition, topic = msgspec.to_builtins(good), log_of(good, 4), running.cluster.topics.ticks
    bad = {
        "malformed": b"\xff\x00 not JSON",
        "oversized": json.dumps(fields | {"name": "x" * 500_000}).encode(),
        "unknown version": json.dumps(fields | {"version": 2}).encode(),
        "out of range": json.dumps(fields | {"value": 1e12}).encode(),
        "future": json.dumps(fields | {"time": "2099-01-01T00:00:00Z"}).encode(),
    }
    running.send_raw(topic, partition, *bad.values(), msgspec.json.encode(good))
    running.send_raw(running.cluster.topics.market, 0, b"[]")
    running.run("feed", running.write("bad.csv", [replace(good, value=-5.0)]), status=1)
    running.settle()

    wait_until(lambda: running.value("SELECT count(*) FROM rejected_ticks") == len(bad) + 2)
    for cause in bad:
        source = running.value(
            "SELECT source FROM rejected_ticks WHERE strpos(reason, %s) > 0 AND source ~ 'ticks'", cause
        )
        assert source.startswith(f"{topic} partition {partition} offset ")
    assert running.value("SELECT source FROM rejected_ticks WHERE reason ~ 'negative'").endswith(
        "bad.csv line 2"
    )
    assert_marked_to(running, market.trades, [*market.ticks, good])
    assert running.calibrate.metric("hazardline_rejects_total") == len(bad) + 1


def test_ticks_count_whatever_their_partition_topic_or_compression(running, market):
    sent = []
    for partition, codec in enumerate(("gzip", "snappy", "lz4", "zstd")):
        ticks = [market.simulation.rate_move(market.later + timedelta(seconds=partition), "USD")]
        for name in market.simulation.names[partition::4]:
            name.spread_bp += 1
            ticks += market.simulation.quotes(market.later, name)
        payloads = map(msgspec.json.encode, ticks)
        running.send_raw(
            running.cluster.topics.ticks, partition, *payloads, compression_type=codec, linger_ms=20
        )
        sent += ticks
    running.settle()

    assert_marked_to(running, market.trades, market.ticks + sent)


def test_bookings_are_valued_without_waiting_for_a_tick(running, market):
    amended, moved, cancelled, *rest = market.trades
    elsewhere = next(t for t in rest if t.currency != moved.currency)
    new = replace(rest[0], trade_id="NEW")
    changed = [
        new,
        replace(amended, notional=7e6),
        replace(moved, name=elsewhere.name, currency=elsewhere.currency),
    ]
    rows = [*msgspec.to_builtins(changed), {"trade_id": cancelled.trade_id, "action": "cancel"}]
    file = running.write("changes.csv", rows)

    assert "1 booked, 2 amended, 1 cancelled" in running.run("trades", "load", file).stderr
    assert "0 booked, 0 amended, 0 cancelled, 4 unchanged" in running.run("trades", "load", file).stderr
    running.settle()

    assert_marked_to(running, changed + rest, market.ticks)
    assert running.value("SELECT count(*) FROM hazardline_store.valuations") == len(market.trades)


def test_a_month_gives_the_same_closes_and_cash_flows_live_and_in_replay(stack, market):
    """March 2026 has a coupon date, which is also a roll. One name defaults, and six never tick again."""
    simulation, start = market.simulation, market.later
    failing, ticks = simulation.names[1].name, list(market.ticks)
    del simulation.names[-6:]
    for day in (start + timedelta(days) for days in range(1, 31)):
        ticks += simulation.moves(day, timedelta(hours=6), 100) if day.weekday() < 5 else ()
    ticks.append(Tick(time=start + timedelta(10), kind=TickKind.DEFAULT, name=failing))
    ticks.append(Tick(time=start + timedelta(24), kind=TickKind.DEFAULT, name=failing, value=22.0))
    end = [Tick(time=start + timedelta(31), kind=TickKind.ROLL)]
    first, second, third = msgspec.to_builtins([market.trades[i] for i in (0, 2, 3)])
    changes = [
        *msgspec.to_builtins(market.trades),
        first | {"action": "amend", "time": start + timedelta(7), "notional": 3e6},
        second | {"action": "cancel", "time": start + timedelta(20)},
        third | {"trade_id": "NEW", "trade_date": "2026-03-17", "upfront_paid": 54_321},
        third | {"trade_id": "SHORT", "maturity": "2026-03-20"},
    ]
    trades_file, ticks_file = stack.write("trades.csv", changes), stack.write("ticks.csv", ticks)
    stack.migrate()
    stack.run("trades", "load", trades_file)
    for service in ("calibrate", "revalue") * 2:
        stack.start(service, history_days=3)
    stack.run("feed", ticks_file, stack.write("end.csv", end))
    stack.settle()
    stack.run("replay", ticks_file, "--trades", trades_file, "--run", "month", "--history-interval", "1d")

    results = compare(stack.database_url, "month", ["closes", "curve closes", "cash flows"])
    assert {subject: odd for subject, (_, odd) in results.items() if odd} == {}
    closes = "FROM valuation_history WHERE run = 'live' AND is_close"
    assert stack.value(f"SELECT count(DISTINCT date) {closes}") == 31
    assert stack.value(f"SELECT array_agg(DISTINCT status) {closes} AND status <> 'arbitrage'") == [
        "defaulted",
        "matured",
        "ok",
    ]
    kinds = stack.value("SELECT array_agg(DISTINCT kind) FROM cash_flows WHERE run = 'live'")
    assert kinds == ["accrued", "coupon", "protection", "upfront"]
    for question in ("explain --since 2026-03-09", "var --days 20 --confidence-pct 90", "totals --by entity"):
        flags = "--as-of", "2026-03-31", "--in", "USD", "--format", "json", "--run"
        live, replayed = (
            json.loads(stack.run(*question.split(), *flags, run).stdout) for run in ("live", "month")
        )
        assert live == [pytest.approx(row, abs=0.005) for row in replayed] != []
