"""Replay's time and memory as the history grows tenfold, beside reading the same files into memory."""

import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.whole_process import measure
from services.bookings import Change, Subject
from services.ingest.hints import Contents
from services.ingest.tables.writers import write_records
from services.ingest.writing import change_records, tick_records
from services.simulation import Simulation

_NAMES, _TRADES, _TICKS_A_DAY, _DAYS = 100, 1000, 4000, (50, 500)
_START = datetime(2024, 1, 1, 9, tzinfo=UTC)
_PEER = """
import sys, pyarrow, pyarrow.csv, pathlib
tables = [pyarrow.csv.read_csv(path) for path in pathlib.Path(sys.argv[1]).iterdir()]
pyarrow.concat_tables(tables, promote_options="permissive").sort_by("time")"""


def main() -> None:
    print(f"{_NAMES} curves, {_TRADES:,} trades, {_TICKS_A_DAY:,} ticks a day, a file a day, hourly history")
    print(f"{'days':>5} {'ticks':>10}  {'program':34} {'seconds':>8} {'peak MB':>8}")
    with tempfile.TemporaryDirectory() as scratch:
        for days in _DAYS:
            folder = Path(scratch, str(days))
            ticks, trades = _write_history(folder, days)
            ours, home = [sys.executable, "-m", "services"], ["--home", folder / "home"]
            measure([*ours, "replay", next(ticks.iterdir()), "--run", "warm-up", *home], (0, 1))
            replay = "replay", ticks, "--trades", trades, "--run", "bench", "--history-interval", "1h", *home
            for program, command in {
                "hazardline replay": [*ours, *replay],
                "hazardline convert": [*ours, "convert", ticks, "-o", folder / "all.parquet"],
                "pyarrow: read and sort, unchecked": [sys.executable, "-c", _PEER, ticks],
            }.items():
                seconds, peak = measure(command, (0, 1))
                print(
                    f"{days:5} {days * _TICKS_A_DAY:10,}  {program:34} {seconds:8.1f} {peak / 1e6:8.0f}",
                    flush=True,
                )


def _write_history(folder: Path, days: int) -> tuple[Path, Path]:
    simulation, ticks, trades = Simulation(_NAMES), folder / "ticks", folder / "trades.csv"
    ticks.mkdir(parents=True)
    book = simulation.trades(_TRADES, (_START + timedelta(max(_DAYS))).date())
    changes = [Change(Subject.TRADE, trade.trade_id, None, None, trade, "") for trade in book]
    write_records(trades, change_records(changes, Contents.TRADES))
    for day in range(days):
        start = _START + timedelta(day)
        made = list(simulation.opening(start))
        made += simulation.moves(start, timedelta(hours=4), _TICKS_A_DAY - len(made))
        write_records(ticks / f"{start.date()}.csv", tick_records(made, recorded=False))
    return ticks, trades


if __name__ == "__main__":
    main()
