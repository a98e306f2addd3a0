"""Files of ticks."""

import logging
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from schemas import Rejection, Tick
from services.days import DayClock
from services.errors import RecordError
from services.ingest.rows import Row, read_rows
from services.ingest.ticks import checked_tick

log = logging.getLogger(__name__)

_REQUIRED = ("time", "kind", "name", "currency", "tenor", "value")
_LONG_GAP, _IMPOSSIBLE_GAP = timedelta(days=366), timedelta(days=3650)


class TickFile(NamedTuple):
    ticks: list[Tick]
    rejections: list[Rejection]


def read_ticks(
    paths: Iterable[Path], clock: DayClock, last_date: date = date.max, *, expected_until: date = date.max
) -> TickFile:
    """The ticks of all the files by event time, and at equal times in the order given.

    Those after `last_date` are rejected. Those after `expected_until` may be a scenario, and are
    rejected only if they come ten years after the rest: a mistyped year would mature the whole book.
    """
    read, unexpected = TickFile([], []), list[tuple[datetime, Row]]()
    for path in paths:
        for row in read_rows(path, _REQUIRED, Tick.__struct_fields__):
            if isinstance(row, Rejection):
                read.rejections.append(row)
                continue
            try:
                tick = checked_tick(row.cells, clock, last_date)
            except RecordError as error:
                read.rejections.append(row.rejected(error))
                continue
            read.ticks.append(tick)
            if clock.date_of(tick.time) > expected_until:
                unexpected.append((tick.time, row))
    read.ticks.sort(key=attrgetter("time"))
    for count, (before, after) in enumerate(pairwise(map(attrgetter("time"), read.ticks)), 1):
        if after - before >= _IMPOSSIBLE_GAP and clock.date_of(after) > expected_until:
            reason = f"dated in the future, ten years or more after the other ticks end on {before.date()}"
            read.rejections.extend(row.rejected(reason) for time, row in unexpected if time >= after)
            del read.ticks[count:]
            break
        if after - before > _LONG_GAP:
            log.warning(
                "there are no ticks between %s and %s: check those years", before.date(), after.date()
            )
    return read
