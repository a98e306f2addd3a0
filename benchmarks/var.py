"""A 500-day VaR from the database, beside 500 calibrations and valuations of the same book in memory."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from pricing import DiscountCurve
from pricing.cds import BookRisk, CurveSet
from schemas import Tick
from services.bookings import BookingLog
from services.cli.simulated_feed import simulated_changes
from services.client import Client
from services.curve_objects import curve_set
from services.replay.plan import Plan
from services.replay.run import Claim
from services.revaluation.cds_live import by_rates
from services.revaluation.cds_trades import CdsTrades
from services.risk.book import Book
from services.risk.scope import open_scope
from services.risk.selection import Selection
from services.risk.snapshot import Snapshot
from services.settings import MarketRules, StorageRules
from services.simulation import Simulation
from services.store.database import Database, open_database

CURVES, TRADES, DAYS = 1000, 10_000, 500
_START = datetime(2024, 1, 1, 9, tzinfo=UTC)
_WEEKDAYS = [moment for n in range(2 * DAYS) if (moment := _START + timedelta(n)).weekday() < 5][: DAYS + 1]


def replay_closes(database: Database) -> None:
    """The book enters on the last day, since VaR needs only the market's history."""
    rules, simulation, last = MarketRules(), Simulation(CURVES), _WEEKDAYS[-1]

    def ticks() -> Iterator[Tick]:
        for moment in _WEEKDAYS:
            for _ in simulation.moves(moment, timedelta(0), 8 * CURVES):
                pass
            simulation.fx_move(moment)
            yield from simulation.opening(moment)

    book = BookingLog(rules.clock)
    book.add(change._replace(time=last) for change in simulated_changes(simulation, TRADES, last.date()))
    with database.connect() as connection:
        replay = Claim(connection, "var").start(Plan(rules, StorageRules(timedelta(1))), book.added)
        replay.play(ticks())
        replay.finish(rules.clock.end_of(last.date()))


def in_memory(database: Database) -> Callable[[], None]:
    """The least that a day can cost: quotes and trades are already in columns, and no risk is computed."""
    with open_scope(database, Selection("var")) as scope:
        book = Book.read(scope)
        market = Snapshot.read(scope, book.needs).market
    ((_, holdings),), parts = book.by_product, []
    for trades in CdsTrades.by_currency(holdings, market):
        for chosen, curves, curve_of in by_rates(trades):
            fitted = curve_set(curves)
            parts.append((BookRisk(chosen.book(curve_of), fitted), fitted))

    def run() -> None:
        for day in range(DAYS):
            for risk, fitted in parts:
                quotes = [replace(quote, rate=quote.rate + day * 1e-7) for quote in fitted.rates.quotes]
                rates = DiscountCurve.fit(market.today, fitted.rates.currency, quotes)
                risk.mtm_on(CurveSet(rates, fitted.quotes))

    return run


def compare(database: Database, home: Path) -> None:
    baseline, ours, theirs = in_memory(database), [], []
    with Client(home=home, run="var") as client:
        for _ in range(3):
            began = time.perf_counter()
            total = client.var(DAYS, reporting="USD").iloc[0]
            ours.append(time.perf_counter() - began)
            baseline()
            theirs.append(time.perf_counter() - began - ours[-1])
    var, plain = statistics.median(ours), statistics.median(theirs)
    print(f"{total.trades:,} trades on {CURVES:,} curves, {total.days} days: VaR {total['var']:,.0f} USD")
    print(f"  VaR, reading the book and the closes          {var:6.2f} s")
    print(f"  {DAYS} calibrations and valuations, in memory    {plain:6.2f} s    ratio {var / plain:.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, open_database(None, Path(folder)) as database:
        replay_closes(database)
        compare(database, Path(folder))


if __name__ == "__main__":
    main()
