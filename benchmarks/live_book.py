"""The benchmark's book on the live pipeline, with a real broker, database and worker processes."""

import os
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Generic, Protocol, TypeVar

import psycopg

from benchmarks.core_book import OPENING, CoreBook
from schemas import Tick
from services.bookings import Change
from services.bus.topics import log_of
from services.bus.writers import Writer
from services.days import DayClock
from services.store.embedded import embedded_postgres
from services.store.outbox import load_changes
from tests.support.databases import fresh_database
from tests.support.kafka_brokers import choose_broker
from tests.support.stack import Stack

START = OPENING

# A notification is delivered only after its transaction has committed.
_ANNOUNCE_COMMITS = """
CREATE FUNCTION announce() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN PERFORM pg_notify('commits', NEW.partition || ' ' || extract(epoch FROM NEW.time)); RETURN NULL; END $$;
CREATE TRIGGER announce AFTER UPDATE ON hazardline_store.progress
FOR EACH ROW WHEN (NEW.time IS NOT NULL) EXECUTE FUNCTION announce()"""


class Market(Protocol):
    def changes(self) -> list[Change]: ...

    def opening(self, moment: datetime) -> Iterable[Tick]: ...

    def credit_tick(self, moment: datetime) -> Tick: ...


M = TypeVar("M", bound=Market)


class LiveBook(Generic[M]):
    """Event time runs with the wall clock from START, so a tick's time says when it was sent."""

    def __init__(self, stack: Stack, writer: Writer, partitions: int, market: M) -> None:
        self.stack, self.writer, self.partitions, self.market = stack, writer, partitions, market
        self.shift = START - datetime.now(UTC)
        self.commits: dict[int, list[tuple[float, float]]] = defaultdict(list)
        """For each partition: the event time that each commit reached, and when it was seen."""

    def now(self) -> datetime:
        return datetime.now(UTC) + self.shift

    def credit_tick(self) -> Tick:
        """One tenor of one name, so that each tick is a curve to fit and ten trades to reprice."""
        return self.market.credit_tick(self.now())

    def send(self, tick: Tick) -> int:
        log = log_of(tick, self.partitions)
        self.writer.send_tick(log, tick)
        return log

    def start_workers(self, count: int) -> None:
        for worker in [self.stack.start(service) for service in ("calibrate", "revalue") * count]:
            worker.wait_until_ready()

    def stop_workers(self) -> None:
        for worker in list(self.stack.workers):
            self.stack.stop(worker)

    def await_commit(self, times: dict[int, float]) -> float:
        """When the last of these partitions had committed its event time."""
        while not all(self.commits[n] and self.commits[n][-1][0] >= at for n, at in times.items()):
            for worker in self.stack.workers:
                worker.check()
            time.sleep(0.02)
        return max(
            next(seen for reached, seen in self.commits[n] if reached >= at) for n, at in times.items()
        )

    def check(self: "LiveBook[CoreBook]") -> None:
        """The stored values must be the core's on the last quotes."""
        rows = self.stack.rows("SELECT mtm FROM current_valuations ORDER BY trade_id")
        self.market.check([row["mtm"] for row in rows])

    def listen(self, connection: psycopg.Connection, done: threading.Event) -> None:
        while not done.is_set():
            for notice in connection.notifies(timeout=0.5):
                partition, reached = notice.payload.split()
                self.commits[int(partition)].append((float(reached), self.now().timestamp()))


@contextmanager
def live_book(market: M, partitions: int = 4, **settings: object) -> Iterator[LiveBook[M]]:
    """The book is loaded and the opening quotes are in Kafka. No worker runs yet."""
    with (
        tempfile.TemporaryDirectory() as folder,
        choose_broker(os.environ, Path(folder, "kafka")) as kafka,
        embedded_postgres(Path(folder)) as postgres,
        fresh_database(postgres) as url,
        Stack(kafka, url, Path(folder), **settings) as stack,
        psycopg.connect(url, autocommit=True) as listener,
    ):
        stack.migrate(partitions)
        listener.execute(_ANNOUNCE_COMMITS)
        listener.execute("LISTEN commits")
        with closing(Writer(stack.cluster)) as writer:
            book, done = LiveBook(stack, writer, partitions, market), threading.Event()
            with stack.database.connect() as connection, connection.begin():
                load_changes(connection, book.market.changes(), DayClock())
            for tick in book.market.opening(book.now()):
                book.send(tick)
            writer.confirm()
            thread = threading.Thread(target=book.listen, args=[listener, done])
            thread.start()
            try:
                yield book
            finally:
                done.set()
                thread.join()
