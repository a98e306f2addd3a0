"""Reading from Kafka: as a member of a group, or from chosen partitions."""

import logging
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from datetime import timedelta
from itertools import groupby
from operator import itemgetter
from typing import Any

from kafka import ConsumerRebalanceListener, KafkaConsumer, TopicPartition
from kafka.coordinator.assignors.abstract import ConsumerProtocolAssignment
from kafka.coordinator.assignors.range import RangePartitionAssignor
from kafka.errors import OffsetOutOfRangeError

from services.bus.cluster import Cluster
from services.bus.topics import LogRecord
from services.bus.workarounds import fetch_on_demand, let_joins_finish, pass_empty_markers
from services.days import EPOCH
from services.errors import UnavailableError

log = logging.getLogger(__name__)

Place = tuple[str, int]
_STALL_SECONDS = 120
_MILLISECOND = timedelta(milliseconds=1)
# Left to reset an offset that is out of range, the client would skip or repeat records without a word.
_NO_RESET = {"auto_offset_reset": "none"}


class Reader:
    """A consumer that hands over plain bytes."""

    def __init__(self, consumer: KafkaConsumer) -> None:
        fetch_on_demand(consumer)
        pass_empty_markers(consumer)
        self._consumer = consumer
        self._expected: dict[Place, int] = {}

    @classmethod
    def of(cls, cluster: Cluster, **options: Any) -> "Reader":
        return cls(cluster.consumer(**_NO_RESET | options))

    def assign(self, offsets: Mapping[Place, int]) -> None:
        self._consumer.assign([TopicPartition(*place) for place in offsets])
        self.seek(offsets)

    def seek(self, offsets: Mapping[Place, int]) -> None:
        for place, offset in offsets.items():
            self._consumer.seek(TopicPartition(*place), offset)
            self._expected[place] = offset

    def poll(self, seconds: float) -> dict[Place, list[LogRecord]]:
        polled = self._fetch(seconds)
        for place, records in polled.items():
            if records[0].offset < self._expected.get(place, 0):
                raise UnavailableError(f"{place[0]} has gone back to offset {records[0].offset}")
            self._expected[place] = records[-1].offset + 1
        return polled

    def _fetch(self, seconds: float) -> dict[Place, list[LogRecord]]:
        try:
            polled = self._consumer.poll(timeout_ms=1000 * seconds)
        except OffsetOutOfRangeError as error:
            self._skip_expired(error.args[0])
            return {}
        return {tuple(place): list(map(_log_record, records)) for place, records in polled.items()}

    def _skip_expired(self, offsets: Mapping[Place, int]) -> None:
        for place, first in self.first_offsets(offsets).items():
            if first <= offsets[place]:
                raise UnavailableError(loss(place, f"ends before {offsets[place]}"))
            log.error("%s partition %d: %d records expired unread", *place, first - offsets[place])
            self.seek({place: first})

    def hold(self, place: Place, held: bool) -> None:
        """Stop fetching a partition whose records cannot be used yet, or fetch it again."""
        partition = TopicPartition(*place)
        if held != (partition in self._consumer.paused()):
            (self._consumer.pause if held else self._consumer.resume)(partition)

    def first_offsets(self, places: Iterable[Place]) -> dict[Place, int]:
        return _by_topic(self._consumer.beginning_offsets, places)

    def end_offsets(self, places: Iterable[Place]) -> dict[Place, int]:
        return _by_topic(self._consumer.end_offsets, places)

    def lag(self, place: Place) -> int:
        """Offsets not yet fetched, as of the last fetch."""
        end, position = self._consumer.highwater(TopicPartition(*place)), self.position(place)
        return 0 if end is None or position is None else int(max(end - position, 0))

    def position(self, place: Place) -> int | None:
        """The next offset to fetch. It is past the marker that ends a transaction."""
        position: int | None = self._consumer.position(TopicPartition(*place), timeout_ms=0)
        return position

    def read(self, place: Place, start: int, end: int) -> Iterator[LogRecord]:
        """The committed records from `start` to `end`. It waits for any open transaction among them."""
        if start < end:
            self.assign({place: start})
        position, moved_at = start, time.monotonic()
        while position < end:
            yield from (record for record in self.poll(0.02).get(place, ()) if record.offset < end)
            reached = self._consumer.position(TopicPartition(*place), timeout_ms=1000) or position
            if reached > position:
                position, moved_at = reached, time.monotonic()
            elif time.monotonic() - moved_at > _STALL_SECONDS:
                raise UnavailableError(f"Kafka gives nothing past offset {position} of {place[0]}")

    def close(self) -> None:
        self._consumer.close(autocommit=False, timeout_ms=3000)


class GroupReader(Reader):
    """A member of a group. It gets the same partition numbers of each topic.

    Every member that has any also gets the one partition of the `shared` topic, so one poll waits for both.
    One that goes without a poll for its `longest_pass` is taken to be stuck, and leaves the group.
    """

    def __init__(
        self,
        cluster: Cluster,
        service: str,
        topics: Sequence[str],
        session_timeout: timedelta,
        shared: str | None = None,
        longest_pass: timedelta = timedelta(minutes=5),
    ) -> None:
        timeout_ms = session_timeout // _MILLISECOND
        consumer = cluster.consumer(
            group_id=cluster.topics.group(service),
            session_timeout_ms=timeout_ms,
            heartbeat_interval_ms=min(timeout_ms // 4, 1000),
            partition_assignment_strategy=[_Assignor(shared)],
            max_poll_interval_ms=longest_pass // _MILLISECOND,
            **_NO_RESET,
        )
        super().__init__(consumer)
        let_joins_finish(consumer)
        self._listener = _Listener(consumer)
        self._topic, self._timeout_ms, self._heard_at = topics[0], timeout_ms, time.monotonic()
        consumer.subscribe([*topics, shared] if shared else list(topics), listener=self._listener)
        # Metadata that came after the first join would force a second, and a second load of the state.
        consumer.topics()

    def _fetch(self, seconds: float) -> dict[Place, list[LogRecord]]:
        """To a consumer, a lost broker looks like a quiet market. So after a silence, ask it something."""
        polled = super()._fetch(seconds)
        if self._listener.changed:
            self._expected.clear()
        if polled:
            self._heard_at = time.monotonic()
        elif time.monotonic() - self._heard_at > self._timeout_ms / 1000:
            self._consumer.end_offsets([TopicPartition(self._topic, 0)], timeout_ms=self._timeout_ms)
            self._heard_at = time.monotonic()
        return polled

    def new_assignment(self) -> list[int] | None:
        """The partitions held, if the group has been rebalanced since the last call."""
        changed, self._listener.changed = self._listener.changed, False
        if not changed:
            return None
        return sorted(number for topic, number in self._consumer.assignment() if topic == self._topic)

    @property
    def membership(self) -> Any:
        """The group's generation, by which the broker knows a member that has been replaced."""
        return self._consumer.group_metadata()


def true_offsets(cluster: Cluster, places: Collection[Place]) -> tuple[dict[Place, int], dict[Place, int]]:
    """The first offsets and the ends, which lie past any transaction that is open."""
    with closing(Reader.of(cluster, isolation_level="read_uncommitted")) as probe:
        return probe.first_offsets(places), probe.end_offsets(places)


def loss(place: Place, sign: str) -> str:
    return f"Kafka has lost records: {place[0]} partition {place[1]} {sign}"


def _log_record(record: Any) -> LogRecord:
    arrived = EPOCH + record.timestamp * _MILLISECOND
    return LogRecord(record.topic, record.partition, record.offset, arrived, record.key, record.value)


def _by_topic(ask: Callable[..., dict[Place, int]], places: Iterable[Place]) -> dict[Place, int]:
    """Asked about a topic that it knows and one that it does not, kafka-python 3.0.13 raises KeyError."""
    offsets: dict[Place, int] = {}
    for _, group in groupby(sorted(places), key=itemgetter(0)):
        offsets |= ask([TopicPartition(*place) for place in group], timeout_ms=30_000)
    return offsets


class _Assignor(RangePartitionAssignor):  # type: ignore[misc]
    """Kafka leaves the sharing out to a member of the group, and lets several have one partition."""

    def __init__(self, shared: str | None) -> None:
        self._shared = shared

    def assign(self, cluster: Any, members: Any) -> dict[str, ConsumerProtocolAssignment]:
        return {
            member: self._with_shared(share) for member, share in super().assign(cluster, members).items()
        }

    def _with_shared(self, share: ConsumerProtocolAssignment) -> ConsumerProtocolAssignment:
        own = [
            (topic, numbers)
            for topic, numbers in share.assigned_partitions
            if numbers and topic != self._shared
        ]
        shared = [(self._shared, [0])] if own and self._shared else []
        return ConsumerProtocolAssignment(self.version, own + shared, b"")


class _Listener(ConsumerRebalanceListener):  # type: ignore[misc]
    """Runs on the client's network thread, where most calls are refused, so it does little but take note."""

    def __init__(self, consumer: KafkaConsumer) -> None:
        self._consumer = consumer
        self.changed = False

    def on_partitions_revoked(self, revoked: object) -> None:
        self.changed = True

    def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        self.changed = True
        if assigned:  # each needs some position until the worker has loaded its own
            self._consumer.seek_to_beginning(*assigned)
