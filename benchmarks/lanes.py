"""How soon a constituent's tick reaches an index and 200 tranches, and what they cost the CDS marks."""

import argparse
import time
from pathlib import Path

import numpy as np
import psycopg
from msgspec.structs import replace

from benchmarks.core_book import CoreBook
from benchmarks.live_book import START, LiveBook, live_book
from benchmarks.portfolio_book import TRANCHES, PortfolioBook
from benchmarks.stream import delays_at
from schemas import Tick, TickKind
from schemas.ticks import RATE_KINDS
from services.simulation import Simulation
from tests.support.files import ticks_in

_NAMES = 125
_OLDEST = """
SELECT min(v.time) FROM hazardline_store.bookings b
JOIN hazardline_store.valuations v ON v.run_id = 0 AND v.booking_id = b.id
WHERE b.run_id = 0 AND b.product <> 'cds' AND b.product = %s"""


def curves_of(path: Path | None) -> list[Tick]:
    if path:
        return [tick for tick in ticks_in(path).records if tick.kind not in RATE_KINDS]
    simulation = Simulation(_NAMES, seed=2)
    for name in simulation.names:
        name.name, name.currency, name.kind = f"IN_{name.name}", "USD", TickKind.PAR_SPREAD_BP
        name.spread_bp /= 3
    return [tick for name in simulation.names for tick in simulation.quotes(START, name)]


def delay(book: LiveBook, tick: Tick, product: str) -> float:
    """From the send until every trade of the product has been committed on that tick."""
    with psycopg.connect(book.stack.database_url, autocommit=True) as connection:
        book.send(tick := replace(tick, time=book.now()))
        while connection.execute(_OLDEST, [product], prepare=True).fetchone() < (tick.time,):
            time.sleep(0.01)
    return (book.now() - tick.time).total_seconds()


def report(book: LiveBook, pool: PortfolioBook, product: str, seconds: float) -> None:
    book.stack.settle()
    assert not book.stack.value(
        "SELECT count(*) FROM current_valuations WHERE status NOT IN ('ok', 'arbitrage')"
    )
    delays = []
    for step in range(1, 12):
        delays.append(delay(book, pool.constituent_tick(START, 1 + step / 1000), product))
        book.stack.settle()
    print(f"  a constituent's tick to new risk by name: median {1e3 * np.median(delays):,.0f} ms")
    with_ticks(book, pool, seconds)


def with_ticks(book: LiveBook, pool: PortfolioBook, seconds: float) -> None:
    """One tick in ten is the constituent's, so that any side lane is never idle."""
    plain = book.credit_tick
    count = iter(range(1, 1 << 30))
    book.credit_tick = lambda: (
        plain() if (n := next(count)) % 10 else pool.constituent_tick(book.now(), 1 + n / 1e6)
    )
    for rate in (10, 100):
        median, tail = 1e3 * np.percentile(delays_at(book, rate, seconds)[1], [50, 99])
        print(
            f"  CDS marks at {rate} ticks a second: median {median:,.0f} ms, 99th percentile {tail:,.0f}",
            flush=True,
        )
    del book.credit_tick


def main(path: Path | None = None, seconds: float = 15) -> None:
    with live_book(CoreBook()) as book:
        rates = [tick for tick in book.market.opening(START) if tick.kind in RATE_KINDS]
        pool = PortfolioBook(rates, curves_of(path))
        for tick in (*pool.curves, *pool.quotes):
            book.send(tick)
        book.start_workers(1)
        book.stack.settle()
        delays_at(book, 1000, seconds)  # warms the broker's compiler and the database's plans
        print("The stream's book alone, on one worker of each service:")
        with_ticks(book, pool, seconds)
        book.stack.book([*pool.reference, *pool.tranches()])
        print(f"With {TRANCHES} tranches:")
        report(book, pool, "tranche", seconds)
        book.stack.book(pool.index_trades())
        print("With an index and 20 options as well:")
        report(book, pool, "index_option", seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ticks", type=Path, help="par spreads and recoveries of the portfolio's names")
    main(parser.parse_args().ticks)
