"""Replaying ticks into the database under a run's name."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import sqlalchemy as sa

from schemas import Rejection, Tick
from services.bookings import Booking
from services.replay.pipeline import Pipeline
from services.results import Update
from services.settings import MarketRules, StorageRules
from services.store import outbox, positions, runs
from services.store.database import Database
from services.store.writer import ResultWriter

# Short transactions let PostgreSQL reuse the space of superseded current values.
_COMMIT_EVERY_S = 0.05


class Replay:
    """A run that is being written. Others can read it as it goes."""

    def __init__(
        self, connection: sa.Connection, run_id: int, pipeline: Pipeline, writer: ResultWriter
    ) -> None:
        self.connection, self.pipeline = connection, pipeline
        self._run_id, self._writer = run_id, writer

    def play(self, ticks: Iterable[Tick]) -> None:
        self._write(self.pipeline.run(ticks))

    def finish(self, rejections: Sequence[Rejection] = (), *, close: bool = True) -> None:
        self._write(self.pipeline.finish(close=close))
        with self.connection.begin():
            self._writer.reject(rejections)
            runs.finish_run(self.connection, self._run_id)

    def _write(self, updates: Iterator[Update]) -> None:
        more = True
        while more:
            with self.connection.begin():
                more, due = False, time.monotonic() + _COMMIT_EVERY_S
                for update in updates:
                    self._writer.write([(0, update)])
                    if more := time.monotonic() > due:
                        break
                positions.save(
                    self.connection, self._run_id, {0: positions.Position(mark=self.pipeline.progress)}
                )


@contextmanager
def start_replay(
    database: Database,
    name: str,
    bookings: Sequence[Booking],
    market: MarketRules,
    storage: StorageRules,
    *,
    replace: bool = False,
) -> Iterator[Replay]:
    with database.connect() as connection:
        with connection.begin():
            run_id = runs.start_run(connection, name, storage.max_quote_age, replace)
            outbox.append(connection, run_id, bookings)
            writer = ResultWriter(connection, run_id, storage.history_interval)
        yield Replay(connection, run_id, Pipeline(market, bookings, storage.history_interval), writer)
