"""Writing a replay, whose history only grows and whose current rows nobody sees before a commit.

A row of a new interval can be in nobody's way, so it is appended with COPY. The current tables are brought up
to date from history only before a commit, or a statement that reads them. All this is sent from a second
thread, so that PostgreSQL stores one pass while the next is computed.
"""

import os
import socket
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

import numpy as np
import sqlalchemy as sa

from pricing.dates.tenor import from_day_number
from services.days import microseconds
from services.store.binary_rows import Layout, Rows
from services.store.statements import CASH_OF_SUMS, CURVES, SUMS, VALUATIONS, Results
from services.store.writer import Batch, ResultWriter

_ROWS_AT_ONCE = 2000
_MOST_JOBS = 6
_FAR_FUTURE = 1 << 62
_LAYOUTS = {each: Layout({**each.types, **each.sent}) for each in (CURVES, VALUATIONS, SUMS)}
# The sender needs the interpreter for a moment whenever its socket has room, and by default waits 5 ms.
_SWITCH_INTERVAL_S = 0.0002


class ReplayWriter(ResultWriter):
    """`write` is called inside `sending`."""

    def __init__(self, connection: sa.Connection, run_id: int, history_interval: timedelta) -> None:
        super().__init__(connection, run_id, history_interval)
        _widen_local_socket(self._cursor.connection.fileno())
        self.catching_up = 0.0
        """The seconds that the current tables took, the last time that they were behind."""
        self._reached = _FAR_FUTURE
        self._cash: dict[tuple[Any, ...], float] | None = None
        self._unsent: dict[Results, list[Rows]] = defaultdict(list)
        self._behind: dict[tuple[Results, int], set[tuple[Any, ...]]] = defaultdict(set)
        self._sender: ThreadPoolExecutor | None = None
        self._jobs: list[Future[None]] = []

    @contextmanager
    def sending(self) -> Iterator[None]:
        """At its end all is written. After an error, too, the connection is free."""
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        self._sender = sender = ThreadPoolExecutor(1)
        try:
            yield
            self.catch_up()
        except BaseException:
            sender.shutdown(wait=False, cancel_futures=True)
            while any(job.running() for job in self._jobs):
                self._cursor.connection.cancel_safe()  # it may be waiting for a lock
                time.sleep(0.01)
            raise
        finally:
            sender.shutdown()
            sys.setswitchinterval(usual)

    def wait(self) -> None:
        """Until the connection is free."""
        self._await_jobs(0)

    def catch_up(self) -> None:
        for results in list(self._unsent):
            self._append(results)
        self.wait()
        began = time.monotonic()
        for (results, day), keys in self._behind.items():
            if keys:
                columns = dict(zip(results.key, map(list, zip(*keys, strict=True)), strict=True))
                self._send(results.catch_up(), date=from_day_number(day), **columns)
        if any(self._behind.values()):
            self.catching_up = time.monotonic() - began
        self._behind.clear()

    def _write_batch(self, batch: Batch) -> None:
        """No row is later than its update. So the first one also bounds those from before an interruption."""
        super()._write_batch(batch)
        for _, update in batch:
            self._reached = microseconds(max(update.time, update.booked))
            if update.paying:
                self._cash = None

    def _execute(self, statement: str, **parameters: object) -> None:
        self.catch_up()
        self._send(statement, **parameters)

    def _store(self, results: Results, blocks: list[Rows]) -> None:
        for rows in filter(len, blocks):
            is_new, of_the_day = rows.columns["slot"] > self._reached, (results, rows.columns["date"])
            if old := rows.where(~is_new):
                # Such a row is written as in the live run, over a current row that has to be up to date.
                if not self._behind[of_the_day].isdisjoint(old.tuples(results.key)):
                    self.catch_up()
                self._later(super()._store, results, [old])
            if new := rows.where(is_new):
                self._behind[of_the_day].update(new.tuples(results.key))
                self._unsent[results].append(self._with_cash(new) if results is SUMS else new)
        if sum(map(len, self._unsent[results])) >= _ROWS_AT_ONCE:
            self._append(results)

    def _with_cash(self, sums: Rows) -> Rows:
        if self._cash is None:
            self.wait()
            self._send(CASH_OF_SUMS)
            self._cash = {row[:-1]: row[-1] for row in self._cursor.fetchall()}
        return sums.having(cash=np.array([self._cash.get(key, 0.0) for key in sums.tuples(SUMS.key)]))

    def _append(self, results: Results) -> None:
        """Encoded here, so that the server never waits for that."""
        if blocks := self._unsent.pop(results, None):
            layout = _LAYOUTS[results]
            statement = f"COPY {results.history} ({', '.join(layout.names)}) FROM STDIN (FORMAT binary)"
            self._later(self._copy, statement, list(layout.for_copy(blocks)))

    def _copy(self, statement: str, pieces: list[bytes | memoryview]) -> None:
        with self._cursor.copy(statement) as copy:
            for piece in pieces:
                copy.write(piece)

    def _later(self, job: Callable[..., None], *arguments: object) -> None:
        assert self._sender, "rows are written inside `sending`"
        self._await_jobs(_MOST_JOBS)
        self._jobs.append(self._sender.submit(job, *arguments))

    def _await_jobs(self, left: int) -> None:
        while len(self._jobs) > left:
            self._jobs[0].result()
            del self._jobs[0]


def _widen_local_socket(descriptor: int) -> None:
    """So that the server has rows to read while the sender waits its turn. TCP widens its own buffer."""
    with socket.socket(fileno=os.dup(descriptor)) as same, suppress(OSError):
        if same.family == socket.AF_UNIX:
            same.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 22)
