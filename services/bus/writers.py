"""Writing to Kafka, with every send confirmed and the client's unbounded buffer kept small."""

import threading
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

import msgspec
from kafka import KafkaProducer, OffsetAndMetadata, TopicPartition
from kafka.errors import KafkaError

from schemas import Tick
from services.bus.cluster import Cluster
from services.bus.readers import Place
from services.bus.workarounds import abandon, add_to_transaction
from services.errors import UnavailableError

_MOST_UNCONFIRMED = 5000
_DELIVERY_SECONDS = 60


class Writer:
    def __init__(self, cluster: Cluster, linger_ms: int = 5, **options: Any) -> None:
        self._topics = cluster.topics
        self._producer: KafkaProducer = cluster.producer(
            linger_ms=linger_ms, delivery_timeout_ms=1000 * _DELIVERY_SECONDS, max_block_ms=15_000, **options
        )
        self._unconfirmed: list[Any] = []

    def send(self, place: Place, key: str, message: msgspec.Struct) -> None:
        topic, partition = place
        future = self._producer.send(topic, msgspec.json.encode(message), key.encode(), partition=partition)
        self._unconfirmed.append(future)
        if len(self._unconfirmed) >= _MOST_UNCONFIRMED:
            self.confirm()

    def send_tick(self, log: int, tick: Tick) -> None:
        self.send(self._topics.place_of(log), tick.name, tick)

    def confirm(self) -> None:
        """Wait until the broker has every message. `flush` alone returns quietly when sends fail."""
        self._producer.flush(timeout=_DELIVERY_SECONDS + 5)
        futures, self._unconfirmed = self._unconfirmed, []
        for future in futures:
            if not future.succeeded():
                future.get(timeout=5)

    def close(self) -> None:
        """What is still unconfirmed is dropped, so that it cannot land after a successor's messages."""
        abandon(self._producer)
        with suppress(KafkaError):
            self._producer.close(timeout=0)


class TransactionalWriter(Writer):
    """Messages and consumed offsets that appear together or not at all.

    Each has an id of its own, so that its commit can never take in what an earlier one left open.
    One that is given a `name` instead fences off any earlier writer of that name.
    """

    def __init__(self, cluster: Cluster, timeout: timedelta = timedelta(seconds=20), name: str = "") -> None:
        name = name or f"{cluster.topics.group('calibrate')}.{uuid.uuid4().hex}"
        self._seconds = timeout.total_seconds()
        self._held: list[tuple[Place, str, msgspec.Struct]] = []
        super().__init__(
            cluster,
            linger_ms=1000,  # `confirm` sends at once, so a batch needs only one request
            transactional_id=name,
            transaction_timeout_ms=int(1000 * self._seconds),
            retry_backoff_ms=3,  # the wait for the last commit's markers
        )
        try:
            self._producer.init_transactions()
        except BaseException:
            self.close()
            raise

    def send(self, place: Place, key: str, message: msgspec.Struct) -> None:
        """The message is held until the transaction's block ends, when all its partitions are known."""
        self._held.append((place, key, message))

    @contextmanager
    def transaction(
        self, offsets: Mapping[Place, tuple[int, str]] | None = None, membership: Any = None
    ) -> Iterator[None]:
        """The broker takes offsets only from a current member of the group, and fences off any other."""
        producer = self._producer
        producer.begin_transaction()
        try:
            yield
            self._send_held()
            # First, so that a successor finds the transaction open in its partitions, and waits for its fate.
            self.confirm()
            consumed = {
                TopicPartition(*place): OffsetAndMetadata(*offset, -1)
                for place, offset in (offsets or {}).items()
            }

            def commit() -> None:
                if consumed:
                    producer.send_offsets_to_transaction(consumed, membership)
                producer.commit_transaction()

            _within(self._seconds, commit)
        except Exception:
            with suppress(Exception):
                _within(2, producer.abort_transaction)
            raise
        finally:
            self._held.clear()

    def _send_held(self) -> None:
        add_to_transaction(self._producer, {TopicPartition(*place) for place, _, _ in self._held})
        for place, key, message in self._held:
            super().send(place, key, message)


def _within(seconds: float, call: Callable[[], None]) -> None:
    """kafka-python's transactional calls have no time limit of their own."""
    failures: list[Exception] = []

    def run() -> None:
        try:
            call()
        except Exception as error:
            failures.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(seconds)
    if thread.is_alive():
        raise UnavailableError(f"Kafka did not finish a transaction in {seconds:g} s")
    if failures:
        raise failures[0]
