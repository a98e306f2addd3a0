"""Files of trades, reference data and limits, as changes to the book."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from schemas import Rejection
from services.bookings import KEYS, REFERENCE_TERMS, Action, BookingLog, Change, Subject, Terms, key_of
from services.days import DayClock
from services.errors import RecordError
from services.ingest.book_doubts import warn_of_slips
from services.ingest.files import Files
from services.ingest.formats.batches import BAD, Batch
from services.ingest.formats.reading import Row
from services.ingest.hints import Contents
from services.ingest.records import choice_reader, read_text, read_time, to_record
from services.ingest.terms import trade_of
from services.ingest.trade_batches import trades_in

SUBJECTS = {
    Contents.TRADES: Subject.TRADE,
    Contents.NAMES: Subject.NAME,
    Contents.PORTFOLIOS: Subject.CONSTITUENT,
    Contents.LIMITS: Subject.LIMIT,
}
_read_action = choice_reader(Action)


def read_changes(files: Files, clock: DayClock) -> tuple[list[Change], list[Rejection]]:
    """A change for each good row, in the files' order, and a rejection for each other."""
    changes: list[Change] = []
    rejections: list[Rejection] = []
    for part in files:
        earlier, subject = len(changes), SUBJECTS[files.contents]
        for item in part.rows:
            outcomes = _outcomes(item, subject, clock)
            changes += [each for each in outcomes if type(each) is Change]
            rejections += [each for each in outcomes if type(each) is Rejection]
        warn_of_slips(part.place, changes[earlier:])
    return changes, rejections


def without_repeats(changes: Iterable[Change], clock: DayClock) -> tuple[list[Change], list[Rejection]]:
    """Sets apart the second rows for a key that any book would reject, since they are given as no change."""
    firsts: dict[str, Change] = {}
    kept, rejections = [], []
    for change in changes:
        if (first := firsts.setdefault(change.key, change)) is change or change.action or change.time:
            kept.append(change)
        else:
            book = BookingLog(clock)
            book.add([first, change])
            rejections.append(book.rejections[0])
    return kept, rejections


def _outcomes(item: Row | Batch | Rejection, subject: Subject, clock: DayClock) -> list[Change | Rejection]:
    if not isinstance(item, Batch):
        return [_outcome(item, subject, clock)]
    made = _bookings_in(item, clock) if subject is Subject.TRADE else [None] * len(item)
    rest = item.rows(np.flatnonzero([change is None for change in made]))
    return [change or _outcome(next(rest), subject, clock) for change in made]


def _bookings_in(batch: Batch, clock: DayClock) -> Sequence[Change | None]:
    """None for a row that is not a sound trade to book or amend."""
    actions = batch.read("action").through("action", _read_action)
    times = batch.read("time").through("time", lambda field, cell: clock.in_utc(read_time(field, cell)))
    is_plain = actions.has(BAD) | actions.has(Action.CANCEL) | times.has(BAD)
    columns = is_plain.tolist(), actions.each().tolist(), times.each().tolist(), trades_in(batch)
    subject, sources = Subject.TRADE, batch.sources(np.arange(len(batch)))
    return [
        None if plain or trade is None else Change(subject, trade.trade_id, action, time, trade, source)
        for plain, action, time, trade, source in zip(*columns, sources, strict=True)
    ]


def _outcome(row: Row | Rejection, subject: Subject, clock: DayClock) -> Change | Rejection:
    if isinstance(row, Rejection):
        return row
    try:
        return _change(row, subject, clock)
    except RecordError as error:
        return row.rejected(error)


def _change(row: Row, subject: Subject, clock: DayClock) -> Change:
    cells = dict(row.cells)
    action = _read_action("action", cells.pop("action")) if "action" in cells else None
    time = clock.in_utc(read_time("time", cells.pop("time"))) if "time" in cells else None
    if missing := [column for column in KEYS[subject] if column not in cells]:
        raise RecordError(f"{missing[0]} is missing")
    key = key_of(read_text(column, cells[column]) for column in KEYS[subject])
    return Change(
        subject, key, action, time, None if action is Action.CANCEL else _terms(cells, subject), row.source
    )


def _terms(cells: dict[str, Any], subject: Subject) -> Terms:
    if subject is Subject.LIMIT and not re.fullmatch("[A-Z]{3}", cells.get("currency", "USD")):
        raise RecordError(f"currency is {cells['currency']!r}: expected a code such as USD")
    if subject is Subject.NAME and "series_start" in cells:
        cells.setdefault("entity", cells["name"])
    if subject is not Subject.TRADE:
        return to_record(cells, REFERENCE_TERMS[subject])
    return trade_of(cells)
