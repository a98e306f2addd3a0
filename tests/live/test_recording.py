"""Recording the live log, and replaying it from Kafka or from the files."""

from datetime import timedelta
from unittest import mock

import pytest
from kafka import TopicPartition

from services.replay.recorder import Recorder
from services.settings import MarketRules
from tests.support.desk import hazardline


def command(stack, *arguments):
    bus = "--kafka", stack.cluster.servers, "--topic-prefix", stack.cluster.topics.prefix
    database = "--database-url", stack.database_url
    return hazardline(*arguments, *{"record": bus, "replay": (*bus, *database)}.get(arguments[0], database))


def quotes_in(folder):
    return sum(row["kind"] != "roll" for row in hazardline("convert", folder, "--format", "json").rows)


@pytest.mark.slow
def test_a_recording_in_parts_and_a_range_of_the_log_replay_to_the_live_closes(running, market):
    stack, simulation, folder = running, market.simulation, running.folder / "recording"
    assert command(stack, "record", folder).status == 0
    for days in (1, 2):
        stack.publish(simulation.moves(market.later + timedelta(days), timedelta(hours=1), 200))
        stack.settle()
        # These come after their day's roll. Sorted by event time, they would change its close.
        stack.publish(simulation.moves(market.later + timedelta(days - 1, hours=5), timedelta(hours=1), 200))
        stack.settle()
        assert command(stack, "record", folder, "--type", "parquet" if days == 1 else "jsonl.zst").status == 0
    assert "recorded 0 ticks" in command(stack, "record", folder).err
    ranged = "--from-kafka", "--from", "2026-03-03", "--to", "2026-03-03"
    for run, source in (("files", [folder]), ("log", ["--from-kafka"]), ("range", ranged)):
        assert command(stack, "replay", *source, "--run", run).status == 0
        outcome = command(stack, "runs", "compare", "live", run)
        dates = "1 date" if run == "range" else "3 dates"
        assert (outcome.status, f"agree on the {dates} from" in outcome.err) == (0, True), outcome.out
    closed = "SELECT count(DISTINCT date) FROM valuation_history WHERE is_close AND run = %s"
    assert [stack.value(closed, run) for run in ("live", "files", "log", "range")] == [2, 3, 2, 1]


def test_a_recording_survives_a_crash_and_says_when_the_broker_has_dropped_ticks(stack, market):
    stack.migrate(partitions=1)
    folder, first, second = stack.folder / "recording", market.ticks[:300], market.ticks[300:]
    stack.publish(first)
    assert command(stack, "record", folder).status == 0
    stack.publish(second[:100])
    with (
        mock.patch.object(Recorder, "_save", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        Recorder(folder, "csv", stack.cluster, MarketRules()).catch_up().__enter__()
    stack.publish(second[100:])
    assert command(stack, "record", folder).status == 0
    assert quotes_in(folder) == len(market.ticks)
    stack.publish(second)
    with stack.cluster.admin() as admin:
        admin.delete_records({TopicPartition(stack.cluster.topics.ticks, 0): -1})
    outcome = command(stack, "record", folder)
    assert (outcome.status, "has dropped its ticks" in outcome.err) == (1, True)
    assert quotes_in(folder) >= len(market.ticks)
    (folder / ".recording.json").write_text('{"log_id": "another"}')
    assert "a recording of other topics" in command(stack, "record", folder).err


def test_a_replay_of_a_log_whose_start_has_expired_says_so_and_fails(stack, market):
    stack.migrate(partitions=1)
    stack.book(market.trades)
    stack.publish(market.ticks[:300])
    stack.publish(market.simulation.opening(market.later))
    assert command(stack, "replay", "--from-kafka", "--run", "whole").status == 0
    with stack.cluster.admin() as admin:
        admin.delete_records({TopicPartition(stack.cluster.topics.ticks, 0): 1})

    outcome = command(stack, "replay", "--from-kafka", "--run", "cut")

    assert (outcome.status, "first ticks have expired" in outcome.err) == (1, True)
