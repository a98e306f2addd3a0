"""A single broker that comes back without the end of its logs, which then grow past the saved offsets."""

import shutil
from datetime import timedelta

import pytest

from services.bus.local_broker import LocalBroker
from tests.support.stack import Stack
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


@pytest.fixture
def broker(kafka, tmp_path):
    """Of its own. `kafka` skips the test where none can run."""
    with LocalBroker(tmp_path / "kafka") as broker:
        yield broker


@pytest.fixture
def stack(broker, database_url, tmp_path):
    with Stack(broker.address, database_url, tmp_path) as stack:
        yield stack


def lose_an_hour(stack, broker, market, but=None):
    """The broker's files go back to before an hour of ticks, apart from one topic's. Then more ticks come."""
    data, saved, hour = broker.folder / "data", stack.folder / "saved", timedelta(hours=1)

    def stop_all():
        for worker in list(stack.workers):
            stack.stop(worker)
        broker.stop()

    stop_all()
    shutil.copytree(data, saved)
    broker.start()
    stack.start_both()
    stack.publish(market.simulation.moves(market.later, hour, 40))
    stack.settle()
    stack.run("record", stack.folder / "recording")
    stop_all()
    for folder in saved.glob(f"{stack.cluster.topics.prefix}.*"):
        if not (but and folder.name.startswith(but)):
            shutil.rmtree(data / folder.name)
            shutil.copytree(folder, data / folder.name)
    broker.start()
    stack.publish(market.simulation.moves(market.later + hour, hour, 1000))


def test_revalue_and_record_refuse_to_skip_the_records_that_took_the_lost_offsets(running, broker, market):
    lose_an_hour(running, broker, market)
    assert "Kafka has lost records" in running.run("status", status=1).stdout
    before, calibrate = running.values(), running.start("calibrate")
    calibrate.wait_until_ready()
    for minutes in range(10):
        committed = calibrate.metric("hazardline_tick_to_commit_seconds_count")
        moment = market.later + timedelta(hours=2, minutes=minutes)
        running.publish([market.simulation.rate_move(moment, "USD")])
        wait_until(lambda n=committed: calibrate.metric("hazardline_tick_to_commit_seconds_count") > n)

    refusal = running.run("revalue", status=2).stderr
    assert "curves partition" in refusal and "has other records before" in refusal
    # Once compaction has hidden it from the check, only the stored verdict is left.
    running.rows("UPDATE hazardline_store.progress SET newest = NULL RETURNING 1")
    assert "lost records that the live results rest on" in running.run("revalue", status=2).stderr
    assert "Kafka has lost records" in running.run("status", status=1).stdout
    assert running.values() == before
    assert "has other records before" in running.run("record", running.folder / "recording", status=2).stderr


def test_calibrate_refuses_ticks_that_have_gone_back_behind_its_curves(running, broker, market):
    lose_an_hour(running, broker, market, but=running.cluster.topics.curves)
    running.publish([market.simulation.rate_move(market.later + timedelta(hours=2), "USD")] * 40)

    calibrate = running.start("calibrate")
    wait_until(lambda: calibrate.said("has other records before"), 120)
    assert (calibrate.get("/ready")[0], calibrate.metric("hazardline_partitions")) == (503, 0)
