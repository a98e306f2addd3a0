"""The least that a pipeline over two topics and PostgreSQL can do, as the reference for tick to commit.

`forward` copies each tick to a second topic, and `store` upserts each polled batch in one statement.
Neither decodes a tick, joins a group, keeps an offset or opens a Kafka transaction.
"""

import argparse
import random
import subprocess
import sys
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import msgspec
import numpy as np
import psycopg
from kafka import TopicPartition

from schemas import Tick
from services.bus.cluster import Cluster
from services.bus.topics import Topics, log_of
from services.bus.workarounds import fetch_on_demand
from services.bus.writers import Writer

_PATIENCE_S = 120

# A notification is delivered only after its transaction has committed.
_UPSERT = """
WITH stored AS (
    INSERT INTO relayed SELECT * FROM unnest(%b::bytea[], %b::bytea[])
    ON CONFLICT (key) DO UPDATE SET tick = excluded.tick
) SELECT pg_notify('relayed', %s)"""


def forward(cluster: Cluster) -> None:
    producer = cluster.producer(acks=1, enable_idempotence=False, compression_type=None)
    for batch in _batches(cluster, cluster.topics.ticks):
        for place, records in batch.items():
            for record in records:
                producer.send(cluster.topics.curves, record.value, record.key, partition=place.partition)
        producer.flush()


def store(cluster: Cluster, database_url: str) -> None:
    connection = psycopg.connect(database_url, autocommit=True, prepare_threshold=0)
    for batch in _batches(cluster, cluster.topics.curves):
        latest = {record.key: record.value for records in batch.values() for record in records}
        reached = [(place.partition, records[-1].offset) for place, records in batch.items()]
        connection.execute(
            _UPSERT, [list(latest), list(latest.values()), msgspec.json.encode(reached).decode()]
        )


def _batches(cluster: Cluster, topic: str) -> Iterator[dict]:
    consumer = cluster.consumer(isolation_level="read_uncommitted", check_crcs=False)
    fetch_on_demand(consumer)
    consumer.assign([TopicPartition(topic, number) for number in consumer.partitions_for_topic(topic)])
    while True:
        if batch := consumer.poll(timeout_ms=1000):
            yield batch


class _Relay:
    """The sender's side. A partition's nth tick has offset n in both topics."""

    def __init__(self, writer: Writer, partitions: int, processes: list[subprocess.Popen]) -> None:
        self._writer, self._partitions, self._processes = writer, partitions, processes
        self._sent: dict[int, list[float]] = defaultdict(list)
        self._commits: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self.latest: dict[bytes, Tick] = {}

    def delays_at(self, make_tick: Callable[[], Tick], rate: int, seconds: float) -> np.ndarray:
        earlier = {partition: len(times) for partition, times in self._sent.items()}
        start, count = time.monotonic(), 0
        while (elapsed := time.monotonic() - start) < seconds:
            if count > rate * elapsed:
                time.sleep(max(count / rate - elapsed, 0.001))
                continue
            self._send(make_tick)
            count += 1
        self._writer.confirm()
        return np.concatenate([self._delays(n)[earlier.get(n, 0) :] for n in self._sent])

    def listen(self, connection: psycopg.Connection, done: threading.Event) -> None:
        while not done.is_set():
            for notice in connection.notifies(timeout=0.5):
                seen = time.monotonic()
                for partition, offset in msgspec.json.decode(notice.payload):
                    self._commits[partition].append((offset, seen))

    def _send(self, make_tick: Callable[[], Tick]) -> None:
        now, tick = time.monotonic(), make_tick()
        partition = log_of(tick, self._partitions)
        self._writer.send_tick(partition, tick)
        self._sent[partition].append(now)
        self.latest[tick.name.encode()] = tick

    def _delays(self, partition: int) -> np.ndarray:
        times, commits = self._sent[partition], self._commits[partition]
        while not commits or commits[-1][0] < len(times) - 1:
            assert all(process.poll() is None for process in self._processes), "a relay process has ended"
            assert time.monotonic() < times[-1] + _PATIENCE_S, "the relay has stalled"
            time.sleep(0.02)
        reached, seen = np.array(commits).T
        return seen[np.searchsorted(reached, np.arange(len(times)))] - times


def relay_delays(
    kafka: str,
    database_url: str,
    rate: int,
    seconds: float,
    warm_up_seconds: float = 5,
    names: int = 1000,
    partitions: int = 4,
) -> np.ndarray:
    """Each tick's seconds from send to commit. The topics and the table are its own, and go afterwards."""
    make_tick = _credit_ticks(names)
    with (
        _topics(kafka, partitions) as cluster,
        _table(database_url) as connection,
        _processes(cluster, database_url) as processes,
        closing(Writer(cluster)) as writer,
    ):
        relay = _Relay(writer, partitions, processes)
        with _listening(relay, database_url):
            relay.delays_at(make_tick, 1, 0.1)  # one tick, whose commit shows that both processes are up
            relay.delays_at(make_tick, rate, warm_up_seconds)
            delays = relay.delays_at(make_tick, rate, seconds)
        stored = dict(connection.execute("SELECT key, tick FROM relayed").fetchall())
    assert stored == {key: msgspec.json.encode(tick) for key, tick in relay.latest.items()}
    return delays


def _credit_ticks(names: int) -> Callable[[], Tick]:
    from services.simulation import Simulation  # the relay's own processes have no need of the numeric core

    simulation, choose = Simulation(names), random.Random(1).choice
    return lambda: simulation.quote(datetime.now(UTC), choose(simulation.names), choose(("3Y", "5Y", "7Y")))


@contextmanager
def _topics(kafka: str, partitions: int) -> Iterator[Cluster]:
    cluster = Cluster(kafka, Topics(f"relay-{uuid.uuid4().hex[:12]}"))
    cluster.create_topics(partitions)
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
