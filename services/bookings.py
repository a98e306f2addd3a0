"""The book as a log of changes. The live run, replay and `price` all read these records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import msgspec

from schemas import Constituent, Limit, Name, Rejection, Trade
from services.days import EPOCH, DayClock
from services.errors import RecordError


class Subject(StrEnum):
    TRADE = "trade"
    NAME = "name"
    CONSTITUENT = "constituent"
    LIMIT = "limit"


Terms = Trade | Name | Constituent | Limit
REFERENCE_TERMS: dict[Subject, type[Terms]] = {
    Subject.NAME: Name,
    Subject.CONSTITUENT: Constituent,
    Subject.LIMIT: Limit,
}
"""The terms of each subject but trades, whose terms go by their product."""


class Action(StrEnum):
    BOOK = "book"
    AMEND = "amend"
    CANCEL = "cancel"


KEYS = {
    Subject.TRADE: ("trade_id",),
    Subject.NAME: ("name",),
    Subject.CONSTITUENT: ("portfolio", "name"),
    Subject.LIMIT: ("limit_id",),
}


class Change(NamedTuple):
    """A row of a file. With no action it books or amends, as needed. A cancellation has no terms."""

    subject: Subject
    key: str
    action: Action | None
    time: datetime | None
    terms: Terms | None
    source: str

    @classmethod
    def of(cls, terms: Terms, source: str) -> "Change":
        """One that books or amends the terms, with no time of its own."""
        subject = next(
            (each for each, kind in REFERENCE_TERMS.items() if isinstance(terms, kind)), Subject.TRADE
        )
        return cls(
            subject, key_of(getattr(terms, column) for column in KEYS[subject]), None, None, terms, source
        )


def key_of(labels: Iterable[str]) -> str:
    """No label holds a tab, so the parts of a key cannot run together."""
    return "\t".join(labels)


class Booking(NamedTuple):
    """An accepted change. It counts in the closes from `effective_date`, and intraday from `holds_from`.

    `name` routes a trade to its partition. An `implied` cancellation is the first half of an
    amendment that moves a trade to another name, or to a later trade date.
    """

    id: int
    subject: Subject
    key: str
    action: Action
    time: datetime | None
    effective_date: date
    holds_from: datetime
    name: str | None
    terms: Terms | None
    source: str
    implied: bool = False


@dataclass
class BookingLog:
    """Turns changes into bookings.

    `now` is the stream's event time, which stamps a change that has no time of its own. No change
    reaches back before `open_date`, so none alters a close that has been written.
    """

    clock: DayClock
    now: datetime | None = None
    open_date: date = date.min
    last_id: int = 0
    added: list[Booking] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    overtaken: list[Booking] = field(default_factory=list)
    unchanged: int = 0

    def add(self, changes: Iterable[Change], earlier: Iterable[Booking] = ()) -> None:
        """Accept what is new in `changes`, given the `earlier` bookings of their keys."""
        histories: dict[tuple[Subject, str], list[Booking]] = defaultdict(list)
        for booking in earlier:
            if not booking.implied:
                histories[booking.subject, booking.key].append(booking)
        firsts: dict[tuple[Subject, str], Change] = {}
        others: dict[tuple[Subject, str], list[Change]] = defaultdict(list)
        for change in changes:
            if (key := (change.subject, change.key)) in firsts:
                others[key].append(change)
            else:
                firsts[key] = change
        start_of, new = cache(self._start), (None, Action.BOOK)
        for key, change in firsts.items():
            if change.action in new and key not in others and key not in histories:
                self._book_new(change, start_of)
            else:
                self._add_for_key([change, *others.get(key, ())], histories.get(key, []))

    def _book_new(self, change: Change, start_of: Callable[..., tuple[date, datetime]]) -> None:
        """What `_add_for_key` makes of the only row for a new key, as nearly all of a large file's are."""
        subject, key, _, time, terms, source = change
        name, trade_date = (terms.name, terms.trade_date) if isinstance(terms, Trade) else (None, None)
        effective, holds_from = start_of(time := time or self.now, trade_date)
        self.last_id += 1
        self.added.append(
            Booking(self.last_id, subject, key, Action.BOOK, time, effective, holds_from, name, terms, source)
        )

    def _start(self, time: datetime | None, trade_date: date | None) -> tuple[date, datetime]:
        effective = max(self._date_of(time), trade_date or date.min)
        return effective, self._holds_from(time, effective)

    def _date_of(self, time: datetime | None) -> date:
        return max(self.open_date, self.clock.date_of(time) if time else date.min)

    def _holds_from(self, time: datetime | None, effective: date) -> datetime:
        return max(time or EPOCH, self.clock.start_of(effective) if effective > date.min else EPOCH)

    def _add_for_key(self, changes: list[Change], history: list[Booking]) -> None:
        if all(change.time for change in changes):
            changes.sort(key=lambda change: change.time or EPOCH)
        changes = list(self._without_repeats(changes))
        if _already_loaded(changes, history) == len(changes):
            self.unchanged += len(changes)
        elif len(changes) > 1 and (earlier := self._earlier_load(changes, history)):
            self.rejections += earlier.rejections
            self.unchanged += len(changes) - len(earlier.rejections)
        else:
            self._accept(changes, history)

    def _earlier_load(self, changes: Sequence[Change], history: list[Booking]) -> "BookingLog | None":
        """The load of these very rows that ends the history. Rows that it refused must stay refused."""
        for count in range(min(len(changes), len(history)), 0, -1):
            trial = BookingLog(self.clock, self.now, self.open_date)
            accepted = trial._accept(changes, history[:-count])
            if len(accepted) == count and all(map(_same, accepted, history[-count:])):
                return trial
        return None

    def _accept(self, changes: Sequence[Change], history: Sequence[Booking]) -> list[Change]:
        """Book the changes that are new and make sense, and return them."""
        skipped, history, accepted = _already_loaded(changes, history), list(history), []
        self.unchanged += skipped
        # Each earlier booking answers for one row, so a file may return to some terms at one moment.
        loaded = Counter((booking.time, booking.terms) for booking in history[: len(history) - skipped])
        for change in changes[skipped:]:
            is_last = history and _same(change, history[-1])
            if change.time and (loaded[change.time, change.terms] > 0 or is_last):
                loaded[change.time, change.terms] -= 1
                self.unchanged += 1
                continue
            try:
                if booking := self._book(change, history):
                    history.append(booking)
                    accepted.append(change)
                else:
                    self.unchanged += 1
            except RecordError as error:
                self._reject(change, str(error))
        return accepted

    def _without_repeats(self, changes: Sequence[Change]) -> Iterator[Change]:
        """A second row for a key must say that it is a change. Otherwise it may be another trade."""
        yield changes[0]
        for change in changes[1:]:
            if change.action or change.time:
                yield change
            else:
                self._reject(change, f"is also at {changes[0].source}; to change it, give the action amend")

    def _book(self, change: Change, history: Sequence[Booking]) -> Booking | None:
        made, scheduled = self._as_seen_by(change, history)
        last = made[-1] if made else None
        if scheduled and not change.action and last and last.terms == change.terms:
            return None
        held = last if last and last.terms else None
        known = held or next((booking for booking in scheduled if booking.terms), None)
        if change.action is Action.BOOK and held:
            raise RecordError("is already booked; to change it, give the action amend")
        if change.action in (Action.AMEND, Action.CANCEL) and not known:
            raise RecordError(f"is not in the book, so there is nothing to {change.action}")
        if change.time and last and last.time and change.time < last.time:
            raise RecordError(f"was last changed at {last.time.isoformat()}, after this row's time")
        time = change.time or max(filter(None, (self.now, last and last.time)), default=None)
        today = self._date_of(time)
        name, effective = known.name if known else None, today
        if isinstance(change.terms, Trade):
            name, effective = change.terms.name, max(today, change.terms.trade_date or date.min)
        # Each partition that has the trade, or expects it, must hear that it has gone elsewhere.
        for old_name in dict.fromkeys(booking.name for booking in (held, *scheduled) if booking):
            if old_name != name or effective > today:
                self._append(change._replace(terms=None), Action.CANCEL, time, today, old_name, implied=True)
        self.overtaken += scheduled
        action = change.action or (Action.AMEND if known else Action.BOOK)
        return self._append(change, action, time, effective, name)

    def _as_seen_by(self, change: Change, history: Sequence[Booking]) -> tuple[list[Booking], list[Booking]]:
        """The bookings that stand before a change, and those scheduled for later days, which it replaces."""
        standing: list[Booking] = []
        for booking in history:
            standing = [*(b for b in standing if (b.time or EPOCH) <= (booking.time or EPOCH)), booking]
        if self.now is None:
            return standing, []
        after = max(change.time or self.now, self.clock.end_of(self.open_date))
        count = sum((booking.time or EPOCH) <= after for booking in standing)
        return standing[:count], standing[count:]

    def _append(
        self,
        change: Change,
        action: Action,
        time: datetime | None,
        effective: date,
        name: str | None,
        implied: bool = False,
    ) -> Booking:
        self.last_id += 1
        holds_from = self._holds_from(time, effective)
        subject, key, _, _, terms, source = change
        booking = Booking(
            self.last_id, subject, key, action, time, effective, holds_from, name, terms, source, implied
        )
        self.added.append(booking)
        return booking

    def _reject(self, change: Change, reason: str) -> None:
        label = f"{change.subject} {change.key!r}"
        record = msgspec.json.encode(change.terms).decode()
        self.rejections.append(Rejection(source=change.source, reason=f"{label} {reason}", record=record))


def in_event_order(bookings: Sequence[Booking]) -> list[Booking]:
    """By the time from which each holds, without those that a later booking overtook before then."""
    kept = bookings if len({each.key for each in bookings}) == len(bookings) else _not_overtaken(bookings)
    return sorted(sorted(kept, key=attrgetter("id")), key=attrgetter("holds_from"))


def _not_overtaken(bookings: Sequence[Booking]) -> list[Booking]:
    next_start: dict[tuple[Subject, str], datetime] = {}
    kept = []
    for booking in reversed(bookings):
        key = booking.subject, booking.key
        if key not in next_start or booking.holds_from < next_start[key]:
            next_start[key] = booking.holds_from
            kept.append(booking)
    return kept


def _same(change: Change, booking: Booking) -> bool:
    return change.terms == booking.terms and change.time in (None, booking.time)


def _already_loaded(changes: Sequence[Change], history: Sequence[Booking]) -> int:
    """How many of a file's first changes are the last in the history: all, if it is loaded twice."""
    # Changes with no time all take effect at once, so only where they end matters.
    if history and _same(changes[-1], history[-1]) and not any(change.time for change in changes):
        return len(changes)
    for count in range(min(len(changes), len(history)), 0, -1):
        if all(map(_same, changes[:count], history[-count:])):
            return count
    return 0
