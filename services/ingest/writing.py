"""Ticks and changes to the book, as rows of our own layouts."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import accumulate, tee
from operator import attrgetter
from typing import Any

from schemas import Tick, Trade
from services.bookings import Action, Change, Subject
from services.ingest.formats.layouts import LAYOUTS
from services.ingest.hints import Contents
from services.ingest.records import FieldType
from services.ingest.tables.writers import Records

_TICK_FIELDS = [field for field in Tick.__struct_fields__ if field != "version"]


def tick_records(ticks: Iterable[Tick], fields: Sequence[str] = _TICK_FIELDS, *, recorded: bool) -> Records:
    """A recording's rows end with `log_time`: the latest event time so far."""
    if recorded:
        ticks, ahead = tee(ticks)
        return logged_records(zip(accumulate((tick.time for tick in ahead), max), ticks, strict=True), fields)
    return Records(_tick_columns(fields), map(attrgetter(*fields), ticks))


def logged_records(timed: Iterable[tuple[datetime, Tick]], fields: Sequence[str] = _TICK_FIELDS) -> Records:
    """Each tick comes after its `log_time`."""
    values = attrgetter(*fields)
    return Records(_tick_columns([*fields, "log_time"]), ((*values(tick), time) for time, tick in timed))


def _tick_columns(fields: Sequence[str]) -> dict[str, FieldType]:
    return {name: LAYOUTS[Contents.TICKS].columns[name] for name in fields}


def used_fields(ticks: Iterable[Tick]) -> list[str]:
    used = set(LAYOUTS[Contents.TICKS].required)
    for tick in ticks:
        used.update(field for field in _TICK_FIELDS if field not in used and getattr(tick, field) is not None)
    return [field for field in _TICK_FIELDS if field in used]


def change_records(changes: Iterable[Change], contents: Contents) -> Records:
    layout, records = LAYOUTS[contents], []
    for change in changes:
        # A cancellation has only its key, whose columns come first.
        terms: dict[str, Any] = dict(zip(layout.required, change.key.split("\t"), strict=False))
        if change.terms:
            terms = {name: getattr(change.terms, name, None) for name in layout.columns if name != "version"}
        records.append(terms | {"action": change.action, "time": change.time})
    used = {name for record in records for name, value in record.items() if value is not None}
    columns = {name: kind for name, kind in layout.columns.items() if name in used or name in layout.required}
    return Records(columns, [[record.get(name) for name in columns] for record in records])


def new_trade_records(trades: Iterable[Trade]) -> Records:
    """With the action `book`, so that none can amend a trade that has its id."""
    changes = (Change(Subject.TRADE, trade.trade_id, Action.BOOK, None, trade, "") for trade in trades)
    return change_records(changes, Contents.TRADES)
