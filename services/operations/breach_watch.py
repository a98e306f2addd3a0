"""Limits on the live run: checked as results commit, and each breach published once."""

import time
from contextlib import closing

import msgspec
import sqlalchemy as sa

from schemas import Breach
from services.bus.cluster import Cluster
from services.bus.readers import Reader
from services.bus.writers import TransactionalWriter
from services.risk.breaches import has_limits, record_breaches
from services.store import positions
from services.store.tables import LIVE, limit_breaches

_CHECK_EVERY_S = 0.5
_REST_FOR_EACH_SECOND = 10
_MOST_AT_ONCE = 500

_BEGAN, _CLEARED = "began", "cleared"


class BreachWatch:
    """Run by the worker that holds partition 0, on what all workers have committed.

    A breach is stored, then published, then marked as published. A worker that dies between the last two
    leaves it unmarked, so each publisher first fences off the one before and reads what that one last sent.
    """

    def __init__(self, cluster: Cluster, connection: sa.Connection, owner: str) -> None:
        self._cluster, self._connection, self._owner = cluster, connection, owner
        self._writer: TransactionalWriter | None = None
        self._sent: set[Breach] = set()
        self._due = 0.0

    def step(self, partitions_held: int) -> None:
        if (began := time.monotonic()) < self._due:
            return
        with self._connection.begin():
            if is_watched := has_limits(self._connection, LIVE):
                positions.fence(self._connection, self._owner, partitions_held)
                record_breaches(self._connection, "live")
        rest = max(_CHECK_EVERY_S, _REST_FOR_EACH_SECOND * (time.monotonic() - began))
        if is_watched:
            self._publish()
        self._due = time.monotonic() + rest

    def close(self) -> None:
        if self._writer:
            self._writer.close()
            self._writer = None

    def _publish(self) -> None:
        table = limit_breaches
        state = sa.case((table.c.cleared.is_(None), _BEGAN), else_=_CLEARED)
        unsent = sa.select(table).where(table.c.run_id == LIVE, table.c.published.is_distinct_from(state))
        with self._connection.begin():
            rows = self._connection.execute(unsent.order_by(table.c.id).limit(_MOST_AT_ONCE)).all()
        if not rows:
            return
        writer = self._writer or self._take_over()
        with writer.transaction():
            for row in rows:
                fields = row._asdict() | {"breach_id": row.id}
                for cleared in [None] * (row.published is None) + [row.cleared] * bool(row.cleared):
                    breach = msgspec.convert(fields | {"cleared": cleared}, Breach)
                    if breach not in self._sent:
                        writer.send((self._cluster.topics.breaches, 0), breach.limit_id, breach)
        with self._connection.begin():
            for published in (_BEGAN, _CLEARED):
                ids = [row.id for row in rows if bool(row.cleared) == (published == _CLEARED)]
                self._connection.execute(
                    sa.update(table).where(table.c.id.in_(ids)).values(published=published)
                )

    def _take_over(self) -> TransactionalWriter:
        self._writer = TransactionalWriter(self._cluster, name=self._cluster.topics.breaches)
        place = self._cluster.topics.breaches, 0
        with (
            closing(Reader.of(self._cluster)) as reader,
            closing(Reader.of(self._cluster, isolation_level="read_uncommitted")) as eager,
        ):
            end = eager.end_offsets([place])[place]
            # Room for the last batch, and for several aborted ones after it.
            start = max(reader.first_offsets([place])[place], end - 20 * _MOST_AT_ONCE)
            self._sent = {
                breach for record in reader.read(place, start, end) if (breach := _decoded(record.value))
            }
        return self._writer


def _decoded(value: bytes | None) -> Breach | None:
    try:
        return msgspec.json.decode(value or b"", type=Breach)
    except (msgspec.MsgspecError, UnicodeDecodeError):
        return None
