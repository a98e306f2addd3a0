"""A replay of a million ticks on the core's book, beside a bare binary COPY of the history that it wrote."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from itertools import chain
from pathlib import Path

import psycopg

from benchmarks.core_book import OPENING, CoreBook
from benchmarks.ratios import Ratio, print_table
from services.ingest.hints import Contents
from services.ingest.tables.writers import write_records
from services.ingest.writing import change_records, tick_records
from services.store.database import Database
from services.store.embedded import embedded_postgres
from tests.support.databases import fresh_database

_TICKS_AN_INTERVAL, _INTERVAL = 10_000, timedelta(minutes=5)
_TABLES = [f"hazardline_store.{each}_history_replays" for each in ("valuation", "exposure", "curve")]
_VALUES = "SELECT mtm FROM current_valuations WHERE run = 'bench' ORDER BY trade_id"


def ratios(ticks: int = 1_000_000, runs: int = 3, cores: tuple[int, ...] = (1, 2)) -> list[Ratio]:
    with tempfile.TemporaryDirectory() as scratch:
        book, folder = CoreBook(), Path(scratch)
        step = _INTERVAL / _TICKS_AN_INTERVAL
        opening = list(book.opening(OPENING))
        moves = (book.credit_tick(OPENING + step * number) for number in range(1, 1 + ticks - len(opening)))
        write_records(folder / "ticks.csv", tick_records(chain(opening, moves), recorded=False))
        write_records(folder / "trades.csv", change_records(book.changes(), Contents.TRADES))
        return [_ratio(book, folder, f"Replay of {ticks:,} ticks", count, runs) for count in cores]


def _ratio(book: CoreBook, folder: Path, work: str, cores: int, runs: int) -> Ratio:
    """The database shares the `cores`, and the reference has a connection for each."""
    ours, theirs = [], []
    with _confined(cores), embedded_postgres(folder) as server:
        for _ in range(runs):
            with _empty_store(server) as (url, connection):
                ours.append(_replay(folder, url))
                book.check([mtm for (mtm,) in connection.execute(_VALUES)])
                counts, shares = _counts(connection), _export(connection, cores)
            with _empty_store(server) as (url, connection), ThreadPoolExecutor(cores) as pool:
                began = time.perf_counter()
                list(pool.map(_copy, [url] * cores, shares))
                theirs.append(time.perf_counter() - began)
                assert _counts(connection) == counts
    note = "{:,} rows of trades, {:,} of sums and {:,} of curves".format(*counts)
    return Ratio(work, ours, theirs, 3, threads=cores, note=note)


@contextmanager
def _confined(cores: int) -> Iterator[None]:
    """With the processes that it starts. Only Linux can."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


@contextmanager
def _empty_store(server: str) -> Iterator[tuple[str, psycopg.Connection]]:
    with fresh_database(server) as url:
        Database(url).migrate()
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("CHECKPOINT")
            yield url, connection


def _replay(folder: Path, url: str) -> float:
    command = [sys.executable, "-m", "services", "replay", "--run", "bench", "--database-url", url]
    files = [folder / "ticks.csv", "--trades", folder / "trades.csv"]
    began = time.perf_counter()
    subprocess.run([*command, *files, "--history-interval", f"{_INTERVAL.seconds}s"], check=True)
    return time.perf_counter() - began


def _counts(connection: psycopg.Connection) -> list[int]:
    return [connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in _TABLES]


def _export(connection: psycopg.Connection, count: int) -> list[dict[str, bytes]]:
    """The rows of each table in the order of their writing, with the intervals dealt out among the shares."""
    shares: list[dict[str, bytes]] = [{} for _ in range(count)]
    for number, share in enumerate(shares):
        mine = f"extract(epoch FROM slot)::bigint / {_INTERVAL.seconds} % {count} = {number}"
        for table in _TABLES:
            query = f"COPY (SELECT * FROM {table} WHERE {mine}) TO STDOUT (FORMAT binary)"
            with connection.cursor().copy(query) as copy:
                share[table] = b"".join(map(bytes, copy))
    return shares


def _copy(url: str, share: dict[str, bytes]) -> None:
    with psycopg.connect(url) as connection:
        for table, data in share.items():
            with connection.cursor().copy(f"COPY {table} FROM STDIN (FORMAT binary)") as copy:
                copy.write(memoryview(data))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--ticks", "--runs"):
        parser.add_argument(option, type=int, default=argparse.SUPPRESS)
    print_table(ratios(**vars(parser.parse_args())))
