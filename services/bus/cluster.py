"""Reaching a Kafka cluster: its address and credentials, its clients, and Hazardline's topics on it."""

import os
import re
import traceback
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer
from kafka.errors import KafkaError, TopicAlreadyExistsError

from services.bus.credentials import security_options
from services.bus.topics import Topics
from services.errors import UnavailableError, UsageError

_CLIENT = {"bootstrap_timeout_ms": 5000, "reconnect_backoff_max_ms": 2000}

# The broker's own time stamps say when a record arrived, whatever its producer's clock says.
_STAMPED = {"message.timestamp.type": "LogAppendTime"}
# Twice the largest model inputs of one name. Kafka's own limit is a megabyte.
_LARGEST_MESSAGE = 8_000_000
_CURVE_TOPIC = {
    **_STAMPED,
    "cleanup.policy": "compact",
    "segment.ms": "600000",
    "min.cleanable.dirty.ratio": "0.1",
    "max.message.bytes": str(_LARGEST_MESSAGE),
}

# By a word of the client's error, which seldom says what to do.
_HINTS = {
    "bootstrap": "check the address, and any TLS and SASL settings",
    "invalidsessiontimeout": "--session-timeout is below the broker's group.min.session.timeout.ms",
    "messagesizetoolarge": f"the compacted topics need a max.message.bytes of {_LARGEST_MESSAGE}",
}


class Layout(NamedTuple):
    """An id changes if its topics are made again, or gain partitions."""

    partitions: int
    ticks_id: str
    curves_id: str


@dataclass(frozen=True)
class Cluster:
    servers: str
    topics: Topics
    security: Mapping[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def at(cls, servers: str | None, prefix: str) -> "Cluster":
        """Credentials come from the environment only, since flags show in the list of processes."""
        if not servers:
            raise UsageError("no Kafka broker is set: give --kafka HOST:PORT, or set HAZARDLINE_KAFKA")
        if not re.fullmatch(r"([\w.\-\[\]:%]+:\d{1,5}|[\w.\-]+)(,\s*[\w.\-\[\]:%]+)*", servers):
            raise UsageError("the Kafka address is not valid: expected HOST:PORT, or several with commas")
        if not re.fullmatch(r"[A-Za-z0-9._-]{1,200}", prefix):
            raise UsageError(f"the topic prefix is {prefix!r}: expected letters, digits, '.', '_' and '-'")
        return cls(servers.replace(" ", ""), Topics(prefix), security_options(os.environ))

    @contextmanager
    def reaching(self) -> Iterator[None]:
        """Any failure of a client inside the block becomes an `UnavailableError`."""
        try:
            yield
        except Exception as error:
            if not _is_the_clients(error):
                raise
            cause = str(error) if isinstance(error, KafkaError) else repr(error)
            hint = "".join(f" ({text})" for word, text in _HINTS.items() if word in cause.lower())
            raise UnavailableError(f"Kafka at {self.servers}: {cause}{hint}") from None

    def consumer(self, **options: Any) -> KafkaConsumer:
        # No deserializer: after one raises, kafka-python 3.0.13 spins in the next poll for ever.
        defaults = {
            "isolation_level": "read_committed",
            "enable_auto_commit": False,
            "auto_offset_reset": "earliest",
            "allow_auto_create_topics": False,
            "max_poll_records": 20_000,
            # Conflation needs all that waits. The default of 1 MB is under two thousand curves.
            "max_partition_fetch_bytes": 8 << 20,
            "fetch_max_bytes": 16 << 20,
            "fetch_max_wait_ms": 100,
            "metrics_enabled": False,
        }
        return KafkaConsumer(**self._options() | defaults | options)

    def producer(self, **options: Any) -> KafkaProducer:
        defaults = {
            "compression_type": "lz4",
            "batch_size": 1 << 18,
            "max_request_size": _LARGEST_MESSAGE,
            "allow_auto_create_topics": False,
            "metrics_enabled": False,
        }
        return KafkaProducer(**self._options() | defaults | options)

    @contextmanager
    def admin(self) -> Iterator[KafkaAdminClient]:
        with self.reaching(), closing(KafkaAdminClient(**self._options())) as admin:
            yield admin

    def create_topics(self, partitions: int, replication: int | None = None) -> Layout:
        """Those that exist are left as they are."""
        topics = self.topics
        with self.admin() as admin:
            existing = _described(admin, topics)
            partitions = len(existing[topics.ticks]["partitions"]) if topics.ticks in existing else partitions
            for name, count, configs in (
                (topics.ticks, partitions, _STAMPED),
                (topics.market, 1, _STAMPED),
                (topics.curves, partitions, _CURVE_TOPIC),
                (topics.rejects, partitions, _STAMPED),
                (topics.breaches, 1, {}),
                (topics.correlations, 1, _CURVE_TOPIC),
            ):
                spec = {"num_partitions": count, "replication_factor": replication or -1, "configs": configs}
                try:
                    if name not in existing:
                        admin.create_topics({name: spec}, wait_for_metadata=True)
                except TopicAlreadyExistsError:
                    admin.wait_for_topics([name])
        return self.layout()

    def layout(self) -> Layout:
        topics = self.topics
        with self.admin() as admin:
            found = _described(admin, topics)
        if missing := [name for name in topics.names if name not in found]:
            raise UnavailableError(f"Kafka has no topic {missing[0]}: run `hazardline migrate`")
        counts = {name: len(topic["partitions"]) for name, topic in found.items()}
        if (
            counts[topics.market] != 1
            or not counts[topics.ticks] == counts[topics.curves] == counts[topics.rejects]
        ):
            raise UsageError(
                f"{topics.market} needs one partition, and ticks, curves and rejects equal numbers: "
                f"found {counts}"
            )

        def identity(*names: str) -> str:
            return " ".join(f"{found[name].get('topic_id')}/{counts[name]}" for name in names)

        ticks_id, curves_id = identity(topics.ticks, topics.market), identity(topics.curves, topics.rejects)
        return Layout(counts[topics.ticks], ticks_id, curves_id)

    def _options(self) -> dict[str, Any]:
        return {"bootstrap_servers": self.servers.split(","), **_CLIENT, **self.security}


def _is_the_clients(error: Exception) -> bool:
    """While a broker comes and goes, kafka-python also lets plain exceptions out."""
    *_, (innermost, _) = traceback.walk_tb(error.__traceback__)
    return isinstance(error, KafkaError) or innermost.f_globals.get("__name__", "").startswith("kafka.")


def _described(admin: KafkaAdminClient, topics: Topics) -> dict[str, Any]:
    present = sorted(set(admin.list_topics()) & set(topics.names))
    return (
        {topic["name"]: topic for topic in admin.describe_topics(present) if topic["partitions"]}
        if present
        else {}
    )
