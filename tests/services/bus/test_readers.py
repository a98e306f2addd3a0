"""Readers on a real broker."""

from contextlib import closing
from datetime import timedelta
from types import SimpleNamespace

import pytest
from kafka import TopicPartition

from services.bus.readers import GroupReader, Reader, _Assignor
from services.errors import UnavailableError
from tests.support.waiting import wait_until


def test_one_poll_reads_a_members_partitions_and_the_shared_topic(cluster, publish):
    topics = cluster.topics
    with closing(
        GroupReader(cluster, "test", [topics.ticks], timedelta(seconds=10), topics.market)
    ) as reader:
        assert wait_until(lambda: reader.poll(0.02) or reader.new_assignment()) == [0, 1]
        publish(b"rate", topic=topics.market)
        assert wait_until(lambda: reader.poll(0.02))[topics.market, 0][0].value == b"rate"


def test_a_lone_member_joins_once(cluster):
    with closing(GroupReader(cluster, "test", [cluster.topics.ticks], timedelta(seconds=10))) as reader:
        assert wait_until(lambda: reader.poll(0.02) or reader.new_assignment()) == [0, 1]
        assert not any(reader.poll(0.02) or reader.new_assignment() for _ in range(10))


def test_every_member_with_a_partition_gets_the_shared_topic_and_no_other_does():
    metadata = SimpleNamespace(partitions_for_topic={"ticks": {0, 1}, "market": {0}}.get)
    subscription = _Assignor.metadata(["ticks", "market"])
    members = [
        SimpleNamespace(member_id=name, group_instance_id=None, metadata=subscription) for name in "abc"
    ]

    shares = _Assignor("market").assign(metadata, members)

    assert {name: share.partitions() for name, share in shares.items()} == {
        "a": [("ticks", 0), ("market", 0)],
        "b": [("ticks", 1), ("market", 0)],
        "c": [],
    }


@pytest.fixture(params=["alone", "in a group"])
def reader_at(request, cluster):
    """Make a reader of the first partition of the ticks, from an offset."""
    place = cluster.topics.ticks, 0
    if request.param == "alone":
        reader = Reader.of(cluster)
        reader.assign({place: 0})
    else:
        reader = GroupReader(cluster, "test", [cluster.topics.ticks], timedelta(seconds=10))
        wait_until(lambda: reader.poll(0.02) or reader.new_assignment())
    with closing(reader):
        yield lambda offset: reader.seek({place: offset}) or reader


def test_records_that_expire_under_a_running_reader_are_reported(cluster, publish, reader_at, caplog):
    place = cluster.topics.ticks, 0
    publish(b"0", b"1", b"2", b"3")
    with cluster.admin() as admin:
        admin.delete_records({TopicPartition(*place): 3})
    reader = reader_at(1)

    assert [record.value for record in wait_until(lambda: reader.poll(0.02))[place]] == [b"3"]
    assert "partition 0: 2 records expired unread" in caplog.text


def test_a_log_that_ends_before_the_saved_offset_is_refused(reader_at):
    reader = reader_at(5)
    with pytest.raises(UnavailableError, match="partition 0 ends before 5"):
        wait_until(lambda: reader.poll(0.02))


def test_a_session_timeout_that_the_broker_refuses_is_named(cluster):
    reader = GroupReader(cluster, "test", [cluster.topics.ticks], timedelta(seconds=0.5))
    with closing(reader), pytest.raises(UnavailableError, match="--session-timeout is"), cluster.reaching():
        wait_until(lambda: reader.poll(0.02))
