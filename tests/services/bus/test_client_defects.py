"""Defects of kafka-python 3.0.13 on a real broker, and our ways around them.

When a test of a defect fails after an upgrade, the defect is gone and its workaround can go too.
"""

import struct
import subprocess
import sys
import time
from contextlib import closing
from datetime import timedelta

import pytest
from kafka import TopicPartition
from kafka.record import MemoryRecords

from services.bus import readers
from services.bus.readers import GroupReader, Reader
from services.bus.workarounds import fetch_on_demand, pass_empty_markers
from tests.support.waiting import wait_until


def partitions_after_brief_polls(cluster, polls):
    """Each poll is too short for a join, which then ends during the work between two polls."""
    with closing(GroupReader(cluster, "test", [cluster.topics.ticks], timedelta(seconds=10))) as reader:
        reader._consumer._coordinator.ensure_coordinator_ready(timeout_ms=60_000)
        for _ in range(polls):
            reader.poll(0.001)
            if owned := reader.new_assignment():
                return owned
            time.sleep(0.2)
    return None


def test_a_join_that_ends_between_polls_is_lost(cluster, monkeypatch):
    monkeypatch.setattr(readers, "let_joins_finish", lambda consumer: None)
    # A join may by chance end within a poll.
    assert any(partitions_after_brief_polls(cluster, 8) is None for _ in range(3))


def test_our_group_reader_gets_its_partitions_however_brief_its_polls(cluster):
    assert partitions_after_brief_polls(cluster, 8) == [0, 1]


POLL_AFTER_A_BAD_MESSAGE = """
import json, sys
from kafka import KafkaConsumer, TopicPartition
options = {"auto_offset_reset": "earliest", "value_deserializer": json.loads}
consumer = KafkaConsumer(bootstrap_servers=sys.argv[1], **options)
consumer.assign([TopicPartition(sys.argv[2], 0)])
try:
    while True:
        consumer.poll(100)
except ValueError:
    print("raised", flush=True)
consumer.poll(10)
"""


def test_a_poll_after_a_deserializer_has_raised_never_returns(cluster, publish):
    publish(b"1", b"not JSON", b"3")
    command = [
        sys.executable,
        "-W",
        "ignore",
        "-c",
        POLL_AFTER_A_BAD_MESSAGE,
        cluster.servers,
        cluster.topics.ticks,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "raised\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(3)
        finally:
            process.kill()


def test_our_reader_hands_over_bytes_and_so_passes_a_bad_message(cluster, publish):
    publish(b"1", b"not JSON", b"3")
    with closing(Reader.of(cluster)) as reader:
        assert [record.value for record in reader.read((cluster.topics.ticks, 0), 0, 3)] == [
            b"1",
            b"not JSON",
            b"3",
        ]


def test_offsets_of_a_known_and_an_unknown_topic_can_be_asked_for_together(cluster):
    known, unknown = (cluster.topics.market, 0), (cluster.topics.ticks, 1)
    with closing(cluster.consumer()) as consumer:
        consumer.assign([TopicPartition(*known)])
        wait_until(lambda: consumer.position(TopicPartition(*known)) == 0)
        assert Reader(consumer).end_offsets([known, unknown]) == {known: 0, unknown: 0}


@pytest.mark.parametrize(("mended", "expected"), [(False, [b"2"]), (True, [b"2", b"3"])])
def test_a_poll_is_a_batch_behind_unless_it_fetches_on_demand(cluster, publish, mended, expected):
    with closing(cluster.consumer(fetch_max_wait_ms=20_000)) as consumer:
        if mended:
            fetch_on_demand(consumer)
        place, fetcher = TopicPartition(cluster.topics.ticks, 0), consumer._fetcher
        consumer.assign([place])
        consumer.seek(place, 0)
        wait_until(lambda: consumer.poll(0) or fetcher.in_flight_fetches())

        def poll_after(*payloads):
            for payload in payloads:
                publish(payload)
                wait_until(lambda: not fetcher.in_flight_fetches())
            return [record.value for record in consumer.poll(30_000)[place]]

        assert poll_after(b"1") == [b"1"]
        assert poll_after(b"2", b"3") == expected


def test_a_marker_that_compaction_has_emptied_stops_the_client_unless_it_is_passed(cluster):
    # The header of a transactional control batch at offset 7, from producer 1, with no records.
    batch = struct.pack(">qiibIhiqqqhii", 7, 49, 0, 2, 0, 0x30, 0, 0, 0, 1, 0, -1, 0)

    def position_after(fetcher):
        level = fetcher._isolation_level
        place = TopicPartition(cluster.topics.curves, 0)
        records = fetcher.PartitionRecords(
            7, place, MemoryRecords(batch), check_crcs=False, isolation_level=level
        )
        assert records.take(10) == []
        return records.next_fetch_offset

    with closing(cluster.consumer()) as consumer:
        with pytest.raises(RuntimeError, match="StopIteration"):
            position_after(consumer._fetcher)
        pass_empty_markers(consumer)
        assert position_after(consumer._fetcher) == 8
