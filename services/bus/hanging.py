"""Ends transactions that a partition holds open although their coordinator has finished them.

A broker that restarts can decide a transaction before its partitions have a leader, and the markers
are then never written (seen on Kafka 4.3.1). No reader gets past the open transaction, and nothing
times it out. Kafka leaves this to an operator's tool; a calibrator does it unasked.
"""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from itertools import chain
from typing import Any

from kafka import KafkaAdminClient, TopicPartition
from kafka.admin import AbortTransactionSpec, TransactionState

from services.bus.cluster import Cluster
from services.bus.workarounds import write_marker
from services.errors import UnavailableError

log = logging.getLogger(__name__)

_FINISHED = (TransactionState.EMPTY, TransactionState.COMPLETE_ABORT, TransactionState.COMPLETE_COMMIT)


def end_hanging_transactions(cluster: Cluster) -> int:
    """Write each missing marker as the coordinator decided it, and return how many there were."""
    prefix = cluster.topics.group("calibrate")
    with cluster.admin() as admin:
        ended = _end_hanging(admin, cluster.topics.names, prefix)
        # The same transactions hold open Kafka's own log of offsets, which could then never be compacted.
        return ended and ended + _end_hanging(admin, ["__consumer_offsets"], prefix)


def _end_hanging(admin: KafkaAdminClient, topics: Sequence[str], prefix: str) -> int:
    """A transaction hangs if it is open both before and after its coordinator calls it finished."""
    places = [
        TopicPartition(topic["name"], partition["partition_index"])
        for topic in admin.describe_topics(list(topics))
        for partition in topic["partitions"]
    ]
    if not (before := _open_transactions(admin, places)):
        return 0
    listings = admin.list_transactions(producer_id_filters={spec.producer_id for spec, _ in before})
    finished = {
        entry.producer_id: entry.state
        for entry in chain.from_iterable(listings.values())
        if entry.state in _FINISHED and entry.transactional_id.startswith(prefix)
    }
    hanging = [pair for pair in before & _open_transactions(admin, places) if pair[0].producer_id in finished]
    for spec, offset in hanging:
        log.warning("%s partition %d: ending a transaction that hangs at %d", *spec.topic_partition, offset)
        write_marker(admin, spec, finished[spec.producer_id] is TransactionState.COMPLETE_COMMIT)
    return len(hanging)


@contextmanager
def watching_for_hanging_transactions(cluster: Cluster, every: timedelta) -> Iterator[None]:
    """In a thread, since the worker itself may be the reader that is stuck."""
    done = threading.Event()

    def watch() -> None:
        complaint = None
        while not done.wait(every.total_seconds()):
            try:
                end_hanging_transactions(cluster)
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
