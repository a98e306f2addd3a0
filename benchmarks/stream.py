"""From a tick's send to its commit in PostgreSQL, and how many ticks a second the pipeline holds."""

import argparse
import time
from collections import defaultdict

import numpy as np

from benchmarks.live_book import CURVES, PARTITIONS, TRADES, LiveBook, live_book

BACKLOG = 300_000


def delays_at(book: LiveBook, rate: int, seconds: float) -> tuple[float, np.ndarray]:
    """The rate at which ticks really went out, and every tick's delay in seconds."""
    sent: dict[int, list[float]] = defaultdict(list)
    start, count = time.monotonic(), 0
    while (elapsed := time.monotonic() - start) < seconds:
        if count > rate * elapsed:
            time.sleep(max(count / rate - elapsed, 0.001))
            continue
        tick = book.credit_tick()
        sent[book.send(tick)].append(tick.time.timestamp())
        count += 1
    book.writer.confirm()
    book.await_commit({partition: times[-1] for partition, times in sent.items()})
    delays = []
    for partition, times in sent.items():
        reached, seen = np.array(book.commits[partition]).T
        delays.append(seen[np.searchsorted(reached, times)] - times)
    return count / seconds, np.concatenate(delays)


def rate_tick_delay(book: LiveBook) -> float:
    tick = book.simulation.rate_move(book.now(), "USD")
    book.send(tick)
    return book.await_commit(dict.fromkeys(range(PARTITIONS), tick.time.timestamp())) - tick.time.timestamp()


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


def main(seconds: float = 15, rates: tuple[int, ...] = (10, 100, 1000, 5000)) -> None:
    print(f"{CURVES:,} curves and {TRADES:,} trades on {PARTITIONS} partitions, all on this machine")
    with live_book() as book:
        for workers in (1, 2):
            book.stop_workers()
            book.start_workers(workers)
            book.stack.settle()
            delays_at(book, 1000, seconds)  # warms the broker's compiler and the database's plans
            print(f"{workers} of each worker. Tick to commit, median and 99th percentile:")
            for rate in rates:
                held, delays = delays_at(book, rate, seconds)
                median, tail = 1e3 * np.percentile(delays, [50, 99])
                print(f"  {held:7,.0f} ticks a second  {median:7,.0f} ms {tail:7,.0f} ms", flush=True)
            trades = book.stack.value("SELECT count(*) FROM trades WHERE currency = 'USD'")
            median = 1e3 * np.median([rate_tick_delay(book) for _ in range(9)])
            print(f"  a rate tick, which reprices {trades:,} trades: median {median:,.0f} ms")
            print(
                f"  a backlog of {BACKLOG:,} ticks: {backlog_rate(book, workers):,.0f} a second", flush=True
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15, help="how long each rate is held")
    main(parser.parse_args().seconds)
