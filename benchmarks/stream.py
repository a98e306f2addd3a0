"""From a tick's send to its commit in PostgreSQL, and how many ticks a second the pipeline holds."""

import argparse
import time
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from benchmarks import core
from benchmarks.core_book import CoreBook
from benchmarks.live_book import LiveBook, live_book
from benchmarks.pacing import paced
from benchmarks.ratios import Ratio, print_table
from benchmarks.relay import relay_delays

BACKLOG = 300_000
_RATE, _ROUNDS, _RATE_TICKS = 1000, 3, 10


def delays_at(book: LiveBook, rate: int, seconds: float) -> tuple[float, np.ndarray]:
    """The rate at which ticks really went out, and every tick's delay in seconds."""
    sent: dict[int, list[float]] = defaultdict(list)
    for _ in paced(rate, seconds):
        tick = book.credit_tick()
        sent[book.send(tick)].append(tick.time.timestamp())
    book.writer.confirm()
    book.await_commit({partition: times[-1] for partition, times in sent.items()})
    delays = []
    for partition, times in sent.items():
        reached, seen = np.array(book.commits[partition]).T
        delays.append(seen[np.searchsorted(reached, times)] - times)
    return sum(map(len, delays)) / seconds, np.concatenate(delays)


def rate_tick_delay(book: LiveBook[CoreBook], move_bp: float) -> float:
    tick = book.market.rate_tick(book.now(), "5Y", move_bp)
    book.send(tick)
    sent = tick.time.timestamp()
    return book.await_commit(dict.fromkeys(range(book.partitions), sent)) - sent


def backlog_rate(book: LiveBook, workers: int) -> float:
    """Ticks a second from a backlog, with no producer sharing the cores. Joining is not timed."""
    book.stop_workers()
    last = {}
    for _ in range(BACKLOG):
        tick = book.credit_tick()
        last[book.send(tick)] = tick.time.timestamp()
    book.writer.confirm()
    for worker in [book.stack.start("revalue") for _ in range(workers)]:
        worker.wait_until_ready()
    calibrators = [book.stack.start("calibrate") for _ in range(workers)]
    while not any(worker.partitions for worker in calibrators):
        time.sleep(0.02)
    start = book.now().timestamp()
    return BACKLOG / (book.await_commit(last) - start)


def ratios(quantlib: Sequence[float], seconds: float = 10) -> list[Ratio]:
    """`quantlib` are its times for the core's book. Prints the other rates on the way."""
    found = []
    for workers, partitions in ((1, 1), (2, 2), (1, 4)):
        print(f"{workers} of each worker, on {partitions} partitions")
        with live_book(CoreBook(), partitions) as book:
            book.start_workers(workers)
            book.stack.settle()
            delays_at(book, _RATE, 2 * seconds)  # warms the broker's compiler and the database's plans
            if workers == partitions:
                found += [_rate_tick(book, quantlib, workers), *_beside_the_relay(book, seconds, workers)]
            _print_rates(book, seconds, workers)
    return found


def _rate_tick(book: LiveBook[CoreBook], quantlib: Sequence[float], workers: int) -> Ratio:
    """The last tick puts the rate back."""
    delays = [rate_tick_delay(book, move) for move in reversed(range(_RATE_TICKS))]
    book.check()
    return Ratio("A rate tick to all rows committed", delays, quantlib, 25, faster=True, threads=workers)


def _beside_the_relay(book: LiveBook[CoreBook], seconds: float, workers: int) -> list[Ratio]:
    """In turns."""
    ours, theirs, servers = [], [], (book.stack.cluster.servers, book.stack.database_url)
    market = CoreBook()  # the same ticks, from a walk of its own
    for _ in range(_ROUNDS):
        ours.append(np.percentile(delays_at(book, _RATE, seconds)[1], [50, 99]))
        relayed = relay_delays(*servers, lambda: market.credit_tick(book.now()), _RATE, seconds)
        theirs.append(np.percentile(relayed, [50, 99]))
    book.check()
    rows = zip(("median", "99th percentile"), np.transpose(ours), np.transpose(theirs), strict=True)
    return [Ratio(f"Tick to commit, {name}", *times, 2, threads=workers) for name, *times in rows]


def _print_rates(book: LiveBook, seconds: float, workers: int) -> None:
    for rate in (10, 100, 1000, 5000):
        held, delays = delays_at(book, rate, seconds)
        median, tail = 1e3 * np.percentile(delays, [50, 99])
        print(f"  {held:7,.0f} ticks a second: median {median:5,.0f} ms, 99th percentile {tail:5,.0f}")
    print(f"  a backlog of {BACKLOG:,} ticks: {backlog_rate(book, workers):,.0f} a second", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="how long each rate is held")
    print_table(ratios(core.ratios()[0].reference, parser.parse_args().seconds))
