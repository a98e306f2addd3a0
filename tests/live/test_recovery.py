"""Missing servers, emptied results and compacted logs."""

import itertools
from contextlib import closing
from datetime import timedelta

import msgspec
import pytest
from kafka.admin import ConfigResource

from schemas import Tick, TickKind
from services.bus.local_broker import free_port
from services.bus.readers import Reader
from services.bus.topics import route
from services.operations.monitor import Monitor
from services.revaluation.service import RevaluationService
from services.settings import StorageRules
from services.store import outbox
from tests.chaos.verifier import compare
from tests.support.stack import Stack
from tests.support.waiting import wait_until


def test_services_wait_for_missing_servers_and_stop_cleanly(stack, tmp_path):
    no_database = f"postgresql://desk:hunter2@/risk?host={tmp_path}"
    calibrate = stack.start("calibrate", kafka=f"127.0.0.1:{free_port()}")
    revalue = stack.start("revalue", database_url=no_database)

    wait_until(
        lambda: len(revalue.said("PostgreSQL is not available")) >= 3 and calibrate.said("trying again")
    )

    assert [line.rpartition(" in ")[2] for line in revalue.said("trying again")[:3]] == [
        "0.25 s",
        "0.5 s",
        "1 s",
    ]
    assert calibrate.said("Kafka at 127.0.0.1")
    for worker in (calibrate, revalue):
        assert (worker.get("/live")[0], worker.get("/ready")[0]) == (200, 503)
        stack.stop(worker)
        assert "hunter2" not in worker.log_path.read_text()


@pytest.mark.slow
def test_services_started_before_migrate_begin_once_it_has_run(stack, market):
    workers = stack.start("calibrate"), stack.start("revalue")
    wait_until(lambda: all(worker.said("run `hazardline migrate`") for worker in workers))

    stack.migrate()
    stack.book(market.trades)
    stack.publish(market.ticks)
    stack.settle()

    assert stack.value("SELECT count(mtm) FROM current_valuations") == len(market.trades)
    for worker in workers:
        assert worker.get("/ready")[0] == 200
        wait_until(lambda worker=worker: worker.metric("hazardline_tick_to_commit_seconds_count") > 0)


@pytest.mark.slow
def test_both_services_rebuild_from_a_log_that_has_been_compacted(running, market):
    curves, simulation = running.cluster.topics.curves, market.simulation
    with running.cluster.admin() as admin:
        eager = {"segment.ms": "100", "min.cleanable.dirty.ratio": "0.0", "cleanup.policy": "compact"}
        admin.alter_configs([ConfigResource("TOPIC", curves, eager)])
    running.publish([Tick(time=market.later, kind=TickKind.DEFAULT, name=simulation.names[0].name)])
    for hours in range(0, 72, 12):
        running.publish(simulation.moves(market.later + timedelta(hours=hours), timedelta(hours=1), 200))
        running.settle()
    now = market.later + timedelta(hours=62)

    def compacted():
        """Writing closes the open segment. Then each curve should be left under its key just once."""
        running.publish(
            [Tick(time=now, kind=TickKind.OIS_PCT, name="GBP", currency="GBP", tenor="1Y", value=4.0)]
        )
        with closing(Reader.of(running.cluster)) as reader:
            ends = reader.end_offsets([(curves, number) for number in range(4)])
            keys = [record.key for place, end in ends.items() for record in reader.read(place, 0, end)]
        return sum(key.startswith(b"credit/") for key in keys) == len(simulation.names)

    wait_until(compacted, 120)
    running.stop(running.calibrate)
    running.stop(running.revalue)
    for table in ("valuations", "curves", "progress", "valuation_closes", "curve_closes", "cash_flows"):
        running.rows(f"DELETE FROM hazardline_store.{table} RETURNING 1")
    running.publish([simulation.rate_move(now, "USD"), simulation.quote(now, simulation.names[3], "5Y")])
    running.start_both()
    running.settle()

    running.run("replay", "--from-kafka", "--run", "log", "--history-interval", "1d")
    results = compare(running.database_url, "log")
    assert {subject: odd for subject, (_, odd) in results.items() if odd} == {}
    assert results["closes"][0] == 3 * len(market.trades)
    assert (
        running.value("SELECT count(*) FROM current_valuations WHERE run = 'live' AND status = 'defaulted'")
        == 5
    )


def test_rebuild_works_under_a_running_worker_and_counts_nothing_twice(running):
    running.send_raw(running.cluster.topics.market, 0, b"[]")
    running.settle()
    before = running.values()

    running.run("rebuild")
    running.settle()

    assert running.values() == before
    assert running.value("SELECT count(*) FROM rejected_ticks") == 1
    past_the_marker = 2
    assert running.value("SELECT max(reject_offset) FROM hazardline_store.progress") == past_the_marker


@pytest.mark.slow
def test_other_topics_are_followed_only_after_a_rebuild_and_spoil_no_close_or_coupon(
    running, market, kafka, tmp_path_factory
):
    after_the_coupon = Tick(time=market.later + timedelta(19), kind=TickKind.ROLL)
    running.publish([after_the_coupon])
    running.settle()
    running.stop(running.revalue)
    running.stop(running.calibrate)
    closes = "SELECT * FROM valuation_history WHERE is_close ORDER BY 2, 3"
    coupons = "SELECT * FROM cash_flows ORDER BY 2"
    before = running.rows(closes), running.rows(coupons)
    assert all(before)
    with Stack(kafka, running.database_url, tmp_path_factory.mktemp("other")) as other:
        other.migrate(partitions=3)
        assert "came from another curves topic" in other.run("revalue", status=2).stderr

        other.run("rebuild")
        old_news = Tick(time=market.later, kind=TickKind.DEFAULT, name="NOT_IN_THE_BOOK")
        other.publish([old_news, *market.simulation.opening(after_the_coupon.time)])
        other.start_both()
        other.settle()
        assert other.value("SELECT count(mtm) FROM current_valuations") == len(market.trades)
        assert (other.rows(closes), other.rows(coupons)) == before

        other.run("rebuild", "--forget-history")
        other.settle()
        assert {row["status"] for row in other.rows(closes)} == {"no_market", "matured"}


@pytest.mark.slow
def test_a_calibrator_refuses_a_ticks_topic_that_was_made_again(running):
    running.stop(running.calibrate)
    with running.cluster.admin() as admin:
        admin.delete_topics([running.cluster.topics.ticks])
        wait_until(lambda: running.cluster.topics.ticks not in admin.list_topics())
    running.migrate()

    assert "has been made again" in running.run("calibrate", status=2).stderr


@pytest.mark.slow
def test_a_calibrator_refuses_to_end_days_at_another_time_than_the_stream(running):
    running.stop(running.calibrate)

    refusal = running.run("calibrate", "--zone", "America/New_York", "--cutoff", "17:00", status=2)

    assert "the stream's days end at 00:00 in UTC" in refusal.stderr


def test_a_curve_with_no_fit_shows_in_the_metrics_and_the_status(running, market):
    name = market.simulation.names[0]
    impossible = market.simulation.quote(market.later, name, "10Y")
    running.publish([msgspec.structs.replace(impossible, kind=TickKind.PAR_SPREAD_BP, value=90_000.0)])
    running.settle()

    assert [worker.metric("hazardline_failed_curves") for worker in running.workers] == [1, 1]
    verdict = running.run("status", "--max-silence", "0", status=1).stdout
    assert "5 trades are stale" in verdict
    assert "no tick has reached the database" in verdict


@pytest.mark.slow
def test_retention_drops_whole_days_of_history_and_keeps_their_closes(stack, market):
    stack.migrate()
    stack.book(market.trades)
    stack.start("calibrate"), stack.start("revalue", history_days=1)
    stack.publish(market.ticks)
    for day in range(1, 5):
        stack.publish([market.simulation.rate_move(market.later + timedelta(day), "USD")])
        stack.settle()

    days = "SELECT array_agg(DISTINCT extract(day FROM date)::int) FROM {} WHERE is_close = {}"
    for view in ("valuation_history", "curve_history"):
        assert stack.value(days.format(view, "false")) == [5, 6]
        assert stack.value(days.format(view, "true")) == [2, 3, 4, 5]


@pytest.mark.slow
def test_a_trade_that_moved_to_another_partition_while_no_worker_ran_is_closed_once(running, market):
    running.stop(running.revalue)
    trade = market.trades[0]
    other = next(t for t in market.trades if route(t.name) % 4 != route(trade.name) % 4)
    running.book([msgspec.structs.replace(trade, name=other.name, currency=other.currency)])
    running.publish([Tick(time=market.later + timedelta(1), kind=TickKind.ROLL)])
    running.start("revalue")
    running.settle()

    closes = running.rows(
        "SELECT name FROM valuation_history WHERE is_close AND trade_id = %s", trade.trade_id
    )
    assert closes == [{"name": other.name}]


@pytest.mark.slow
def test_a_trade_cancelled_while_a_worker_takes_over_leaves_no_value_behind(running, market, monkeypatch):
    running.stop(running.revalue)
    cancelled = running.write("cancel.csv", [{"trade_id": market.trades[0].trade_id, "action": "cancel"}])
    last_booking_id, calls = outbox.last_booking_id, itertools.count()

    def cancelling_between_the_load_and_the_first_pass(connection):
        if next(calls) == 1:
            running.run("trades", "load", cancelled)
        return last_booking_id(connection)

    monkeypatch.setattr(outbox, "last_booking_id", cancelling_between_the_load_and_the_first_pass)
    service = RevaluationService(
        running.cluster, running.database, StorageRules(), timedelta(seconds=6), Monitor()
    )
    with service.connect() as worker:
        wait_until(lambda: worker.step() or len(running.values()) < len(market.trades))

    for counted in ("count(*) FROM hazardline_store.valuations", "sum(trades) FROM risk_by_book"):
        assert running.value(f"SELECT {counted}") == len(market.trades) - 1
