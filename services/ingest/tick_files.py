"""Files of ticks, checked and merged into one order, in memory that does not grow with them."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from datetime import date, datetime, timedelta
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from schemas import Rejection, Tick, TickKind
from schemas.ticks import CREDIT_KINDS
from services.counts import counted
from services.days import DayClock
from services.errors import RecordError, UsageError
from services.ingest.doubts import Doubts
from services.ingest.files import Files, Part
from services.ingest.formats.batches import Batch
from services.ingest.formats.reading import Row
from services.ingest.hints import Contents, Hints
from services.ingest.records import read_time
from services.ingest.sorting import Records
from services.ingest.spool import Spool
from services.ingest.tables.grid import Block
from services.ingest.tick_batches import BatchChecker
from services.ingest.tick_doubts import TickDoubts
from services.ingest.tick_store import TickStore
from services.ingest.ticks import checked_tick
from services.ingest.times import moment_of

log = logging.getLogger(__name__)

_LONG_GAP, _IMPOSSIBLE_GAP = timedelta(days=366), timedelta(days=3650)


class TickHistory:
    """Checked ticks by event time, to be read through any number of times.

    At one moment the rates come first and then each curve in turn, so the order is the same however
    the ticks were split into files. Only ticks for one maturity keep the order given, and the later wins.
    A row of a recording is placed by its `log_time` instead, and keeps its place at equal times.
    """

    def __init__(self, files: Files, clock: DayClock, last_date: date, expected_until: date) -> None:
        self.inputs, self.rejections = files.inputs, Spool[Rejection]()
        self.recorded, self._coupon_bp = False, files.hints.coupon_bp
        self._clock, self._last_date, self._expected_until = clock, last_date, expected_until
        self._store, self._count = TickStore(), 0
        self._unexpected = _Unexpected()

    def __iter__(self) -> Iterator[Tick]:
        return islice(chain.from_iterable(self._store.batches()), len(self))

    def __len__(self) -> int:
        return sum(day.ticks for day in self._store.tally.days.values())

    @property
    def first(self) -> datetime | None:
        return min((moment_of(day.first) for day in self._store.tally.days.values()), default=None)

    @property
    def last(self) -> datetime | None:
        return max((moment_of(day.last) for day in self._store.tally.days.values()), default=None)

    @property
    def currencies_without_rates(self) -> list[str]:
        tally = self._store.tally
        return sorted(tally.first_credit.keys() - tally.first_rate.keys())

    def close(self) -> None:
        for each in (self._store, self._unexpected, self.rejections):
            each.close()

    def take(self, part: Part) -> None:
        doubts = TickDoubts(self._store, self._coupon_bp)
        checker = BatchChecker(self._store, self._clock, self._last_date)
        for item in part.rows:
            if isinstance(item, Batch):
                self._take_batch(item, checker, doubts)
            elif (day := self._take_row(item, self._numbers(1)[0], doubts)) > self._expected_until:
                assert isinstance(item, Row)
                self._unexpected.add_row(item, day)
        doubts.warn()

    def add_flat_rates(self, percent: float) -> None:
        """For each currency that has a credit quote before it has a rate, from that quote on."""
        doubts, tally = Doubts(), self._store.tally
        for currency, time in sorted(tally.first_credit.items()):
            if currency not in tally.first_rate or time < tally.first_rate[currency]:
                cells = {"time": moment_of(time), "kind": TickKind.ZERO_PCT, "currency": currency}
                try:
                    self._add(
                        checked_tick(cells | {"value": percent}, self._clock), None, self._numbers(1)[0]
                    )
                except RecordError as error:
                    raise UsageError(f"--flat-rate-pct: {error}") from None
                doubts.see_value(TickKind.ZERO_PCT, percent, "--flat-rate-pct")
            else:
                log.warning("--flat-rate-pct is not used for %s, which has rates in the files", currency)
        doubts.warn()

    def finish(self) -> None:
        self._store.sort()
        self._drop_mistyped_years()
        if not self.recorded:
            self._warn_of_rivals()

    def _numbers(self, count: int) -> range:
        """The next in the order given."""
        self._count += count
        return range(self._count - count, self._count)

    def _take_row(self, row: Row | Rejection, number: int, doubts: TickDoubts) -> date:
        """The plain path. It returns the tick's day, or the earliest of dates if it is rejected."""
        if isinstance(row, Rejection):
            self.rejections.append(row)
            return date.min
        try:
            logged = row.cells.pop("log_time", None)
            tick = checked_tick(row.cells, self._clock, self._last_date)
            logged = logged and max(tick.time, self._clock.in_utc(read_time("log_time", logged)))
        except RecordError as error:
            self.rejections.append(row.rejected(error))
            return date.min
        doubts.see(tick, row)
        return self._add(tick, logged, number)

    def _take_batch(self, batch: Batch, checker: BatchChecker, doubts: TickDoubts) -> None:
        entries, is_ordinary = checker.entries(batch)
        numbers, days = self._numbers(len(entries)), entries["day"].copy()
        entries["number"] = np.arange(numbers.start, numbers.stop)
        is_ordinary &= ~doubts.wanted(entries, is_ordinary)
        plain, named = np.flatnonzero(~is_ordinary), doubts.new_names(entries, is_ordinary)
        rows, sources = batch.rows(plain), dict(zip(named.tolist(), batch.sources(named), strict=True))
        for row in sorted([*plain.tolist(), *sources]):
            if row in sources:
                doubts.see_name(self._store.labels.listed[entries["name"][row]], sources[row])
            else:
                days[row] = self._take_row(next(rows), numbers[row], doubts).toordinal()
        self.recorded |= "log_time" in batch.places and bool(is_ordinary.any())
        self._store.add_entries(entries[is_ordinary])
        if days.max() > self._expected_until.toordinal():
            self._unexpected.add_batch(batch, days)

    def _add(self, tick: Tick, logged: datetime | None, number: int) -> date:
        day = self._clock.date_of(logged or tick.time)
        self.recorded |= bool(logged)
        self._store.add(tick, number, day, logged)
        return day

    def _drop_mistyped_years(self) -> None:
        """A leap of ten years into the future is taken for a slip, which would mature the whole book."""
        tally = self._store.tally
        for before, after in pairwise(sorted(tally.days)):
            if after - before >= _IMPOSSIBLE_GAP and after > self._expected_until:
                reason = f"dated in the future, ten years or more after the other ticks end on {before}"
                self.rejections.extend(row.rejected(reason) for row in self._unexpected.rows_from(after))
                tally.days = {day: ticks for day, ticks in tally.days.items() if day < after}
                return
            if after - before > _LONG_GAP:
                log.warning("there are no ticks between %s and %s: check those years", before, after)

    def _warn_of_rivals(self) -> None:
        """Two values for one quote at one moment often mean that a sheet or a column was not told apart."""
        count, example = 0, ""
        for old, new in self._store.in_one_place():
            is_same = new.kind in CREDIT_KINDS or replace(old, value=new.value) == new
            if is_same and None not in (old.value, new.value):
                count += 1
                quote = " ".join(filter(None, (new.name, new.tenor, f"at {new.time.isoformat()}")))
                example = example or f"{quote} is {old.value:g} and then {new.value:g}"
        if count:
            log.warning(
                "%s another value of the same moment, and the later wins: %s",
                counted(count, "tick replaces", "ticks replace"),
                example,
            )


class _Unexpected:
    """The rows of ticks in the future, which may yet be rejected. A batch is kept whole, which is quicker."""

    def __init__(self) -> None:
        self._kept = Spool[tuple[Row, date] | tuple[Block, str, Records]]()

    def add_row(self, row: Row, day: date) -> None:
        self._kept.append((row, day))

    def add_batch(self, batch: Batch, days: Records) -> None:
        self._kept.append((batch.block, batch.prefix, days))
        self._kept.flush()

    def rows_from(self, first: date) -> Iterator[Row]:
        for item in self._kept:
            match item:
                case row, day if day >= first:
                    yield row
                case block, prefix, days:
                    for line in block.take(np.flatnonzero(days >= first.toordinal())).lines():
                        yield Row(f"{prefix}{line.number}", {}, line.cells)

    def close(self) -> None:
        self._kept.close()


@contextmanager
def tick_history(
    files: Files, clock: DayClock, *, last_date: date = date.max, expected_until: date = date.max
) -> Iterator[TickHistory]:
    """Ticks after `last_date` are rejected. Those after `expected_until` may be a scenario, or a slip."""
    with closing(TickHistory(files, clock, last_date, expected_until)) as history:
        for part in files:
            history.take(part)
        if files.hints.flat_rate_pct is not None:
            history.add_flat_rates(files.hints.flat_rate_pct)
        history.finish()
        yield history


def read_ticks(
    paths: Iterable[Path], clock: DayClock, hints: Hints, **dates: date
) -> AbstractContextManager[TickHistory]:
    """`tick_history` of the files at `paths`."""
    return tick_history(Files(paths, hints, Contents.TICKS), clock, **dates)
