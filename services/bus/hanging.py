"""Ends transactions that a partition holds open although their coordinator has finished them.

A broker that restarts can decide a transaction before its partitions have a leader, and the markers
are then never written (seen on Kafka 4.3.1). No reader gets past the open transaction, and nothing
times it out. Kafka leaves this to an operator's tool; a calibrator does it unasked.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from kafka import KafkaAdminClient, TopicPartition
from kafka.admin import AbortTransactionSpec, TransactionState

from services.bus.cluster import Cluster
from services.errors import UnavailableError

log = logging.getLogger(__name__)

_FINISHED = (TransactionState.EMPTY, TransactionState.COMPLETE_ABORT, TransactionState.COMPLETE_COMMIT)


def end_hanging_transactions(cluster: Cluster, partitions: int) -> int:
    """Write each missing marker as the coordinator decided it, and return how many there were.

    A transaction hangs if it is open both before and after its coordinator calls it finished.
    """
    topics = cluster.topics
    places = [TopicPartition(topics.market, 0)]
    places += [TopicPartition(t, n) for t in topics.names if t != topics.market for n in range(partitions)]
    with cluster.admin() as admin:
        if not (before := _open_transactions(admin, places)):
            return 0
        listings = admin.list_transactions(producer_id_filters={spec.producer_id for spec, _ in before})
        states = {entry.producer_id: entry.state for entries in listings.values() for entry in entries}
        still_open = before & _open_transactions(admin, places)
        hanging = [(spec, offset) for spec, offset in still_open if states.get(spec.producer_id) in _FINISHED]
        for spec, offset in hanging:
            log.warning(
                "%s partition %d: ending a transaction that hangs at %d", *spec.topic_partition, offset
            )
            _write_marker(admin, spec, states[spec.producer_id] is TransactionState.COMPLETE_COMMIT)
    return len(hanging)


@contextmanager
def watching_for_hanging_transactions(cluster: Cluster, partitions: int, every: timedelta) -> Iterator[None]:
    """In a thread, since the worker itself may be the reader that is stuck."""
    done = threading.Event()

    def watch() -> None:
        complaint = None
        while not done.wait(every.total_seconds()):
            try:
                end_hanging_transactions(cluster, partitions)
            except UnavailableError as error:
                if complaint != (complaint := str(error)):
                    log.warning("cannot look for hanging transactions: %s", error)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _open_transactions(admin: KafkaAdminClient, places: list[TopicPartition]) -> set[tuple[Any, int]]:
    return {
        (AbortTransactionSpec(place, p.producer_id, p.producer_epoch, p.coordinator_epoch), offset)
        for place, state in admin.describe_producers(places).items()
        for p in state.active_producers
        if (offset := p.current_transaction_start_offset) >= 0
    }


def _write_marker(admin: KafkaAdminClient, spec: AbortTransactionSpec, committed: bool) -> None:
    """kafka-python offers only the abort. A commit is the same request with one flag set."""
    request = KafkaAdminClient._abort_transaction_request(spec)
    request.markers[0].transaction_result = committed
    admin._abort_transaction_request = lambda _: request
    admin.abort_transaction(spec)
