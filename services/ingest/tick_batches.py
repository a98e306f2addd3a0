"""The ordinary ticks of a batch, checked by column.

Nothing is rejected here. The first row of each form takes the plain path, and a later one is accepted if
its time, name and value pass too. Any other row is left for the plain path to accept or to reject.
"""

from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas import TickKind
from services.days import DayClock
from services.errors import RecordError, UsageError
from services.ingest.codes import distinct_of, first_rows
from services.ingest.formats.batches import Batch, Coded
from services.ingest.formats.reading import Row
from services.ingest.records import read_text
from services.ingest.sorting import Records
from services.ingest.tick_store import ENTRY, TickStore
from services.ingest.ticks import FREELY_NAMED, check_day, checked_tick, value_range
from services.ingest.times import days_of

Mask = NDArray[np.bool_]

_VARYING = ("time", "date", "log_time", "name", "value")
# A roll has no value, and a parameter's range depends on its model.
_ONE_BY_ONE = (TickKind.ROLL, TickKind.MODEL_PARAMETER)
_NO_NAME = -1


class _Known(NamedTuple):
    """What holds for rows with the same cells as one that passed. By default, no value is in range.

    Unless the form is freely named, a row's name must be `written` alike too, and it stands for `name`.
    """

    form: int = 0
    low: float = np.inf
    high: float = -np.inf
    written: int = _NO_NAME
    name: int = 0


class BatchChecker:
    """For the batches of one table, whose cells all read alike."""

    def __init__(self, store: TickStore, clock: DayClock, last_date: date) -> None:
        self._store, self._clock, self._last_date = store, clock, last_date
        self._label = cache(self._read_label)
        self._known: dict[tuple[str, ...], _Known] = {}

    def entries(self, batch: Batch) -> tuple[Records, Mask]:
        """An entry for each row, which lacks only its `number`, and whether that entry holds."""
        entries = np.zeros(len(batch), ENTRY)
        entries["value"] = batch.numbers("value") + 0.0
        is_sound = self._fill_times(entries, batch) & np.isfinite(entries["value"])
        is_sound = self._fill_forms(entries, batch, is_sound)
        return entries, self._fill_places(entries, is_sound, recorded="log_time" in batch.places)

    def _fill_times(self, entries: Records, batch: Batch) -> Mask:
        times = played = batch.times("time", self._clock)
        days = days_of(times, self._clock)
        is_sound: Mask = (times > 0) & (days <= self._last_date.toordinal())
        if "log_time" in batch.places:
            logged = batch.times("log_time", self._clock)
            played = np.maximum(times, logged)
            is_sound &= (logged > 0) & (days_of(played, self._clock) == days)
        entries["time"], entries["played_at"], entries["day"] = times, played, days
        return is_sound

    def _fill_forms(self, entries: Records, batch: Batch, is_sound: Mask) -> Mask:
        keys, codes = batch.written([name for name in batch.places if name not in _VARYING])
        cells = batch.read("name")
        names = Coded(list(map(self._label, cells.values)), cells.codes).each(np.int64)
        is_sound &= names != _NO_NAME
        firsts = first_rows(codes, is_sound)
        new = firsts[[keys[code] not in self._known for code in codes[firsts].tolist()]]
        is_sound[new] = False
        for code, written, line in zip(codes[new], names[new], batch.block.take(new).lines(), strict=True):
            with suppress(RecordError, UsageError):
                if isinstance(row := batch.row_of(line), Row):
                    self._known[keys[code]] = self._learnt(row, written)
        form, low, high, written, name = np.array([self._known.get(key, _Known()) for key in keys]).T[
            :, codes
        ]
        is_free = written == _NO_NAME
        entries["form"], entries["name"] = form, np.where(is_free, np.maximum(names, 0), name)
        is_sound &= np.where(is_free, names > 0, names == written)
        is_sound &= (low <= entries["value"]) & (entries["value"] <= high)
        return is_sound

    def _read_label(self, cell: str | None) -> int:
        try:
            return self._store.labels[read_text("name", cell or "")]
        except RecordError:
            return _NO_NAME

    def _learnt(self, row: Row, written: int) -> _Known:
        row.cells.pop("log_time", None)
        tick = checked_tick(row.cells, self._clock)
        if tick.kind in _ONE_BY_ONE:
            return _Known()
        written = _NO_NAME if tick.kind in FREELY_NAMED else written
        return _Known(self._store.form_of(tick), *value_range(tick), written, self._store.labels[tick.name])

    def _fill_places(self, entries: Records, is_sound: Mask, recorded: bool) -> Mask:
        rows = np.flatnonzero(is_sound)
        days, day_codes = distinct_of(entries["day"][rows])
        pairs, codes = distinct_of(entries["form"][rows].astype(np.int64) * len(days) + day_codes)
        places = [self._place(pair // len(days), days[pair % len(days)]) for pair in pairs.tolist()]
        holds, by_name, subject, end = np.array(places, np.int64).reshape(-1, 4).T[:, codes]
        if not recorded:
            entries["curve"][rows] = entries["name"][rows] * by_name
            entries["subject"][rows], entries["end"][rows] = subject, end
        is_sound[rows] = holds
        return is_sound

    def _place(self, form: int, ordinal: int) -> tuple[int, ...]:
        """Whether the form holds on that day, and then its `Place`."""
        day = date.fromordinal(ordinal)
        try:
            check_day(self._store.forms[form], day)
        except RecordError:
            return False, 0, 0, 0
        return True, *self._store.place_of(form, day)
