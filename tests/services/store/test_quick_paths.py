"""The engine's sums and a replay's appending give what the store's own sums and upserts give."""

from dataclasses import replace

import psycopg
import pytest
from psycopg.rows import dict_row

from schemas import Cds
from services.replay import run
from services.revaluation.products import PRODUCTS
from services.store.replay_writer import ReplayWriter
from services.store.writer import ResultWriter
from tests.support.desk import recovery, spread, trade, withdrawn
from tests.support.histories import eventful_week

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
    monkeypatch.setattr(run, "_COMMIT_EVERY_S", 3600)
    desk.replay(ticks, trades, "--history-interval", "3h")
    quick = stored(desk)

    monkeypatch.setitem(PRODUCTS, Cds, replace(PRODUCTS[Cds], sums=None))
    monkeypatch.setattr(ReplayWriter, "_store", ResultWriter._store)
    desk.replay(ticks, trades, "--history-interval", "3h")
    for table, rows in stored(desk).items():
        assert len(rows) == len(quick[table]) > 10, table
        for row, other in zip(rows, quick[table], strict=True):
            amounts = {name: value for name, value in row.items() if isinstance(value, float)}
            close = {name: pytest.approx(value, abs=1e-7) for name, value in amounts.items()}
            assert other == (row | close if table.startswith("exposure") else row), table
