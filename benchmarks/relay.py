"""The least that a pipeline over two topics and PostgreSQL can do, as the reference for tick to commit.

`forward` copies each tick to a second topic, and `store` upserts each polled batch in one statement.
Neither decodes a tick, joins a group, keeps an offset or opens a Kafka transaction.
It has one partition, on which it is quickest.
"""

import argparse
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import msgspec
import numpy as np
import psycopg
from kafka import TopicPartition

from benchmarks.pacing import paced
from schemas import Tick
from services.bus.cluster import Cluster
from services.bus.topics import Topics
from services.bus.workarounds import fetch_on_demand
from services.bus.writers import Writer

_PATIENCE_S, _WARM_UP_S = 120, 3

# A notification is delivered only after its transaction has committed.
_UPSERT = """
WITH stored AS (
    INSERT INTO relayed SELECT * FROM unnest(%b::bytea[], %b::bytea[])
    ON CONFLICT (key) DO UPDATE SET tick = excluded.tick
) SELECT pg_notify('relayed', %s)"""


def forward(cluster: Cluster) -> None:
    producer = cluster.producer(acks=1, enable_idempotence=False, compression_type=None)
    for records in _batches(cluster, cluster.topics.ticks):
        for record in records:
            producer.send(cluster.topics.curves, record.value, record.key, partition=0)
        producer.flush()


def store(cluster: Cluster, database_url: str) -> None:
    connection = psycopg.connect(database_url, autocommit=True, prepare_threshold=0)
    for records in _batches(cluster, cluster.topics.curves):
        latest = {record.key: record.value for record in records}
        connection.execute(_UPSERT, [list(latest), list(latest.values()), str(records[-1].offset)])


def _batches(cluster: Cluster, topic: str) -> Iterator[list]:
    consumer = cluster.consumer(isolation_level="read_uncommitted", check_crcs=False)
    fetch_on_demand(consumer)
    consumer.assign([TopicPartition(topic, 0)])
    while True:
        yield from consumer.poll(timeout_ms=1000).values()


class _Relay:
    """The sender's side. The nth tick has offset n in both topics."""

    def __init__(self, writer: Writer, processes: list[subprocess.Popen]) -> None:
        self._writer, self._processes = writer, processes
        self._sent: list[float] = []
        self._commits: list[tuple[int, float]] = []
        self.latest: dict[bytes, Tick] = {}

    def delays_at(self, make_tick: Callable[[], Tick], rate: int, seconds: float) -> np.ndarray:
        earlier = len(self._sent)
        for _ in paced(rate, seconds):
            self._sent.append(time.monotonic())
            self._writer.send_tick(0, tick := make_tick())
            self.latest[tick.name.encode()] = tick
        self._writer.confirm()
        return self._delays()[earlier:]

    def listen(self, connection: psycopg.Connection, done: threading.Event) -> None:
        while not done.is_set():
            for notice in connection.notifies(timeout=0.5):
                self._commits.append((int(notice.payload), time.monotonic()))

    def _delays(self) -> np.ndarray:
        times, commits = self._sent, self._commits
        while not commits or commits[-1][0] < len(times) - 1:
            assert all(process.poll() is None for process in self._processes), "a relay process has ended"
            assert time.monotonic() < times[-1] + _PATIENCE_S, "the relay has stalled"
            time.sleep(0.02)
        reached, seen = np.array(commits).T
        return seen[np.searchsorted(reached, np.arange(len(times)))] - times


def relay_delays(
    kafka: str, database_url: str, make_tick: Callable[[], Tick], rate: int, seconds: float
) -> np.ndarray:
    """Each tick's seconds from send to commit. The topics and the table are its own, and go afterwards."""
    with (
        _topics(kafka) as cluster,
        _table(database_url) as connection,
        _processes(cluster, database_url) as processes,
        closing(Writer(cluster)) as writer,
    ):
        relay = _Relay(writer, processes)
        with _listening(relay, database_url):
            relay.delays_at(make_tick, 1, 0.1)  # one tick, whose commit shows that both processes are up
            relay.delays_at(make_tick, rate, _WARM_UP_S)
            delays = relay.delays_at(make_tick, rate, seconds)
        stored = dict(connection.execute("SELECT key, tick FROM relayed").fetchall())
    assert stored == {key: msgspec.json.encode(tick) for key, tick in relay.latest.items()}
    return delays


@contextmanager
def _topics(kafka: str) -> Iterator[Cluster]:
    cluster = Cluster(kafka, Topics(f"relay-{uuid.uuid4().hex[:12]}"))
    cluster.create_topics(1)
    try:
        yield cluster
    finally:
        with cluster.admin() as admin:
            admin.delete_topics(list(cluster.topics.names))


@contextmanager
def _table(database_url: str) -> Iterator[psycopg.Connection]:
    with psycopg.connect(database_url, autocommit=True) as connection:
        connection.execute("CREATE TABLE relayed (key bytea PRIMARY KEY, tick bytea) WITH (fillfactor = 50)")
        try:
            yield connection
        finally:
            connection.execute("DROP TABLE relayed")


@contextmanager
def _processes(cluster: Cluster, database_url: str) -> Iterator[list[subprocess.Popen]]:
    with ExitStack() as stack:
        processes = []
        for stage in ("forward", "store"):
            arguments = [stage, cluster.servers, cluster.topics.prefix, database_url]
            command = [sys.executable, "-m", "benchmarks.relay", *arguments]
            processes.append(stack.enter_context(subprocess.Popen(command, cwd=Path(__file__).parents[1])))
            stack.callback(processes[-1].kill)
        yield processes


@contextmanager
def _listening(relay: _Relay, database_url: str) -> Iterator[None]:
    with psycopg.connect(database_url, autocommit=True) as connection:
        connection.execute("LISTEN relayed")
        done = threading.Event()
        thread = threading.Thread(target=relay.listen, args=[connection, done])
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage", choices=("forward", "store"))
    parser.add_argument("kafka", help="the broker, as HOST:PORT")
    parser.add_argument("prefix", help="of the topics: ticks go from .ticks to .curves")
    parser.add_argument("database_url", help="where `store` has its table")
    options = parser.parse_args()
    cluster = Cluster(options.kafka, Topics(options.prefix))
    if options.stage == "forward":
        forward(cluster)
    else:
        store(cluster, options.database_url)


if __name__ == "__main__":
    main()
