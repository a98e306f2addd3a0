"""The moments at which a run can be read: now, a close, or a time within a day."""

from datetime import date, datetime, time
from enum import StrEnum
from typing import Any, NamedTuple

import sqlalchemy as sa

from services.days import DAY, MICROSECOND, DayClock
from services.errors import RecordError, UsageError
from services.ingest.records import read_date, read_time
from services.store.runs import Run
from services.store.tables import BY_SLOT, SCHEMA

_EXTENT = sa.text(f"""
SELECT min(zone) AS zone, min(cutoff) AS cutoff, min(first_date) AS first_date, max(date) AS date,
    max(time) AS time, max(booked) AS booked,
    min(CASE WHEN closed = date THEN date ELSE date - 1 END) AS closed
FROM {SCHEMA}.progress WHERE run_id = :run""")
_CLOSES = sa.text(f"""
SELECT DISTINCT date FROM {SCHEMA}.market_closes
WHERE run_id = :run AND date BETWEEN :first AND :last ORDER BY 1""")
_FIRST_VALUES = sa.text(f"""
SELECT min(slot) FROM {SCHEMA}.exposure_history
WHERE run_id = :run AND date = :date AND {BY_SLOT} AND trades > trades_missing""")
_OF_THE_DAY = " UNION ALL ".join(
    f"(SELECT {{columns}} FROM {SCHEMA}.{table}_history "
    f"WHERE run_id = :run AND date = :date AND {BY_SLOT} AND {{condition}})"
    for table in ("curve", "exposure")
)


class Kind(StrEnum):
    NOW = "now"
    CLOSE = "close"
    TIME = "time"


class Moment(NamedTuple):
    """Before a run's first tick there is no date or time."""

    kind: Kind
    date: date | None
    time: datetime | None

    def __str__(self) -> str:
        if self.kind is Kind.CLOSE:
            return f"the close of {self.date}"
        return self.time.isoformat().replace("+00:00", "Z") if self.time else "the start"


class Timeline:
    """A run's days. `closed` is the last that every partition has closed."""

    def __init__(self, connection: sa.Connection, run: Run) -> None:
        self._connection, self._run = connection, run
        extent = connection.execute(_EXTENT, {"run": run.id}).one()
        self.clock = DayClock(extent.zone or "UTC", extent.cutoff or time(0))
        self.first_date: date = extent.first_date or date.min
        self.closed: date = extent.closed or date.min
        self.booked: datetime | None = extent.booked
        latest = max(filter(None, (extent.time, extent.booked)), default=None)
        self.now = Moment(Kind.NOW, extent.date, latest)

    def closes(self, first: date = date.min, last: date = date.max) -> list[date]:
        days = {"run": self._run.id, "first": first, "last": min(last, self.closed)}
        return list(self._connection.scalars(_CLOSES, days))

    def close(self, day: date) -> Moment:
        return Moment(Kind.CLOSE, day, self.clock.end_of(day))

    def close_before(self, day: date) -> Moment | None:
        return self.close(day - DAY) if self.closes(day - DAY, day - DAY) else None

    def opening(self, day: date) -> Moment:
        """Where a day's P&L begins: at the close before, or on a run's first day at its first values."""
        if close := self.close_before(day):
            return close
        first = self._connection.scalar(_FIRST_VALUES, {"run": self._run.id, "date": day})
        if later := [step for step in self.steps(day) if first and step >= first]:
            return Moment(Kind.TIME, day, later[0])
        return self.close(day) if day <= self.closed and day != self.now.date else self.now

    def steps(self, day: date) -> list[datetime]:
        """The last moment of each state of a day that history holds, but for the final one."""
        slots = sorted({slot for (slot,) in self._of_the_day(day, "DISTINCT slot", "true")})
        return [slot - MICROSECOND for slot in slots[1:]]

    def resolve(self, flag: str, text: str, notes: list[str]) -> Moment:
        """The moment that a user means. Where it is not quite the one asked for, `notes` says so."""
        try:
            is_time = ":" in text or "T" in text
            asked = (
                self.clock.in_utc(read_time(flag, text))
                if is_time
                else self.clock.end_of(read_date(flag, text))
            )
        except RecordError as error:
            raise UsageError(str(error)) from None
        day = self.clock.date_of(asked)
        if not (self.now.date and self.now.time) or day > self.now.date:
            raise UsageError(f"{flag} is {text}, and the run {self._run.name!r} has only come to {self.now}")
        if day > self.closed and (asked >= self.now.time or not is_time):
            notes.append(f"{day} has not closed, so these are the latest values, of {self.now}")
            return self.now
        if asked < self.clock.end_of(day):
            return self._within(day, asked, notes)
        if not self.closes(day, day):
            raise UsageError(
                f"the run {self._run.name!r} has no close on {day}: it began on {self.first_date}"
            )
        return self.close(day)

    def _within(self, day: date, asked: datetime, notes: list[str]) -> Moment:
        """History keeps the last values of each interval, so a time inside one goes back to its start."""
        slots = self._of_the_day(day, "max(slot)", "slot <= :time", time=asked)
        slot = max(filter(None, (latest for (latest,) in slots)), default=None)
        if slot and not self._of_the_day(
            day, "1", "slot = :slot AND time > :time LIMIT 1", slot=slot, time=asked
        ):
            return Moment(Kind.TIME, day, asked)
        if not slot and day > self.first_date and not self._of_the_day(day, "1", "true LIMIT 1"):
            raise UsageError(
                f"the history within {day} is no longer kept: ask for its close, by the date alone"
            )
        if slot and self._of_the_day(day, "1", "slot < :slot LIMIT 1", slot=slot):
            found = Moment(Kind.TIME, day, slot - MICROSECOND)
        elif close := self.close_before(day):
            found = close
        else:
            raise UsageError(f"the run {self._run.name!r} has no values as early as {asked.isoformat()}")
        notes.append(f"history keeps one value for each interval, so these are the values of {found}")
        return found

    def _of_the_day(self, day: date, columns: str, condition: str, **times: datetime) -> list[Any]:
        query = sa.text(_OF_THE_DAY.format(columns=columns, condition=condition))
        return list(self._connection.execute(query, {"run": self._run.id, "date": day, **times}))
