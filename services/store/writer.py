"""Writing one run's results. The caller owns the transaction."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from datetime import timedelta

import msgspec
import numpy as np
import sqlalchemy as sa

from schemas import Rejection
from schemas.trades import Lane
from services.days import MICROSECOND, microseconds
from services.results import Status, Update
from services.store import exposures, result_rows, statements
from services.store.binary_rows import Rows
from services.store.database import driver
from services.store.record_types import RecordType
from services.store.statements import CURVES, SUMS, VALUATIONS, Results
from services.store.tables import LIVE, MANY_ROWS

Batch = Sequence[tuple[int, Update]]

_WRITE = {results: results.into_both(results.rows) for results in (CURVES, VALUATIONS, SUMS)}


class ResultWriter:
    def __init__(
        self, connection: sa.Connection, run_id: int, history_interval: timedelta, lane: Lane | None = None
    ) -> None:
        """It sums the trades of one `lane`, or else all."""
        self._lanes = [each.value for each in Lane if lane in (None, each)]
        self._run_id, self._interval = run_id, max(history_interval, MICROSECOND)
        self._cursor = cursor = driver(connection).cursor()
        self._records = {each: RecordType(cursor, each.singular, each.sent) for each in _WRITE}
        self._cash_flows = RecordType(cursor, "cash_flow", statements.CASH_FLOW_TYPES)

    def write(self, updates: Iterable[tuple[int, Update]]) -> None:
        """Apply each partition's updates in order. Those of different partitions share their statements."""
        batch: dict[int, Update] = {}
        for partition, update in updates:
            if partition in batch:
                self._write_batch(list(batch.items()))
                batch.clear()
            batch[partition] = update
            if update.closed_at:  # the next update may be computed from this close
                self._write_batch(list(batch.items()))
                batch.clear()
        self._write_batch(list(batch.items()))

    def reject(self, rejections: Sequence[Rejection], places: Sequence[str] = ()) -> None:
        """One whose place in a log has been written before is left out."""
        if rejections:
            columns = {
                name: [getattr(r, name) for r in rejections] for name in ("source", "reason", "record")
            }
            self._execute(statements.WRITE_REJECTIONS, place=list(places), **columns)

    def _write_batch(self, batch: Batch) -> None:
        if retired := [booking_id for _, update in batch for booking_id in update.retired]:
            self._execute(statements.RETIRE, ids=retired)
        for _, update in batch:
            if update.restated:
                self._execute(statements.FORGET_CASH_FLOWS, ids=update.restated, since=update.day.first_date)
        self._store(CURVES, [self._stamped(rows) for each in batch for rows in result_rows.curve_rows(*each)])
        self._write_valuations(batch)
        if sum(len(update.restated) for _, update in batch) >= MANY_ROWS:
            self._execute(statements.ANALYSE)
        flows = [result_rows.cash_flow_rows(flows) for _, update in batch for flows in update.cash_flows]
        for records in self._cash_flows.arrays(rows.having(run_id=self._run_id) for rows in flows):
            self._execute(statements.WRITE_CASH_FLOWS, rows=records)
        self._write_sums(batch)
        for partition, update in batch:
            if update.closed_at:
                self._write_close(partition, update)

    def _write_valuations(self, batch: Batch) -> None:
        sound, failures = [], []
        for partition, update in batch:
            for block in update.valuations:
                rows = self._stamped(result_rows.valuation_rows(partition, update.date, block))
                failed = block.having(Status.FAILED)
                sound.append(rows.where(~failed))
                failures.append(rows.where(failed))
        self._store(VALUATIONS, sound)
        for records in self._records[VALUATIONS].arrays(failures):
            self._execute(statements.WRITE_FAILURES, rows=records)

    def _write_sums(self, batch: Batch) -> None:
        is_live, summed = self._run_id == LIVE, []
        for partition, update in batch:
            latest = microseconds(exposures.latest_time(update, is_live=is_live))
            for sums in update.sums:
                rows = self._stamped(result_rows.sum_rows(partition, update, sums, latest))
                summed.append(rows.where(~sums.unknown))
        self._store(SUMS, summed)
        if changed := [row for each in batch for row in exposures.changed_names(*each, is_live=is_live)]:
            self._execute(exposures.RESTATE, changed=msgspec.json.encode(changed).decode(), lanes=self._lanes)

    def _write_close(self, partition: int, update: Update) -> None:
        labels, levels = "\n".join(update.levels), np.array(list(update.levels.values()), "<f8").tobytes()
        close: dict[str, object] = {"partition": partition, "date": update.date, "time": update.closed_at}
        close["borrowed"] = msgspec.json.encode(update.borrowed).decode()
        for statement in statements.WRITE_CLOSE:
            self._execute(statement, labels=labels, levels=levels, **close)

    def _stamped(self, rows: Rows) -> Rows:
        times = rows.columns["time"]
        return rows.having(run_id=self._run_id, slot=times - times % (self._interval // MICROSECOND))

    def _store(self, results: Results, blocks: list[Rows]) -> None:
        """As the current rows, and in history."""
        # In a pipeline, the server stores one array while the next is encoded.
        is_large = sum(map(len, blocks)) >= MANY_ROWS
        with self._cursor.connection.pipeline() if is_large else nullcontext():
            for records in self._records[results].arrays(blocks):
                self._send(_WRITE[results], rows=records)

    def _execute(self, statement: str, **parameters: object) -> None:
        """A statement that may read what has been stored."""
        self._send(statement, **parameters)

    def _send(self, statement: str, **parameters: object) -> None:
        self._cursor.execute(statement, {"run": self._run_id, "interval": self._interval} | parameters)
