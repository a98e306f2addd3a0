"""Readers on a real broker."""

from contextlib import closing
from datetime import timedelta
from types import SimpleNamespace

from services.bus.readers import GroupReader, _Assignor
from tests.support.waiting import wait_until


def test_one_poll_reads_a_members_partitions_and_the_shared_topic(cluster, publish):
    topics = cluster.topics
    with closing(
        GroupReader(cluster, "test", [topics.ticks], timedelta(seconds=10), topics.market)
    ) as reader:
        assert wait_until(lambda: reader.poll(0.02) or reader.new_assignment()) == [0, 1]
        publish(b"rate", topic=topics.market)
        assert wait_until(lambda: reader.poll(0.02))[topics.market, 0][0].value == b"rate"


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
