"""The columns of each command's answer, which the Python client and the routes share."""

import csv
import io
import shlex
import tempfile
from pathlib import Path

from tests.support.desk import Desk, hazardline, rate, spread, trade

_AS_CSV = "--format", "csv", "--columns", "all"
_LIMIT = {"limit_id": "tight", "measure": "cs01", "amount": 1, "currency": "USD"}
_OF_A_RUN = [
    "totals",
    "totals --by name,currency,tenor",
    "exposures",
    "ticket",
    "trace T1",
    "curve --name ACME",
    "limits usage",
    "explain",
    "scenario --spread-bp 1",
    "var --days 2 --confidence-pct 50",
    "backtest --days 2 --confidence-pct 50 --tests 1",
    "what-if --trade 'flow buy 10m ACME USD 5Y 100'",
]
_OF_THE_DATABASE = ["views", "views current_valuations", "runs list", "runs compare first second"]


def answers(database_url):
    """By command. It replays a week of one trade into the database."""
    spreads = [spread(f"2026-03-{day}T09:00Z", 9 * day) for day in range(16, 21)]
    with tempfile.TemporaryDirectory() as folder:
        desk = Desk(Path(folder), database_url)
        trades = "--trades", desk.file([trade()])
        desk.load("limits", [_LIMIT])
        for run, percent in (("first", 4), ("second", 5)):
            ticks = desk.ticks_file([rate("2026-03-16T09:00Z", percent), *spreads])
            desk.command("replay", ticks, *trades, "--run", run)
        outcomes = {
            "price": hazardline("price", "--ticks", ticks, *trades, *_AS_CSV),
            **{each: desk.command(*shlex.split(each), "--run", "first", *_AS_CSV) for each in _OF_A_RUN},
            **{each: desk.command(*each.split(), *_AS_CSV) for each in _OF_THE_DATABASE},
        }
    assert not (refused := [outcome.err for outcome in outcomes.values() if not outcome.out]), refused
    return {command: next(csv.reader(io.StringIO(outcome.out))) for command, outcome in outcomes.items()}
