"""The worker of a side lane. docs/stream.md gives its commit order.

It reads no record from Kafka, whose group only shares the partitions out. It stores no market of its own
either, so after a fault it has little to restore but its date.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial

import sqlalchemy as sa

from schemas import Close, Progress
from schemas.curves import Day
from schemas.summaries import Correlations, ModelFits
from schemas.trades import Lane
from services.bookings import Booking
from services.bus.cluster import Layout
from services.bus.readers import GroupReader
from services.bus.topics import route
from services.bus.writers import Writer
from services.days import DAY
from services.lanes import slot
from services.results import Update
from services.revaluation.engine import Revaluer
from services.revaluation.service import RevaluationService
from services.revaluation.watchlist import Watchlist
from services.store import outbox, positions, runs
from services.store.archive import StoredCloses
from services.store.database import watched_transaction
from services.store.following import Follower, MainLane, first_date_needed
from services.store.history_days import HistoryDays
from services.store.positions import Position
from services.store.tables import LIVE
from services.store.writer import ResultWriter

_POLL_S = 0.05
_HEARTBEAT_S = 1.0
_COMMIT_AFTER_S = 2.0


@contextmanager
def connect(service: RevaluationService, lane: Lane) -> Iterator["_Worker"]:
    with (
        service.joined(f"revalue.{lane}", [service.cluster.topics.curves]) as joined,
        closing(Writer(service.cluster)) as publisher,
    ):
        yield _Worker(service, lane, publisher, *joined)


@dataclass
class _Share:
    """The lane's trades, portfolios and counterparties in one partition, and the names that they need."""

    position: Position
    engine: Revaluer
    follower: Follower
    watchlist: Watchlist
    is_rebooked: bool = True
    caught_up_at: datetime | None = None

    def book(self, bookings: Iterable[Booking]) -> None:
        for booking in self.engine.book(bookings):
            self.is_rebooked = True
            self.watchlist.add(booking.terms)

    def is_behind(self, main: MainLane) -> bool:
        return self.is_rebooked or self.position.curve_offset != main.offset

    def today(self, start: date) -> date:
        return self.position.closed + DAY if self.position.closed else self.position.mark.date or start

    def advance(self, main: MainLane, today: date, sealed: date | None) -> Iterator[Update]:
        """A pass on the market as it stands or, on a day that the main lane has left, on that day's close."""
        day = Day(main.clock.start_of(today), main.clock.zone, main.clock.cutoff, main.first_date)
        mark: Close | Progress = Progress(date=today, time=main.time, day=day)
        if today < main.date:
            mark = Close(date=today, time=main.clock.end_of(today), day=day)
        is_valued = today > (sealed or date.min)  # the closes of a sealed day are another log's
        news = self.watchlist.news(lambda keys: self.follower.news(keys, today)) if is_valued else []
        self.position.advance(mark, main.offset if today == main.date else 0)
        self.is_rebooked = False
        return self.engine.consume([*news, mark])


class _Worker:
    def __init__(
        self,
        service: RevaluationService,
        lane: Lane,
        publisher: Writer,
        layout: Layout,
        owner: str,
        reader: GroupReader,
        connection: sa.Connection,
    ) -> None:
        self._lane, self._publisher, self._count = lane, publisher, layout.partitions
        self._topics, self._monitor, rules = service.cluster.topics, service.monitor, service.rules
        self._owner, self._reader, self._connection = owner, reader, connection
        with watched_transaction(connection):
            self._sealed = runs.prepare_live_run(connection, layout.curves_id, rules.max_quote_age)
            self._writer = ResultWriter(connection, LIVE, rules.history_interval, lane)
        self._history = HistoryDays(connection, self._count, None)
        self._shares: dict[int, _Share] = {}
        self._last_booking, self._noted_at, self._is_busy, self._is_new = 0, 0.0, False, True

    def step(self) -> None:
        self._reader.poll(0 if self._is_busy else _POLL_S)
        if (owned := self._reader.new_assignment()) is not None:
            self._take_over(owned)
        if not self._shares:
            return
        # The bookings come second. A load and a close exclude each other, so none of a closed day is missed.
        with self._connection.begin():
            began = self._connection.execute(sa.select(sa.func.now())).scalar_one()
            main = MainLane.read(self._connection, self._count)
            self._read_bookings()
            days = self._days_due(main) if main else {}
        self._is_busy = bool(days)
        if main:
            done = self._commit(main, days) if days else []
            for number, share in self._shares.items():
                if number not in days or (number in done and days[number] == main.date):
                    share.caught_up_at = began
            self._note_caught_up()

    def _note_caught_up(self) -> None:
        moments = [share.caught_up_at for share in self._shares.values()]
        if time.monotonic() - self._noted_at > _HEARTBEAT_S and all(moments):
            with self._connection.begin():
                positions.fence(self._connection, self._owner, len(self._shares))
                positions.note_caught_up(self._connection, self._owner, min(filter(None, moments)))
            self._noted_at = time.monotonic()

    def _take_over(self, owned: list[int]) -> None:
        self._monitor.starts_afresh()
        for partition in owned:
            self._reader.hold((self._topics.curves, partition), True)
        slots = {slot(self._lane, partition, self._count): partition for partition in owned}
        claimed = positions.claim(self._connection, self._owner, list(slots), self._lane)
        self._shares, self._last_booking, self._is_new = {}, 0, True
        with self._connection.begin():
            for number, position in claimed.items():
                archive, owns = StoredCloses(self._connection, LIVE), partial(self._lies_in, slots[number])
                engine = Revaluer(self._sealed, archive.message, self._lane, owns)
                list(engine.consume(positions.saved_market(self._connection, number)))
                self._shares[number] = _Share(
                    position, engine, Follower(self._connection), Watchlist(self._lane, owns)
                )
        self._monitor.holds(owned, self._lane)

    def _lies_in(self, partition: int, name: str) -> bool:
        return route(name) % self._count == partition

    def _read_bookings(self) -> None:
        if ids := range(self._last_booking + 1, outbox.last_booking_id(self._connection) + 1):
            self._last_booking = ids[-1]
            bookings = outbox.bookings_of_lane(self._connection, self._lane, ids)
            for share in self._shares.values():
                share.book(bookings)

    def _days_due(self, main: MainLane) -> dict[int, date]:
        """A lane that begins late goes back for the closes of its trades."""
        start = main.date
        if not all(share.position.mark.date for share in self._shares.values()):
            needed = first_date_needed(self._connection, self._lane) or main.date
            start = min(max(needed, main.first_date), main.date)
        return {number: share.today(start) for number, share in self._shares.items() if share.is_behind(main)}

    def _commit(self, main: MainLane, days: dict[int, date]) -> list[int]:
        """The values are found before any lock is taken, so that a long pass holds back no vacuum.

        Returns the shares that it reached. They go to the back, so that a slow pass starves none.
        """
        self._history.prepare(days.values())
        deadline = time.monotonic() + _COMMIT_AFTER_S
        updates: list[tuple[int, Update]] = []
        done: dict[int, Position] = {}
        with self._connection.begin():
            for number, day in days.items():
                share = self._shares[number] = self._shares.pop(number)
                updates += ((number, update) for update in share.advance(main, day, self._sealed))
                done[number] = share.position
                self._monitor.beat()
                # The first commit retires what ended while no worker was there, which needs every share.
                if time.monotonic() > deadline and not self._is_new:
                    break
            positions.fence(self._connection, self._owner, len(self._shares))
            positions.save(self._connection, LIVE, done)
            if self._is_new:
                ended = outbox.retire_ended(self._connection, self._owner)
                updates = [(number, update.having_lost(ended, number)) for number, update in updates]
            self._writer.write(updates)
            self._publish(update for _, update in updates)
        self._is_new = False
        self._monitor.results.inc(sum(len(b.booking_ids) for _, update in updates for b in update.valuations))
        self._monitor.committed(None)
        return list(done)

    def _publish(self, updates: Iterable[Update]) -> None:
        """Before the commit, so that each is sent at least once. Only the latest of a key matters."""
        for message in (curve for update in updates for curve in update.curves):
            if isinstance(message, Correlations | ModelFits):
                self._publisher.send((self._topics.correlations, 0), message.key, message)
        self._publisher.confirm()
