"""The main lane's worker. docs/stream.md gives its commit order, and the recovery after each step."""

import logging
import time
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import date, timedelta

import msgspec
import sqlalchemy as sa

from schemas import Close, Progress, Rejection
from schemas.curves import CurveMessage
from schemas.summaries import StoredMessage
from schemas.trades import Lane
from services.bookings import Booking
from services.bus.cluster import Cluster, Layout
from services.bus.continuity import Reached, ReusedOffsetsError, check_continuity, newest_of
from services.bus.readers import GroupReader, Place
from services.bus.topics import LogRecord, route
from services.ingest.records import rejection
from services.operations.breach_watch import BreachWatch
from services.operations.monitor import Monitor
from services.operations.side_workers import SideWorkers
from services.results import Update
from services.revaluation.engine import Revaluer
from services.revaluation.partition import Partition
from services.settings import StorageRules
from services.store import outbox, positions, runs
from services.store.archive import StoredCloses
from services.store.database import Database, watched_transaction
from services.store.history_days import HistoryDays
from services.store.tables import LIVE
from services.store.writer import ResultWriter

log = logging.getLogger(__name__)

_POLL_S = 0.05
_BOOKINGS_EVERY_S = 0.1

_Messages = dict[int, Sequence[CurveMessage | StoredMessage]]


@dataclass(frozen=True)
class RevaluationService:
    cluster: Cluster
    database: Database
    rules: StorageRules
    session_timeout: timedelta
    monitor: Monitor

    @contextmanager
    def connect(self, side_workers: SideWorkers | None = None) -> Iterator["_Worker"]:
        topics = self.cluster.topics
        with (
            self.joined("revalue", [topics.curves, topics.rejects]) as (layout, owner, reader, connection),
            closing(BreachWatch(self.cluster, connection, owner)) as watch,
        ):
            yield _Worker(self, layout, owner, reader, connection, watch, side_workers)

    @contextmanager
    def joined(
        self, group: str, topics: list[str]
    ) -> Iterator[tuple[Layout, str, GroupReader, sa.Connection]]:
        """A member of a group, and a connection under its name."""
        self.database.check_revision()
        # A side lane's first pass values all that it has, by simulation too.
        timeout, longest_pass = self.session_timeout, timedelta(minutes=5 if group == "revalue" else 60)
        layout, owner = self.cluster.layout(), f"hazardline revalue {uuid.uuid4().hex}"
        with (
            self.database.connect(owner) as connection,
            self.cluster.reaching(),
            closing(GroupReader(self.cluster, group, topics, timeout, None, longest_pass)) as reader,
        ):
            yield layout, owner, reader, connection


class _Worker:
    def __init__(
        self,
        service: RevaluationService,
        layout: Layout,
        owner: str,
        reader: GroupReader,
        connection: sa.Connection,
        watch: BreachWatch,
        side_workers: SideWorkers | None,
    ) -> None:
        self._cluster, self._watch, self._side_workers = service.cluster, watch, side_workers
        self._topics, self._monitor, rules = service.cluster.topics, service.monitor, service.rules
        self._count, self._log_id = layout.partitions, layout.curves_id
        self._owner, self._reader, self._connection = owner, reader, connection
        with watched_transaction(connection):
            self._sealed = runs.prepare_live_run(connection, self._log_id, rules.max_quote_age)
            self._writer = ResultWriter(connection, LIVE, rules.history_interval, Lane.MAIN)
        if self._sealed:
            log.info(
                "the days up to %s were closed from other topics, and are not valued again", self._sealed
            )
        self._history = HistoryDays(connection, self._count, rules.history_days)
        self._partitions: dict[int, Partition] = {}
        self._last_booking, self._bookings_read_at = 0, 0.0

    def step(self) -> None:
        polled = self._reader.poll(_POLL_S)
        if (owned := self._reader.new_assignment()) is not None:
            self._take_over(owned)
            return
        messages: _Messages = {}
        rejected: list[LogRecord] = []
        for (topic, number), records in polled.items():
            self._monitor.records.inc(len(records))
            position = self._partitions[number].position
            position.newest = newest_of(position.newest, (record.timestamp for record in records))
            if topic == self._topics.rejects:
                # Past any marker, or its expiry would pass for that of an unread record.
                position.reject_offset = self._reader.position((topic, number)) or records[-1].offset + 1
                rejected += records
            elif whole := self._partitions[number].whole_batches(records):
                messages[number] = whole
        if self._partitions and (messages or rejected or self._bookings_are_due):
            self._commit(messages, rejected)
        if self._side_workers:
            self._side_workers.step(self._connection)
        if 0 in self._partitions:
            self._watch.step(len(self._partitions))
        for number, partition in self._partitions.items():
            place = self._topics.curves, number
            self._monitor.lag.labels(*place).set(len(partition.tail) + self._reader.lag(place))

    def _take_over(self, owned: list[int]) -> None:
        """Start from what is committed, and value every trade. Records polled before this are read again."""
        self._monitor.starts_afresh()
        self._watch.close()
        claimed = positions.claim(self._connection, self._owner, owned)
        offsets = self._checked_offsets(claimed)
        self._partitions = {
            number: Partition(position, self._engine()) for number, position in claimed.items()
        }
        saved: _Messages = {}
        with self._connection.begin():
            self._last_booking = outbox.last_booking_id(self._connection)
            for number, position in claimed.items():
                today = position.mark.date or date.min
                ids = range(self._last_booking + 1)
                bookings = outbox.bookings_for(self._connection, [number], self._count, ids, today)
                self._partitions[number].engine.book(bookings)
                saved[number] = [*positions.saved_market(self._connection, number), position.mark]
        if owned:
            self._commit(saved, [], taking_over=True)
        self._reader.seek(offsets)
        self._monitor.holds(owned)

    def _checked_offsets(self, claimed: dict[int, positions.Position]) -> dict[Place, int]:
        reached = {}
        for number, position in claimed.items():
            reached[self._topics.curves, number] = Reached(position.curve_offset, position.newest)
            reached[self._topics.rejects, number] = Reached(position.reject_offset, position.newest)
        try:
            check_continuity(self._cluster, reached.items())
        except ReusedOffsetsError:
            # Compaction will remove the records that show it.
            with watched_transaction(self._connection):
                runs.disown_log(self._connection)
            raise
        return {place: each.offset for place, each in reached.items()}

    def _engine(self) -> Revaluer:
        archive = StoredCloses(self._connection, LIVE)
        return Revaluer(self._sealed, archive.message, Lane.MAIN)

    def _commit(self, messages: _Messages, rejected: list[LogRecord], taking_over: bool = False) -> None:
        marks = [m for batch in messages.values() for m in batch if isinstance(m, Progress | Close)]
        closes_a_day = any(isinstance(mark, Close) for mark in marks)
        self._history.prepare(mark.date for mark in marks if mark.date)
        with self._connection.begin():
            positions.fence(self._connection, self._owner, len(self._partitions))
            if closes_a_day:
                outbox.hold_off_loads(self._connection)
            rebooked = self._read_bookings() if closes_a_day or self._bookings_are_due else set()
            # Second, since a new engine that hears of a booking and of its end at once retires nothing.
            ended = outbox.retire_ended(self._connection, self._owner) if taking_over else set()
            self._writer.write(self._updates(messages, rebooked, ended))
            places = [f"{self._log_id} {record.partition} {record.offset}" for record in rejected]
            self._writer.reject(list(map(_decode_rejection, rejected)), places)
            moved = {*messages, *(record.partition for record in rejected)}
            positions.save(self._connection, LIVE, {n: self._partitions[n].position for n in sorted(moved)})
        self._monitor.rejects.inc(len(rejected))
        for mark in marks:
            self._monitor.committed(mark.arrived if isinstance(mark, Progress) else None)

    @property
    def _bookings_are_due(self) -> bool:
        return time.monotonic() - self._bookings_read_at > _BOOKINGS_EVERY_S

    def _read_bookings(self) -> set[int]:
        """Hand new bookings to their partitions, and return those that got any."""
        self._bookings_read_at = time.monotonic()
        ids = range(self._last_booking + 1, outbox.last_booking_id(self._connection) + 1)
        if not ids:
            return set()
        self._last_booking = ids[-1]
        bookings = outbox.bookings_for(self._connection, list(self._partitions), self._count, ids)
        shares = {number: [b for b in bookings if self._concerns(b, number)] for number in self._partitions}
        for number, share in shares.items():
            self._partitions[number].engine.book(share)
        return {number for number, share in shares.items() if share}

    def _concerns(self, booking: Booking, number: int) -> bool:
        return booking.name is None or route(booking.name) % self._count == number

    def _updates(
        self, messages: _Messages, rebooked: set[int], ended: set[tuple[int, str]]
    ) -> Iterable[tuple[int, Update]]:
        for number, partition in self._partitions.items():
            batch = messages.get(number)
            if batch or number in rebooked:
                for update in partition.engine.consume(batch) if batch else partition.engine.refresh():
                    self._count_results(update)
                    yield number, update.having_lost(ended, number)

    def _count_results(self, update: Update) -> None:
        self._monitor.beat()
        self._monitor.results.inc(sum(len(block.booking_ids) for block in update.valuations))
        self._monitor.note_curves(update.curves)


def _decode_rejection(record: LogRecord) -> Rejection:
    try:
        read = msgspec.json.decode(record.value or b"", type=Rejection)
        return rejection(read.source, read.reason, read.record)
    except (msgspec.MsgspecError, UnicodeDecodeError) as error:
        return rejection(
            record.source, f"not a rejection: {error}", (record.value or b"").decode(errors="replace")
        )
