"""Every use of kafka-python 3.0.13's private parts. The version is pinned, and tests show each need."""

from collections.abc import Iterable
from typing import Any

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from kafka.admin import AbortTransactionSpec

from services.errors import UnavailableError

_JOIN_TIMEOUT_S = 60
_CLOSE_TIMEOUT_S = 2


def let_joins_finish(consumer: KafkaConsumer) -> None:
    """The client discards a group join that ends between two polls.

    With short polls and work between them, a consumer may then never get its partitions. So a poll
    that starts a join waits for it. Heartbeats are off during a join, and nothing else is lost.
    """
    coordinator = consumer._coordinator
    join = coordinator.ensure_active_group

    def join_or_fail(timeout_ms: float | None = None) -> bool:
        if not join(timeout_ms=1000 * _JOIN_TIMEOUT_S):
            raise UnavailableError(
                f"Kafka's group has not formed in {_JOIN_TIMEOUT_S} s: "
                "another worker is in a long pass, or the coordinator does not answer"
            )
        return True

    coordinator.ensure_active_group = join_or_fail


def fetch_on_demand(consumer: KafkaConsumer) -> None:
    """A poll that finds records waiting also sends the next fetch, which a busy topic answers at once.

    From then on each poll returns what the log held a whole batch ago. So only an empty poll fetches.
    """
    fetcher = consumer._fetcher
    fetch = fetcher.fetch_records

    def fetch_if_none_wait(most: int, update_offsets: bool, timeout_ms: float) -> Any:
        waiting, _ = fetcher.fetched_records(most, update_offsets)
        return (waiting, False) if waiting else fetch(most, update_offsets, timeout_ms)

    fetcher.fetch_records = fetch_if_none_wait


def pass_empty_markers(consumer: KafkaConsumer) -> None:
    """Compaction can leave a transaction's marker as a batch with no record, and the client then raises."""
    fetcher = consumer._fetcher

    class Records(fetcher.PartitionRecords):  # type: ignore[misc, name-defined]
        def _contains_abort_marker(self, batch: Any) -> bool:
            marker = next(batch, None) if batch.is_control_batch else None
            return bool(marker and marker.abort)

    fetcher.PartitionRecords = Records


def add_to_transaction(producer: KafkaProducer, partitions: Iterable[TopicPartition]) -> None:
    """In one request. Left alone, the client asks for the first partition before it hears of the rest."""
    for partition in partitions:
        producer._transaction_manager.maybe_add_partition_to_transaction(partition)


def abandon(producer: KafkaProducer) -> None:
    """`close` raises while a send is unconfirmed, and leaves its thread to deliver that later."""
    producer._sender.force_close()
    producer._sender.join(_CLOSE_TIMEOUT_S)


def write_marker(admin: KafkaAdminClient, spec: AbortTransactionSpec, committed: bool) -> None:
    """The client offers only the abort of a transaction. A commit is the same request with one flag set."""
    request = KafkaAdminClient._abort_transaction_request(spec)
    request.markers[0].transaction_result = committed
    admin._abort_transaction_request = lambda _: request
    admin.abort_transaction(spec)
