"""The planner takes a day that it has not analysed for a single row, and then any index looks as good."""

from datetime import date, timedelta

import psycopg
import pytest

from services.store.database import Database
from services.store.statements import CURVES, SUMS
from services.store.tables import BY_SLOT


@pytest.fixture
def plan(database_url):
    Database(database_url).migrate()
    with psycopg.connect(database_url) as connection:
        connection.execute("SET enable_seqscan = off")
        yield lambda query, values=None: str(connection.execute(f"EXPLAIN {query}", values).fetchall())


@pytest.mark.parametrize("results", [CURVES, SUMS], ids=lambda each: each.singular)
def test_a_keys_last_row_is_never_sought_among_all_the_rows_of_a_day(plan, results):
    day = {"run": 1, "date": date(2026, 3, 2), "interval": timedelta(minutes=1)}
    of_the_day = f"FROM {results.history} WHERE run_id = 1 AND date = '2026-03-02'"
    same = " AND ".join(f"{name} = 'A'" for name in results.key)

    assert "slot_idx" not in plan(results.catch_up(), day | {name: ["A"] for name in results.key})
    assert "slot_idx" not in plan(
        f"SELECT * {of_the_day} AND {same} AND slot <= now() ORDER BY slot DESC LIMIT 1"
    )
    assert "slot_idx" in plan(f"SELECT min(slot) {of_the_day} AND {BY_SLOT}")
