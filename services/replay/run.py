"""Replaying ticks into the database under a run's name."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import islice
from typing import Any

import sqlalchemy as sa

from schemas import Rejection, Tick
from schemas.summaries import StoredMessage
from services.bookings import Booking, Subject
from services.days import EPOCH
from services.errors import UsageError
from services.replay.pipeline import Pipeline
from services.replay.plan import Plan
from services.results import Update
from services.risk.breaches import record_breaches
from services.store import outbox, positions, runs
from services.store.archive import StoredCloses
from services.store.replay_writer import ReplayWriter

log = logging.getLogger(__name__)

# Short transactions let PostgreSQL reuse the space of superseded current values.
_COMMIT_EVERY_S = 0.05
_WORK_FOR_EACH_CATCHING_UP = 30
_REJECTIONS_AT_ONCE = 5000


class Pace:
    """Holds event time to a multiple of real time, counted from the first moment that it is asked about."""

    def __init__(self, speed: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._speed, self._clock = speed, clock
        self._began: tuple[datetime, float] | None = None

    def seconds_until(self, moment: datetime) -> float:
        event_time, real_time = self._began = self._began or (moment, self._clock())
        return max(real_time + (moment - event_time).total_seconds() / self._speed - self._clock(), 0.0)


class Replay:
    """A run that is being written. Others can read it as it goes, and `on_commit` is told when."""

    def __init__(
        self, connection: sa.Connection, run: runs.Run, pipeline: Pipeline, writer: ReplayWriter
    ) -> None:
        self.pipeline = pipeline
        self.pace: Pace | None = None
        self.on_commit: Callable[[], None] = lambda: None
        self._connection, self._run, self._writer = connection, run, writer
        self._has_limits = any(booking.subject is Subject.LIMIT for booking in pipeline.waiting)

    def play(self, ticks: Iterable[Tick]) -> None:
        self._write(self.pipeline.run(ticks))

    def finish(self, until: datetime, *, close: bool = True) -> None:
        self._write(self.pipeline.finish(until, close=close))
        with self._connection.begin():
            runs.finish_run(self._connection, self._run.id)

    def _write(self, updates: Iterator[Update]) -> None:
        """Results commit with the count of their passes, from which an interrupted run goes on."""
        update = next(updates, None)
        while update:
            while wait := self._wait():
                time.sleep(min(wait, 60))
            with self._connection.begin():
                update = self._write_some(update, updates)
            self.on_commit()

    def _write_some(self, first: Update, rest: Iterator[Update]) -> Update | None:
        """Returns the first update that is left."""
        update: Update | None = first
        due = time.monotonic() + max(_COMMIT_EVERY_S, _WORK_FOR_EACH_CATCHING_UP * self._writer.catching_up)
        with self._writer.sending():
            while update:
                self._writer.write([(0, update)])
                closed = update.date if update.closed_at else None
                position = positions.Position(
                    self.pipeline.passes, 0, self.pipeline.progress, closed, update.booked
                )
                if self._has_limits:
                    self._writer.catch_up()
                    positions.save(self._connection, self._run.id, {0: position})
                    record_breaches(self._connection, self._run.name)
                update = next(rest, None)
                if time.monotonic() > due or self._wait():
                    break
        positions.save(self._connection, self._run.id, {0: position})
        return update

    def _wait(self) -> float:
        return self.pace.seconds_until(self.pipeline.moment) if self.pace else 0.0


class Claim:
    """The sole right to a run's name, for as long as the connection lasts."""

    def __init__(self, connection: sa.Connection, name: str, *, replace: bool = False) -> None:
        self._connection, self._name = connection, name
        with connection.begin():
            self._old = runs.claim_run(connection, name)
        if self._old and self._old.finished and not replace:
            raise UsageError(f"the run {name!r} exists: choose another name, or give --replace")
        self._interrupted = self._old if self._old and self._old.passes and not replace else None

    def ends(self, name: str) -> Any:
        """Where an input that grows had ended, when the interrupted run read it."""
        return self._interrupted.origin.ends(name) if self._interrupted else None

    def start(
        self,
        plan: Plan,
        bookings: Sequence[Booking],
        inputs: Iterable[dict[str, Any]] = (),
        rejections: Iterable[Rejection] = (),
    ) -> Replay:
        """Go on with an interrupted run of the same origin, or begin a new one."""
        connection, origin, interval = self._connection, plan.origin(inputs), plan.storage.history_interval
        with connection.begin():
            run = self._resumed(origin) or self._begun(origin, plan, bookings)
            writer, rest = ReplayWriter(connection, run.id, interval), iter(rejections)
            while not run.passes and (batch := list(islice(rest, _REJECTIONS_AT_ONCE))):
                writer.reject(batch)
        closes = StoredCloses(connection, run.id)

        def archive(day: date, key: str) -> StoredMessage | None:
            writer.wait()
            return closes.message(day, key)

        pipeline = Pipeline(plan.market, bookings, interval, plan.start or EPOCH, run.passes, archive)
        return Replay(connection, run, pipeline, writer)

    def _resumed(self, origin: runs.Origin) -> runs.Run | None:
        if run := self._interrupted:
            if differences := run.origin.differences(origin):
                raise UsageError(
                    f"the run {run.name!r} was interrupted, and this command differs from its own "
                    f"({'; '.join(differences)}): repeat that one to go on, or give --replace"
                )
            log.info("going on with the interrupted run %r", run.name)
        return run

    def _begun(self, origin: runs.Origin, plan: Plan, bookings: Sequence[Booking]) -> runs.Run:
        if self._old:
            runs.delete_run(self._connection, self._old)
        run = runs.add_run(self._connection, self._name, origin, plan.storage.max_quote_age)
        outbox.append(self._connection, run.id, bookings)
        return run
