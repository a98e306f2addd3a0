"""The live history's partitions: one for each day, dropped whole when it is too old."""

import logging
from collections.abc import Iterable
from datetime import date, timedelta

import sqlalchemy as sa

from services.days import DAY
from services.store.database import LockTimeoutError, watched_transaction
from services.store.tables import SCHEMA

log = logging.getLogger(__name__)

_PARENTS = ("valuation_history_live", "curve_history_live", "exposure_history_live")
# Room for an interval's later versions of a row, and no compression of a curve's message.
_STORAGE = "fillfactor = 80, toast_tuple_target = 8160"
_DAYS_LOCK = 0x48415A03
_CHILDREN = sa.text(
    "SELECT relname FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = (:parent)::regclass"
)
# A day stays while any partition is still writing to it, or has yet to begin.
_SLOWEST_DATE = sa.text(
    f"SELECT min(date) FROM {SCHEMA}.progress WHERE run_id = 0 "
    "HAVING count(date) FILTER (WHERE lane = 'main') = :partitions"
)


class HistoryDays:
    """Works in short transactions of its own, so that no batch waits behind a change of schema."""

    def __init__(self, connection: sa.Connection, partitions: int, days_kept: int | None) -> None:
        self._connection, self._partitions, self._days_kept = connection, partitions, days_kept
        self._ready: set[date] = set()

    def prepare(self, days: Iterable[date]) -> None:
        wanted = set(days)
        if new := sorted(wanted - self._ready):
            if self._days_kept is not None:
                self._drop_old(self._days_kept, new[0])
            for day in new:  # one takes some twenty locks, and a server has room for a few thousand
                with watched_transaction(self._connection):
                    self._connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_DAYS_LOCK)))
                    for parent in _PARENTS:
                        if day not in self._existing(parent):
                            self._add(parent, day)
            self._ready |= wanted

    def _existing(self, parent: str) -> set[date]:
        names = self._connection.scalars(_CHILDREN, {"parent": f"{SCHEMA}.{parent}"})
        return {date.fromisoformat(name.rpartition("_")[2]) for name in names}

    def _add(self, parent: str, day: date) -> None:
        # Attaching, unlike creating in place, lets readers and writers go on.
        table = f"{SCHEMA}.{parent}_{day:%Y%m%d}"
        self._connection.exec_driver_sql(
            f"CREATE TABLE {table} (LIKE {SCHEMA}.{parent}) WITH ({_STORAGE});"
            f"ALTER TABLE {SCHEMA}.{parent} ATTACH PARTITION {table} "
            f"FOR VALUES FROM ('{day}') TO ('{day + DAY}')"
        )

    def _drop_old(self, days_kept: int, today: date) -> None:
        try:
            with watched_transaction(self._connection, lock_seconds=0.5):
                self._connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_DAYS_LOCK)))
                slowest = self._connection.scalar(_SLOWEST_DATE, {"partitions": self._partitions})
                first_kept = min(today - timedelta(days_kept), slowest or date.min)
                for parent in _PARENTS:
                    for day in sorted(day for day in self._existing(parent) if day < first_kept):
                        self._connection.exec_driver_sql(f"DROP TABLE {SCHEMA}.{parent}_{day:%Y%m%d}")
        except LockTimeoutError:
            log.info("old history is being read, so it stays until the next day")
