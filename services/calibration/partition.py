"""One partition of the live run: its own ticks and the market log, joined day by day.

The two logs share no clock. In each, the first record dated after the valuation date ends that day,
and the partition closes the day once both have ended it. When only one has, it asks for a roll to
be written to the other. So a roll spreads through the market log to every partition, quiet ones
too, and a close is decided by the logs alone: not by timing, batches or who does the work.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from msgspec.structs import replace

from schemas import Progress, Rejection, Tick, TickKind
from schemas.curves import CurveMessage, close_key
from services.bus.continuity import newest_of
from services.bus.topics import MARKET, LogRecord, is_stray, log_of
from services.calibration.engine import Calibrator
from services.errors import RecordError
from services.ingest.messages import decode_tick, last_date_allowed
from services.ingest.records import rejection
from services.settings import MarketRules


class Entry(NamedTuple):
    """A record of a log, decoded. A rejection has no date of its own."""

    offset: int
    arrived: datetime
    date: date
    content: Tick | Rejection


def decode_entry(record: LogRecord, rules: MarketRules) -> Entry:
    """The arrival time comes from the log, so every reader rejects the same ticks."""
    last_date = last_date_allowed(record.timestamp, rules.clock, rules.days_ahead)
    try:
        tick = decode_tick(record.value, rules.clock, last_date)
    except RecordError as error:
        text = (record.value or b"").decode(errors="replace")
        return Entry(record.offset, record.timestamp, date.min, rejection(record.source, error, text))
    return Entry(record.offset, record.timestamp, rules.clock.date_of(tick.time), tick)


@dataclass
class Output:
    """What one step has to publish, all or nothing. `ticks` are rolls and strays, by the log they go to."""

    curves: list[tuple[str, CurveMessage]] = field(default_factory=list)
    ticks: list[tuple[int, Tick]] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    progress: Progress | None = None


@dataclass
class _Log:
    """`offset` is the next to be taken. `roll_asked` is the latest roll requested for it."""

    number: int
    offset: int
    waiting: deque[Entry] = field(default_factory=deque)
    roll_asked: date = date.min

    def extend(self, entries: Iterable[Entry]) -> None:
        self.waiting.extend(entry for entry in entries if entry.offset >= self.offset)


class Partition:
    def __init__(
        self, number: int, partitions: int, rules: MarketRules, saved: list[CurveMessage], log_id: str = ""
    ) -> None:
        progress = next((message for message in saved if isinstance(message, Progress)), Progress())
        self._partitions, self._log_id, self._clock = partitions, log_id, rules.clock
        self._calibrator = Calibrator(rules, saved)
        self.ticks = _Log(number, progress.tick_offset)
        self.market = _Log(MARKET, progress.market_offset)
        self.newest = progress.newest

    @property
    def ready(self) -> bool:
        """Whether another step has work to do without more records."""
        today = self._calibrator.date or date.min
        heads = [log.waiting[0].date for log in (self.ticks, self.market) if log.waiting]
        return len(heads) == 2 or any(day <= today for day in heads)

    def step(self) -> Output:
        """Take all that waits for today, roll by at most one day, and fit what has changed."""
        output = Output()
        taken = self._take_waiting(output)
        rolled = bool(self.ticks.waiting and self.market.waiting)
        if rolled:
            self._roll(output)
            taken += self._take_waiting(output)
        self._ask_for_roll(self.ticks, self.market, output)
        self._ask_for_roll(self.market, self.ticks, output)
        output.curves += ((message.key, message) for message in self._calibrator.publish())
        self.newest = newest_of(self.newest, taken)
        if taken or rolled or output.curves or output.ticks:
            output.progress = replace(
                self._calibrator.progress,
                log_id=self._log_id,
                tick_offset=self.ticks.offset,
                market_offset=self.market.offset,
                arrived=min(taken, default=None),
                newest=self.newest,
            )
            output.curves.append((output.progress.key, output.progress))
        return output

    def _take_waiting(self, output: Output) -> list[datetime]:
        """Take each log up to its first record of a later day. Returns when the records arrived."""
        today, arrivals = self._calibrator.date or date.min, []
        for log in (self.market, self.ticks):
            # Every partition reads the market log, and the first one speaks for it.
            speaks = log is self.ticks or self.ticks.number == 0
            while log.waiting:
                offset, arrived, day, content = log.waiting[0]
                if isinstance(content, Rejection):
                    output.rejections += [content] * speaks
                elif is_stray(content, log.number, self._partitions):
                    output.ticks += [(log_of(content, self._partitions), content)] * speaks
                elif day > today:
                    break
                else:
                    self._calibrator.take(content, offset)
                log.waiting.popleft()
                log.offset = offset + 1
                arrivals.append(arrived)
        return arrivals

    def _roll(self, output: Output) -> None:
        if today := self._calibrator.date:
            output.curves += ((close_key(today, message.key), message) for message in self._calibrator.roll())
        else:
            self._calibrator.move_to(min(self.ticks.waiting[0].date, self.market.waiting[0].date))

    def _ask_for_roll(self, ahead: _Log, behind: _Log, output: Output) -> None:
        if ahead.waiting and not behind.waiting and (day := ahead.waiting[0].date) > behind.roll_asked:
            behind.roll_asked = day
            output.ticks.append((behind.number, Tick(time=self._clock.start_of(day), kind=TickKind.ROLL)))
