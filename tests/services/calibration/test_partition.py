import json
import random
from collections import defaultdict
from datetime import UTC, date, datetime, time

import msgspec
import pytest

from schemas import Close, CurveMessage
from schemas.curves import CLOSE_PREFIX
from services.bus.topics import MARKET, LogRecord, log_of
from services.calibration.partition import Partition, decode_entry
from services.days import DayClock
from services.settings import MarketRules
from tests.support.desk import default, rate, roll, spread
from tests.support.ticks import fields, parsed

ARRIVAL = datetime(2026, 11, 16, tzinfo=UTC)
COUNT = 2
# A name in each partition.
FIRST, SECOND = (
    next(name for name in "ABCDEFGH" if log_of(*parsed(spread(ARRIVAL, 1, name=name)), COUNT) == number)
    for number in range(COUNT)
)


class Stream:
    """Logs as lists, and a `Partition` at work on each log of ticks."""

    def __init__(self, **rules):
        self.rules, self.logs, self.rejections = MarketRules(**rules), defaultdict(list), []
        self.curves, self.partitions, self.read = defaultdict(list), {}, {}
        for number in range(COUNT):
            self.restart(number)

    def publish(self, *lines, log=None):
        for line in lines:
            home = log_of(*parsed(line), COUNT) if log is None else log
            self._append(home, json.dumps(fields(line)).encode())

    def restart(self, number):
        state = {key: message for key, message in self.curves[number] if not key.startswith(CLOSE_PREFIX)}
        saved = msgspec.json.decode(msgspec.json.encode(list(state.values())), type=list[CurveMessage])
        partition = self.partitions[number] = Partition(number, COUNT, self.rules, saved)
        self.read |= {(number, log.number): log.offset for log in (partition.ticks, partition.market)}

    def step(self, number, most=lambda: 1000):
        partition = self.partitions[number]
        for log in (partition.ticks, partition.market):
            entries = self.logs[log.number][self.read[number, log.number] :][: most()]
            self.read[number, log.number] += len(entries)
            log.extend(entries)
        output = partition.step()
        self.curves[number] += output.curves
        self.rejections += output.rejections
        for log, tick in output.ticks:
            self._append(log, msgspec.json.encode(tick))
        return output.progress

    def settle(self):
        while any([self.step(number) for number in range(COUNT)]):  # noqa: C419
            pass

    def closes(self, number):
        return [(key, message) for key, message in self.curves[number] if key.startswith(CLOSE_PREFIX)]

    def closed_days(self, number):
        return [message.date.day for _, message in self.closes(number) if isinstance(message, Close)]

    def closing_quote(self, number, key):
        return dict(self.closes(number))[f"{CLOSE_PREFIX}{key}"].quotes[-1].value

    def _append(self, log, value):
        record = LogRecord("log", log, len(self.logs[log]), ARRIVAL, None, value)
        self.logs[log].append(decode_entry(record, self.rules))


def recorded(seed):
    """Logs that hold their rolls, and some ticks that came after them."""
    chance, stream = random.Random(seed), Stream()
    for day in (10, 11, 14):
        for _ in range(12):
            moment = f"2026-11-{max(day - (chance.random() < 0.2), 10)}T{chance.randint(10, 20)}:00"
            quote = spread(
                moment, chance.randint(90, 110), chance.choice(["1Y", "5Y"]), chance.choice([FIRST, SECOND])
            )
            stream.publish(chance.choice([quote, quote, rate(moment, chance.random()), default(moment, "X")]))
            stream.step(chance.randrange(COUNT))
    stream.publish(roll("2026-11-15"))
    stream.settle()
    return stream


@pytest.mark.parametrize("seed", range(12))
def test_the_logs_alone_decide_the_closes(seed):
    chance, first, again = random.Random(seed), recorded(seed), Stream()
    again.logs.update({log: list(entries) for log, entries in first.logs.items()})
    for _ in range(100):
        again.step(chance.randrange(COUNT), lambda: chance.randint(0, 3))
        if chance.random() < 0.15:
            again.restart(chance.randrange(COUNT))
    again.settle()
    for number in range(COUNT):
        assert again.closed_days(number) == [10, 11, 12, 13, 14]
        assert again.closes(number) == first.closes(number)


def test_one_names_tick_rolls_a_quiet_partition_through_every_day():
    stream = Stream()
    stream.publish(
        rate("2026-11-10"), spread("2026-11-10", 70, name=SECOND), spread("2026-11-13", 90, name=FIRST)
    )
    stream.settle()
    assert stream.closed_days(0) == stream.closed_days(1) == [10, 11, 12]
    assert stream.closing_quote(1, f"2026-11-12/credit/USD/{SECOND}") == 70


def test_a_close_has_its_own_days_quotes_however_far_one_log_is_ahead():
    stream = Stream()
    stream.publish(rate("2026-11-10", 1), rate("2026-11-11", 2), rate("2026-11-12", 3))
    stream.publish(*(spread(f"2026-11-{day}", day, name=FIRST) for day in (10, 11, 12)))
    stream.settle()
    curves = [dict(stream.closes(0))[f"close/2026-11-{day}/credit/USD/{FIRST}"] for day in (10, 11)]
    assert [(curve.quotes[0].value, curve.discounting.values) for curve in curves] == [(10, (1,)), (11, (2,))]


def test_a_tick_after_its_days_roll_counts_from_the_next_day():
    stream = Stream()
    for line in (
        spread("2026-11-10", 70, name=FIRST),
        roll("2026-11-11"),
        spread("2026-11-10T23:00", 80, name=FIRST),
        roll("2026-11-12"),
    ):
        stream.publish(line)
        stream.settle()
    assert [stream.closing_quote(0, f"2026-11-{day}/credit/USD/{FIRST}") for day in (10, 11)] == [70, 80]


def test_a_tick_in_the_wrong_log_is_forwarded_once():
    stream = Stream()
    stream.publish(rate("2026-11-10"), spread("2026-11-10", 70, name=SECOND), log=0)
    stream.publish(spread("2026-11-10", 90, name=FIRST), log=MARKET)
    stream.settle()
    for number, name in enumerate((FIRST, SECOND)):
        assert [key for key in dict(stream.curves[number]) if key.startswith("credit")] == [
            f"credit/USD/{name}"
        ]
        assert dict(stream.curves[number])[f"credit/USD/{name}"].status == "ok"
    assert sum(entry.content.name == FIRST for entry in stream.logs[0]) == 1


@pytest.mark.parametrize("log", [0, MARKET])
def test_a_future_tick_is_rejected_once_and_rolls_nothing(log):
    stream = Stream()
    stream.publish(rate("2026-11-18"), log=log)
    stream.publish(rate("2026-11-10"), spread("2026-11-10", 70, name=FIRST))
    stream.settle()
    (rejection,) = stream.rejections
    assert (rejection.source, rejection.reason[:19]) == (
        f"log partition {log} offset 0",
        "dated in the future",
    )
    assert (dict(stream.curves[0])["progress"].date, stream.closes(0)) == (date(2026, 11, 10), [])


def test_the_day_rolls_at_the_cutoff_as_the_clocks_go_back():
    stream = Stream(clock=DayClock("America/New_York", time(17)))
    for value, moment in enumerate(["10-31T20:59", "10-31T21:00", "11-01T21:59", "11-01T22:00"]):
        stream.publish(spread(f"2026-{moment}Z", value, name=FIRST))
    stream.settle()
    assert stream.closed_days(1) == [31, 1]
    assert [stream.closing_quote(0, f"2026-{day}/credit/USD/{FIRST}") for day in ("10-31", "11-01")] == [0, 2]
