"""How far each partition has come, and which worker may move it on."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

import msgspec
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from schemas import Close, Progress
from schemas.curves import Day
from schemas.summaries import StoredMessage
from schemas.trades import Lane
from services.errors import UnavailableError
from services.store.archive import decode_message
from services.store.database import LockTimeoutError, driver, watched_transaction
from services.store.tables import LIVE, SCHEMA, curves, progress

log = logging.getLogger(__name__)

_FENCE = (
    f"SELECT count(*) FROM (SELECT FROM {SCHEMA}.progress WHERE run_id = 0 AND owner = %s FOR UPDATE) mine"
)
_SAVE = f"""
INSERT INTO {SCHEMA}.progress AS p (run_id, partition, curve_offset, reject_offset, date, closed, time,
    opened, zone, cutoff, first_date, booked, newest, committed_at)
VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, now())
ON CONFLICT (run_id, partition) DO UPDATE SET
    curve_offset = excluded.curve_offset, reject_offset = excluded.reject_offset,
    date = excluded.date, closed = excluded.closed, time = excluded.time, opened = excluded.opened,
    zone = excluded.zone, cutoff = excluded.cutoff, first_date = excluded.first_date,
    booked = excluded.booked, newest = excluded.newest,
    committed_at = CASE WHEN p.curve_offset = excluded.curve_offset THEN p.committed_at ELSE now() END"""

_END_OLD_OWNERS = sa.text(f"""
SELECT pg_terminate_backend(a.pid) FROM pg_stat_activity a
WHERE a.datname = current_database() AND a.usename = current_user AND a.xact_start IS NOT NULL
    AND a.application_name IN (
        SELECT owner FROM {SCHEMA}.progress WHERE run_id = 0 AND partition = ANY(:owned))""")


@dataclass
class Position:
    """The next offsets to read, and the last `Progress` or `Close` before them.

    `newest` is the latest Kafka timestamp that has been read.
    A replay has taken the bookings up to the time `booked`.
    A side lane's `curve_offset` is the sum of the main lane's, as far as it has followed them.
    """

    curve_offset: int = 0
    reject_offset: int = 0
    mark: Progress | Close = field(default_factory=Progress)
    closed: date | None = None
    booked: datetime | None = None
    newest: datetime | None = None

    def advance(self, mark: Progress | Close, offset: int) -> None:
        self.mark, self.curve_offset = mark, offset
        if isinstance(mark, Close):
            self.closed = mark.date


def claim(
    connection: sa.Connection, owner: str, owned: list[int], lane: Lane = Lane.MAIN
) -> dict[int, Position]:
    """Become the partitions' only writer. `owner` is also this connection's application name.

    A worker that froze inside a transaction would hold its rows for ever, so it is disconnected.
    """
    with watched_transaction(connection):
        connection.execute(sa.update(progress).where(progress.c.owner == owner).values(owner=None))
    if not owned:
        return {}
    start = {"run_id": LIVE, "curve_offset": 0, "reject_offset": 0, "owner": owner, "lane": lane.value}
    start["caught_up_at"] = datetime.now(UTC)
    fresh = [start | {"partition": number} for number in owned]
    take = (
        insert(progress)
        .values(fresh)
        .on_conflict_do_update(index_elements=["run_id", "partition"], set_={"owner": owner})
    )
    for _ in range(5):
        with suppress(LockTimeoutError), watched_transaction(connection, lock_seconds=2):
            return {row.partition: _position(row) for row in connection.execute(take.returning(*progress.c))}
        with connection.begin():
            log.warning("disconnecting the worker that still holds partitions %s", owned)
            connection.execute(_END_OLD_OWNERS, {"owned": owned})
    raise UnavailableError(f"another connection holds the offsets of partitions {owned}")


def fence(connection: sa.Connection, owner: str, count: int) -> None:
    """Lock this worker's rows for the transaction, or refuse if it has lost any of them."""
    if driver(connection).execute(_FENCE, [owner]).fetchone() != (count,):
        raise UnavailableError("this worker has been replaced, or the results have been emptied")


def save(connection: sa.Connection, run_id: int, positions: Mapping[int, Position]) -> None:
    rows = []
    for partition, position in positions.items():
        mark = position.mark
        day = msgspec.structs.astuple(mark.day) if mark.day else (None,) * 4
        offsets = position.curve_offset, position.reject_offset
        times = position.booked, position.newest
        rows.append((run_id, partition, *offsets, mark.date, position.closed, mark.time, *day, *times))
    driver(connection).cursor().executemany(_SAVE, rows)


def note_caught_up(connection: sa.Connection, owner: str, moment: datetime) -> None:
    """A side lane's results cover all that the main lane had committed by then."""
    connection.execute(sa.update(progress).where(progress.c.owner == owner).values(caught_up_at=moment))


def saved_market(connection: sa.Connection, partition: int) -> list[StoredMessage]:
    """The latest curves before the partition's offset. The two commit together, so they always agree."""
    query = sa.select(curves.c.message).where(curves.c.run_id == LIVE, curves.c.partition == partition)
    return list(map(decode_message, connection.scalars(query)))


def _position(row: sa.Row[tuple[object, ...]]) -> Position:
    day = Day(row.opened, row.zone, row.cutoff, row.first_date) if row.date else None
    mark = Progress(date=row.date, time=row.time, day=day)
    return Position(row.curve_offset, row.reject_offset, mark, row.closed, newest=row.newest)
