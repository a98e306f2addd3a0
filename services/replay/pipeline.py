"""The two stages joined by a plain hand-over, and driven by event time."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta

from schemas import Progress, Tick
from services.bookings import Booking, in_event_order
from services.calibration.engine import Calibrator
from services.days import DAY, EPOCH, MICROSECOND
from services.results import Update
from services.revaluation.engine import Revaluer
from services.settings import MarketRules

_NEVER = datetime.max.replace(tzinfo=UTC)


class Pipeline:
    """Computes once at the end of each `interval` in which something happened, and at each close."""

    def __init__(self, rules: MarketRules, bookings: Sequence[Booking], interval: timedelta) -> None:
        self._clock, self._interval = rules.clock, max(interval, MICROSECOND)
        self._calibrator, self._revaluer = Calibrator(rules), Revaluer()
        self.waiting = deque(in_event_order(bookings))
        self.tick_count = 0
        self._interval_end = self._day_end = self._quiet_until = EPOCH

    def run(self, ticks: Iterable[Tick]) -> Iterator[Update]:
        """Take ticks in the order given. One that is late counts from where it stands."""
        for tick in ticks:
            if tick.time >= self._quiet_until:
                if self._calibrator.date is None:
                    self._calibrator.move_to(self._clock.date_of(tick.time))
                    self._open_day(tick.time)
                yield from self._run_to(tick.time)
            self._calibrator.take(tick, self.tick_count)
            self.tick_count += 1

    def finish(self, *, close: bool) -> Iterator[Update]:
        """Take the rest of the last day's bookings, and compute what is left."""
        if self._calibrator.date:
            yield from self._run_to(self._day_end - MICROSECOND)
            yield from self._revaluer.consume(self._calibrator.close()) if close else self._compute()

    @property
    def progress(self) -> Progress:
        return self._calibrator.progress

    def _run_to(self, moment: datetime) -> Iterator[Update]:
        while (next_event := min(self._day_end, self._next_booking)) <= moment:
            if next_event == self._day_end:
                yield from self._revaluer.consume(self._calibrator.roll())
                self._open_day(next_event)
            else:
                yield from self._enter_interval(next_event)
                self._revaluer.book([self.waiting.popleft()])
        yield from self._enter_interval(moment)
        self._quiet_until = min(self._interval_end, next_event)

    @property
    def _next_booking(self) -> datetime:
        return self.waiting[0].holds_from if self.waiting else _NEVER

    def _open_day(self, moment: datetime) -> None:
        self._day_end = self._clock.start_of(self._clock.date_of(moment) + DAY)
        self._interval_end = self._end_of_interval(moment)

    def _enter_interval(self, moment: datetime) -> Iterator[Update]:
        if moment >= self._interval_end:
            yield from self._compute()
            self._interval_end = self._end_of_interval(moment)

    def _end_of_interval(self, moment: datetime) -> datetime:
        return moment - (moment - EPOCH) % self._interval + self._interval

    def _compute(self) -> Iterator[Update]:
        return self._revaluer.consume([*self._calibrator.publish(), self.progress])
