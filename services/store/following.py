"""What a side lane reads: the market that the main lane has committed, and how far that has come."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

import sqlalchemy as sa

from schemas.summaries import StoredMessage
from schemas.ticks import DEFAULT_CORRELATION, FIT_ALL_MODELS, TRANCHE_KINDS
from schemas.trades import Lane
from services.days import DayClock
from services.store.archive import decode_message
from services.store.database import driver
from services.store.tables import IS_SHARED, LIVE, SCHEMA, bookings, progress

_MAIN = sa.select(progress).where(progress.c.run_id == LIVE, progress.c.lane == Lane.MAIN.value)

# A row's place and its transaction tell whether it has changed, with no need to read its message.
_CHANGED = f"""
WITH main AS (
    SELECT partition, coalesce(closed >= %(today)s, false) AS has_closed
    FROM {SCHEMA}.progress WHERE run_id = {LIVE} AND lane = '{Lane.MAIN}'
), found AS (
    SELECT partition, key, concat_ws(' ', key, %(today)s, c.xmin, c.ctid) AS version, message
    FROM {SCHEMA}.curves c JOIN main USING (partition) WHERE run_id = {LIVE} AND NOT has_closed
    UNION ALL
    SELECT partition, key, concat_ws(' ', key, date), message
    FROM {SCHEMA}.curve_closes JOIN main USING (partition)
    WHERE run_id = {LIVE} AND date = %(today)s AND has_closed
)
SELECT key, version, message FROM found
WHERE CASE WHEN {IS_SHARED} THEN partition = 0 ELSE key IN (SELECT unnest(%(keys)s::text[])) END
    AND version NOT IN (SELECT unnest(%(seen)s::text[]))
ORDER BY {IS_SHARED} DESC, key"""

_HAS_INPUT = sa.text(f"""
SELECT EXISTS (
    SELECT FROM {SCHEMA}.curves WHERE run_id = {LIVE} AND starts_with(key, 'model/') AND message ~ :pattern
)""")

_IS_CONSTITUENT = bookings.c.subject == "constituent"
# Beside its products: the bookings that give a lane work, once some name has an input that fits the pattern.
_OTHER_WORK = {
    Lane.INDICES: (_IS_CONSTITUENT, None),
    Lane.CORRELATION: (_IS_CONSTITUENT, f'"kind":"({"|".join(sorted(TRANCHE_KINDS))})"'),
    Lane.MODELS: (_IS_CONSTITUENT, f'"parameter":"{FIT_ALL_MODELS}"'),
    Lane.CVA: (bookings.c.counterparty.is_not(None), f'"parameter":"{DEFAULT_CORRELATION}'),
}


@dataclass(frozen=True)
class MainLane:
    """Every day before `date`, that of its slowest partition, has closed. `offset` grows with each commit."""

    clock: DayClock
    first_date: date
    date: date
    time: datetime
    offset: int

    @classmethod
    def read(cls, connection: sa.Connection, partitions: int) -> "MainLane | None":
        """None until every partition has begun."""
        rows = connection.execute(_MAIN).all()
        if sum(bool(row.date) for row in rows) < partitions:
            return None
        today = min(row.date for row in rows)
        return cls(
            DayClock(rows[0].zone, rows[0].cutoff),
            min(row.first_date for row in rows),
            today,
            max(row.time for row in rows if row.date == today),
            sum(row.curve_offset for row in rows),
        )


class Follower:
    """Of a partition that has closed the day asked for, it gives that close."""

    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self._seen: dict[str, str] = {}

    def news(self, keys: Collection[str], today: date) -> list[StoredMessage]:
        """The messages under `keys`, and the rates and defaults, that have changed since the last call."""
        asked = {"keys": list(keys), "today": today, "seen": list(self._seen.values())}
        rows = driver(self._connection).execute(_CHANGED, asked).fetchall()
        self._seen |= {key: version for key, version, _ in rows}
        return [message for *_, text in rows if (message := decode_message(text)).date <= today]


def first_date_needed(connection: sa.Connection, lane: Lane) -> date | None:
    """When a side lane's first trade, portfolio or netting set took effect. None if it has nothing to do."""
    earliest = sa.select(sa.func.min(bookings.c.effective_date)).where(bookings.c.run_id == LIVE)
    traded = connection.scalar(earliest.where(bookings.c.product != "cds", bookings.c.lane == lane.value))
    condition, pattern = _OTHER_WORK.get(lane, (sa.false(), None))
    if not traded and pattern and not connection.scalar(_HAS_INPUT, {"pattern": pattern}):
        return None
    return min(filter(None, (traded, connection.scalar(earliest.where(condition)))), default=None)
