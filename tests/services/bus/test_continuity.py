"""A saved offset is refused in a log that has lost what was read from it."""

import time
from contextlib import closing
from datetime import timedelta

import pytest
from kafka import TopicPartition

from services.bus.continuity import Reached, check_continuity
from services.bus.readers import Reader
from services.errors import UnavailableError


@pytest.fixture
def place(cluster):
    return cluster.topics.ticks, 0


def newest_before(cluster, place, offset):
    with closing(Reader.of(cluster, fetch_max_wait_ms=10)) as reader:
        return max(record.timestamp for record in reader.read(place, 0, offset))


def test_a_log_may_grow_and_expire_but_not_change_or_shrink(cluster, publish, place):
    publish(b"0", b"1")
    time.sleep(0.01)
    publish(b"2", b"3")
    newest = newest_before(cluster, place, 2)

    check_continuity(cluster, [(place, Reached(2, newest))])
    with pytest.raises(UnavailableError, match="partition 0 has other records before 3 than were read"):
        check_continuity(cluster, [(place, Reached(3, newest))])
    with pytest.raises(UnavailableError, match="partition 0 ends before 5"):
        check_continuity(cluster, [(place, Reached(5, newest))])
    with cluster.admin() as admin:
        admin.delete_records({TopicPartition(*place): 3})
    check_continuity(cluster, [(place, Reached(2, newest))])


def test_aborted_records_neither_count_nor_hide_those_before_them(cluster, publish, place):
    publish(b"0")
    newest = newest_before(cluster, place, 1)
    time.sleep(0.01)
    with closing(cluster.producer(transactional_id=cluster.topics.group("test"))) as producer:
        producer.init_transactions()
        producer.begin_transaction()
        for _ in range(200):
            producer.send(place[0], b"aborted", partition=0)
        producer.flush(30)
        producer.abort_transaction()

    check_continuity(cluster, [(place, Reached(201, newest))])
    with pytest.raises(UnavailableError, match="has other records before 201"):
        check_continuity(cluster, [(place, Reached(201, newest - timedelta(milliseconds=1)))])
