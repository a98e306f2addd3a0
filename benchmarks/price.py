"""`hazardline price --format csv` as a whole process, on a small book and on ever larger ones."""

import argparse
import csv
import os
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.core_market import CREDIT_TENORS, OIS, TODAY, TRADE_TENORS, Inputs, simulate
from benchmarks.ratios import Ratio, print_table
from benchmarks.whole_process import Run, measure
from pricing.dates import standard_maturity

MOST_BYTES = 4e9


class Size(NamedTuple):
    trades: int
    curves: int

    def __str__(self) -> str:
        return f"{self.trades:,} trades on {self.curves:,} curves"


SMALL, LARGE, TEN_TIMES = Size(20, 2), Size(20_000, 2_000), Size(200_000, 20_000)
TENTH, MILLION = Size(100_000, 1_000), Size(1_000_000, 10_000)


class Files:
    """A book and its quotes. Each is the start of any larger one that has as many trades to a curve."""

    def __init__(self, folder: Path, size: Size, inputs: Inputs) -> None:
        self.size = size
        self.trades, self.ticks, self.values = (
            folder / f"{kind}-{size.trades}.csv" for kind in ("trades", "ticks", "values")
        )
        with self.trades.open("w") as trades, self.ticks.open("w") as ticks:
            trades.writelines(_trade_lines(size, inputs))
            ticks.writelines(_tick_lines(size, inputs))

    def price(self) -> Run:
        command = sys.executable, "-m", "services", "price", "--format", "csv"
        flags = "--trades", self.trades, "--ticks", self.ticks
        with self.values.open("w") as values:
            return measure([*command, *flags], stdout=values, env=_environment())

    def rows(self) -> Iterator[dict[str, str]]:
        with self.values.open(newline="") as values:
            yield from csv.DictReader(values)


def ratios(runs: int = 5, runs_of_a_million: int = 3) -> list[Ratio]:
    inputs = simulate(TEN_TIMES.curves, MILLION.trades)
    with tempfile.TemporaryDirectory() as folder:
        small, large, ten_times = (Files(Path(folder), size, inputs) for size in (SMALL, LARGE, TEN_TIMES))
        small.price()  # Compiles the kernels, if they are not yet cached.
        found = [_ratio(large, small, 2.5, runs), _ratio(ten_times, large, 12, runs)]
        if runs_of_a_million:
            million, tenth = (Files(Path(folder), size, inputs) for size in (MILLION, TENTH))
            found.append(_ratio(million, tenth, 12, runs_of_a_million))
    return found


def _ratio(work: Files, reference: Files, target: float, runs: int) -> Ratio:
    """The two take turns, so that a change in the machine's speed falls on both."""
    ours, theirs = zip(*((work.price(), reference.price()) for _ in range(runs)), strict=True)
    _check_agreement(work, reference)
    peak, reference_peak = (max(run.peak_bytes for run in each) for each in (ours, theirs))
    note = f"peak memory {peak / 1e9:.2f} GB, against {reference_peak / 1e9:.2f} GB"
    return Ratio(
        f"`price` to CSV: {work.size}, against {reference.size}",
        [run.seconds for run in ours],
        [run.seconds for run in theirs],
        target,
        note=note if peak < MOST_BYTES else f"{note}: **over {MOST_BYTES / 1e9:g} GB**",
    )


def _check_agreement(larger: Files, smaller: Files) -> None:
    """A trade's row is the same to the last digit, whatever else is in the book."""
    for row, same in zip(smaller.rows(), islice(larger.rows(), smaller.size.trades), strict=True):
        if row != same:
            raise RuntimeError(f"{row['trade_id']} differs between {smaller.size} and {larger.size}")
    if sum(bool(row["mtm"]) for row in larger.rows()) != larger.size.trades:
        raise RuntimeError(f"not all of {larger.size} have a value")


def _environment() -> dict[str, str]:
    """As a user has it: with no settings, with Python's bytecode kept, and with output buffered."""
    dropped = "HAZARDLINE_", "PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"
    return {name: value for name, value in os.environ.items() if not name.startswith(dropped)}


def _trade_lines(size: Size, inputs: Inputs) -> Iterator[str]:
    yield "trade_id,book,product,name,currency,side,notional,coupon_bp,maturity\n"
    maturities = [standard_maturity(TODAY, tenor).isoformat() for tenor in TRADE_TENORS]
    columns = (column[: size.trades].tolist() for column in (inputs.tenors, inputs.notionals, inputs.coupons))
    for number, (tenor, notional, coupon) in enumerate(zip(*columns, strict=True)):
        name, side = _name(number * size.curves // size.trades), "buy" if notional > 0 else "sell"
        terms = f"{side},{abs(notional):.0f},{coupon * 1e4:.0f},{maturities[tenor]}"
        yield f"T{number},book{number % 7},cds,{name},USD,{terms}\n"


def _tick_lines(size: Size, inputs: Inputs) -> Iterator[str]:
    yield "time,kind,name,currency,tenor,value\n"
    for tenor, rate in OIS.items():
        yield f"{TODAY}T08:00:00Z,ois_pct,USD,USD,{tenor},{rate * 100:.2f}\n"
    for number, spreads in enumerate(inputs.spreads[: size.curves].tolist()):
        moment = f"{TODAY}T{9 + number // 3600:02}:{number // 60 % 60:02}:{number % 60:02}Z"
        for tenor, spread in zip(CREDIT_TENORS, spreads, strict=True):
            yield f"{moment},par_spread_bp,{_name(number)},USD,{tenor},{spread * 1e4:.2f}\n"


def _name(number: int) -> str:
    return f"NAME{number:05}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--runs-of-a-million", type=int, default=3, help="0 leaves that row out")
    print_table(ratios(**vars(parser.parse_args())))
