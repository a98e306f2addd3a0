"""Ticks as fast as a producer can send them, for a long time: does memory or a current table grow?"""

import argparse
import time
from datetime import timedelta

import psutil

from benchmarks.core_book import CoreBook
from benchmarks.live_book import LiveBook, live_book

SAMPLES, DAYS_A_SAMPLE = 10, 2
_SIZES = """
SELECT (
    SELECT sum(pg_total_relation_size('hazardline_store.' || name))
    FROM unnest('{valuations, curves, progress}'::text[]) AS name
) AS current, (
    SELECT sum(pg_total_relation_size(relid))
    FROM pg_partition_tree('hazardline_store.valuation_history_live')
) AS history"""


def flood(book: LiveBook[CoreBook], seconds: float) -> int:
    """One day's ticks. Then the clock jumps to the next day."""
    count, end = 0, time.monotonic() + seconds
    while time.monotonic() < end:
        book.send(book.credit_tick() if count % 5000 else book.market.rate_tick(book.now(), "5Y", count % 3))
        count += 1
    book.writer.confirm()
    book.shift += timedelta(days=1)
    return count


def main(minutes: float = 5) -> None:
    with live_book(CoreBook(), history_days=2) as book:
        book.start_workers(1)
        book.stack.settle()
        calibrate, revalue = book.stack.workers
        processes = [psutil.Process(pid) for pid in (None, calibrate.process.pid, revalue.process.pid)]
        print("minute   ticks/s  curves/s    waiting |  MB: producer calibrate revalue | current    history")
        fitted, seconds = calibrate.metric("hazardline_results_total"), 60 * minutes / SAMPLES
        for sample in range(1, SAMPLES + 1):
            sent = sum(flood(book, seconds / DAYS_A_SAMPLE) for _ in range(DAYS_A_SAMPLE))
            fitted, before = calibrate.metric("hazardline_results_total"), fitted
            waiting = sum(worker.metric("hazardline_lag_records") for worker in (calibrate, revalue))
            memory = "".join(f"{process.memory_info().rss / 1e6:10.0f}" for process in processes)
            sizes = "".join(f"{float(size) / 1e6:12.0f}" for size in book.stack.rows(_SIZES)[0].values())
            rates = f"{sent / seconds:10,.0f}{(fitted - before) / seconds:10,.0f}{waiting:11,.0f}"
            print(f"{sample * seconds / 60:6.1f}{rates} |  {memory} |{sizes}", flush=True)
            book.commits.clear()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=5)
    main(parser.parse_args().minutes)
