"""The dashboard's queries on a large book with a long history, and its cost to the stream."""

import random
import statistics
import time
from collections.abc import Iterator
from datetime import datetime, timedelta

import httpx
import numpy as np
from msgspec.structs import replace

from benchmarks.live_book import START, LiveBook, live_book
from benchmarks.stream import delays_at
from schemas import Tick, Trade
from services.bookings import BookingLog, Change
from services.cli.simulated_feed import simulated_desk
from services.replay.plan import Plan
from services.replay.run import Claim
from services.settings import MarketRules, StorageRules
from services.simulation import Simulation
from services.store.database import Database
from tests.support.browser import chromium_page
from tests.support.waiting import wait_until

CURVES = 1000
TRADES, BOOKS, BOOKS_A_NAME = 100_000, 20, 3
_DAYS, _STEPS, _STEP = 4, 25, timedelta(minutes=20)
_PAST = (START + timedelta(2) + 20 * _STEP - timedelta(microseconds=1)).isoformat()
_NAME = "BRANT_AIR"
_IN_DOLLARS = {"in": "USD"}
DASHBOARD = {
    "pulse": ("pulse", {}),
    "steps": ("steps", {}),
    "totals by book": ("totals", _IN_DOLLARS),
    "P&L through the day": ("day-pnl", _IN_DOLLARS),
    "value on default": ("exposures", _IN_DOLLARS | {"top": 16}),
    "limits": ("limit-usage", {}),
    "heat map": ("totals", _IN_DOLLARS | {"by": "name,currency,tenor", "top": 16}),
    "hedge ticket": ("ticket", _IN_DOLLARS | {"top": 8}),
    "breaches": ("views/breaches", {"newest_first": True, "limit": 30}),
    "a name's totals": ("totals", {"name": _NAME}),
    "a name's trades": ("views/current_valuations", {"name": _NAME, "buckets": False, "limit": 100}),
    "a name's curves": ("curve", {"name": _NAME, "days": 365, "limit": 200_000}),
    "a trade": ("views/current_valuations", {"trade": "T000002"}),
    "a trade's ticks": ("trace", {"trade": "T000002"}),
    "totals by counterparty": ("totals", _IN_DOLLARS | {"by": "counterparty"}),
    "one book: totals": ("totals", {"book": "book 07"}),
    "one book: risk_by_book": ("views/risk_by_book", {"book": "book 07"}),
    "one book: 100 trades": ("views/current_valuations", {"book": "book 07", "limit": 100}),
    "one book: all trades": (
        "views/current_valuations",
        {"book": "book 07", "buckets": False, "limit": 10_000},
    ),
}


class LargeDesk:
    """The live run's market. A tick moves one tenor of one name."""

    def __init__(self) -> None:
        self._simulation, self._random = Simulation(CURVES), random.Random(1)
        self.changes, self.opening = large_desk, self._simulation.opening

    def credit_tick(self, moment: datetime) -> Tick:
        name = self._random.choice(self._simulation.names)
        name.spread_bp *= 1 + self._random.uniform(-1e-4, 1e-4)
        return self._simulation.quote(moment, name, self._random.choice(("3Y", "5Y", "7Y")))


def large_desk() -> list[Change]:
    """Each name is held in three of the twenty books, with forty counterparties."""
    changes = simulated_desk(Simulation(CURVES), TRADES, START.date())
    for number, change in enumerate(changes):
        if isinstance(change.terms, Trade):
            book = (number % CURVES + number // CURVES % BOOKS_A_NAME) % BOOKS
            terms = replace(
                change.terms, book=f"book {book:02}", counterparty=f"dealer {number // CURVES % 40}"
            )
            changes[number] = change._replace(terms=terms)
    return changes


def replay_history(database: Database, changes: list[Change]) -> None:
    """Both currencies' rates tick in every interval, so each one stores every trade."""
    rules, simulation = MarketRules(), Simulation(CURVES)

    def ticks() -> Iterator[Tick]:
        yield from simulation.opening(START)
        for moment in (
            START + timedelta(day) + step * _STEP for day in range(_DAYS) for step in range(_STEPS)
        ):
            yield from (simulation.rate_move(moment, currency) for currency in ("USD", "EUR"))
            yield from (simulation.fx_move(moment), *simulation.moves(moment, _STEP, 4000))

    book = BookingLog(rules.clock)
    book.add(changes)
    with database.connect() as connection:
        replay = Claim(connection, "large").start(Plan(rules, StorageRules(_STEP)), book.added)
        replay.play(ticks())
        replay.finish(START + timedelta(_DAYS - 1) + _STEPS * _STEP, close=False)


def time_queries(address: str, repeats: int = 7) -> None:
    print(f"{'milliseconds over HTTP: median (first)':40}{'now':>16}{'as of a past time':>20}")
    with httpx.Client(base_url=f"{address}/api", trust_env=False, timeout=120) as api:
        for label, (path, parameters) in DASHBOARD.items():
            cells = []
            for moment in ({}, {"as_of": _PAST}):
                times = []
                for _ in range(repeats):
                    began = time.perf_counter()
                    api.get(path, params={"run": "large"} | moment | parameters).raise_for_status()
                    times.append(1e3 * (time.perf_counter() - began))
                cells.append(f"{statistics.median(times):,.0f} ({times[0]:,.0f})")
            print(f"  {label:38}{cells[0]:>16}{cells[1]:>20}", flush=True)


def time_stream(book: LiveBook, address: str, seconds: float = 20) -> None:
    def measure(label: str) -> None:
        for rate in (10, 100):
            median, tail = 1e3 * np.percentile(delays_at(book, rate, seconds)[1], [50, 99])
            print(f"  {label:22}{rate:5} ticks a second {median:7,.0f} ms {tail:7,.0f} ms", flush=True)

    print("Tick to commit on the same book, live: median and 99th percentile")
    delays_at(book, 100, seconds)
    measure("no dashboard")
    with chromium_page() as page:
        page.goto(f"{address}/#run=live")
        page.wait_for_selector("#ticket table", timeout=120_000)
        measure("dashboard in Chromium")


def main() -> None:
    with live_book(LargeDesk()) as book:
        began, stack = time.monotonic(), book.stack
        replay_history(stack.database, large_desk())
        rows = stack.value("SELECT count(*) FROM hazardline_store.valuation_history")
        took = time.monotonic() - began
        print(f"{TRADES:,} trades on {CURVES:,} curves; {rows:,} history rows, made in {took:.0f} s")
        server = stack.start("serve", port=0)
        address = f"http://127.0.0.1:{wait_until(lambda: [n['port'] for n in server.log if 'port' in n])[0]}"
        time_queries(address)
        book.start_workers(1)
        stack.settle()
        time_stream(book, address)


if __name__ == "__main__":
    main()
