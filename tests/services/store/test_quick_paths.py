"""The engine's sums and a replay's appending give what the store's own sums and upserts give."""

import gc
from dataclasses import replace
from datetime import timedelta

import psycopg
import pytest
from psycopg.rows import dict_row

from schemas import Cds
from services.replay import run
from services.results import Update, Valuations
from services.revaluation.products import PRODUCTS
from services.store.binary_rows import Rows
from services.store.database import Database
from services.store.replay_writer import ReplayWriter
from services.store.writer import ResultWriter
from tests.support.desk import rate, recovery, spread, trade, withdrawn
from tests.support.histories import eventful_week
from tests.support.waiting import wait_until

KEYS = {"valuation": "booking_id", "curve": "key", "exposure": "name, currency, book"}
ENDINGS = {"s": "", "_closes": "date,", "_history": "date, slot,"}


def stored(desk):
    with psycopg.connect(desk.url, row_factory=dict_row) as connection:
        mine = "run_id = (SELECT id FROM hazardline_store.runs WHERE name = %s)"
        return {
            (table := singular + ending): [
                comparable(row)
                for row in connection.execute(
                    f"SELECT * FROM hazardline_store.{table} WHERE {mine} ORDER BY {when} {key}", [desk.run]
                )
            ]
            for singular, key in KEYS.items()
            for ending, when in ENDINGS.items()
        }


def comparable(row):
    """A sum's buckets come in any order."""
    if "cash" in row and (tenors := row.pop("tenors")):
        for name in ("cs01_by_tenor", "hedges"):
            row |= {
                (name, tenor): value for tenor, value in zip(tenors.split(","), row.pop(name), strict=True)
            }
    return row | {"run_id": 0}


def test_a_week_is_stored_alike_with_and_without_the_quick_paths(desk, monkeypatch):
    ticks, trades = eventful_week()
    ticks += [recovery("2027-03-18T10:00", 70), spread("2027-03-18T10:00", 100, "1Y")]
    ticks += [spread("2027-03-19T13:00", 6000, "2Y"), withdrawn(spread("2027-03-22T09:00", "", "2Y"))]
    trades += [
        trade("stale"),
        trade("matures alone", book="own", name=trades[5]["name"], maturity="2027-03-20"),
    ]
    trades += [
        each | {"trade_id": f"again {n}", "maturity": "2029-06-20"} for n, each in enumerate(trades[:8])
    ]
    trades += [trade(f"many {n}", name=trades[6]["name"], notional=1e6 + n / 7) for n in range(20)]
    # A sum whose time goes back: its coupon is pending until the only rate is withdrawn.
    trades += [trade("back", name="BACK", currency="GBP", maturity="2027-03-20")]
    ticks += [rate(f"2027-03-21T{hour}:00", hour / 4, "GBP") for hour in (10, 13)]
    ticks += [withdrawn(rate("2027-03-21T16:00", "", "GBP"))]
    monkeypatch.setattr(run, "_COMMIT_EVERY_S", 3600)
    desk.replay(ticks, trades, "--history-interval", "3h")
    quick = stored(desk)

    monkeypatch.setitem(PRODUCTS, Cds, replace(PRODUCTS[Cds], sums=None))
    monkeypatch.setattr(ReplayWriter, "_store", ResultWriter._store)
    desk.replay(ticks, trades, "--history-interval", "3h")
    for table, rows in stored(desk).items():
        assert len(rows) > 10, table
        assert quick[table] == rows, table


def test_an_error_cancels_a_statement_that_the_sender_waits_for(desk):
    desk.replay([rate("2026-11-12")], [trade()])
    with Database(desk.url).connect() as connection, pytest.raises(KeyboardInterrupt), connection.begin():
        writer = ReplayWriter(connection, 1, timedelta(minutes=1))
        with writer.sending():
            writer._later(writer._send, "SELECT pg_sleep(600)")
            wait_until(writer._jobs[0].running)
            raise KeyboardInterrupt
    assert isinstance(writer._jobs[0].exception(), psycopg.errors.QueryCanceled)


def test_a_replays_rows_are_freed_without_the_collector_which_commands_seldom_run(desk):
    ticks = [
        rate("2026-03-16T09:00Z"),
        *(spread(f"2026-03-16T{hour}:00Z", 9 * hour) for hour in (10, 11, 12)),
    ]
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        desk.replay(ticks, [trade()])
        gc.collect()
        assert not [each for each in gc.garbage if isinstance(each, Rows | Update | Valuations)]
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
