"""From plain quotes to values, buckets and VOD beside QuantLib, and every measure of a large book."""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from functools import partial

import numpy as np

from benchmarks import quantlib_book
from benchmarks.core_market import (
    CREDIT_TENORS,
    OIS,
    RECOVERY,
    TODAY,
    TRADE_TENORS,
    Inputs,
    Results,
    simulate,
)
from benchmarks.ratios import Ratio, print_table, spread
from pricing import CdsRisk, DiscountCurve
from pricing.arrays import Ints
from pricing.cds import BookRisk, CdsBook, CurveSet, QuoteTable
from pricing.curves.rate_quotes import fixed_leg
from pricing.dates import NYM, Schedule, standard_maturity
from pricing.dates.schedule import coupon_cycle, period_days
from pricing.dates.tenor import day_number

THREADS = (1, 2)
TIMES_AS_FAST, TIMES_AS_LONG, MOST_GB = 500, 12, 4
OUR_RUNS_PER_ROUND = 7
SAMPLED_CURVES = 5

# Per 10m, on the same knots. QuantLib observes survival a day late where a maturity is a Saturday.
KNOWN_DIFFERENCES = Results(mtm=1.0, cs01_by_tenor=0.05, ir01_by_tenor=0.05, vod=1.0)


class DisagreementError(Exception):
    """Two ways to one answer differ, so their times would mean nothing."""


class QuantLibKnots(QuoteTable):
    """Knots where QuantLib puts them, the day after each adjusted maturity. ISDA's are on the maturity."""

    @property
    def maturities(self) -> Ints:
        days = np.array([day_number(schedule.maturity) for schedule in self.schedules])
        return NYM.adjust_all(days)[self.contracts] + 1


def book_risk(inputs: Inputs, table: type[QuoteTable] = QuoteTable, threads: int = 1) -> BookRisk:
    rates = DiscountCurve.from_quotes(TODAY, "USD", ois=OIS)
    quotes = table.of_par_spreads(_schedules(CREDIT_TENORS), inputs.spreads, [RECOVERY] * len(inputs.spreads))
    size = len(inputs.notionals)
    terms = (inputs.curves, inputs.tenors, inputs.notionals, inputs.coupons)
    book = CdsBook(_schedules(TRADE_TENORS), *terms, np.zeros(size, np.int64), np.zeros(size))
    return BookRisk(book, CurveSet(rates, quotes, threads=threads))


def _schedules(tenors: Sequence[str]) -> list[Schedule]:
    return [Schedule(standard_maturity(TODAY, tenor)) for tenor in tenors]


def value(inputs: Inputs, table: type[QuoteTable] = QuoteTable, threads: int = 1) -> Results:
    risk = book_risk(inputs, table, threads)
    return Results(risk.mtm, risk.cs01_by_tenor, risk.ir01_by_tenor, risk.vod)


def all_measures(inputs: Inputs, threads: int = 1) -> list[np.ndarray]:
    risk = book_risk(inputs, threads=threads)
    return [getattr(risk, field.name) for field in fields(CdsRisk)]


def agree(inputs: Inputs) -> bool:
    """Print the worst gap between the two programs in each measure, and say if all are known ones."""
    theirs = quantlib_book.value(inputs)

    def gaps(table: type[QuoteTable]) -> list[float]:
        pairs = zip(value(inputs, table), theirs, strict=True)
        return [np.abs((ours - peers).T / inputs.notionals).max() * 10e6 for ours, peers in pairs]

    as_timed, same_knots = gaps(QuoteTable), gaps(QuantLibKnots)
    print(f"{'Worst difference per 10m:':28}{'as timed':>10}{'on its knots':>14}{'allowed':>9}")
    for row in zip(Results._fields, as_timed, same_knots, KNOWN_DIFFERENCES, strict=True):
        print("  {:26}{:10.2f}{:14.2f}{:9.2f}".format(*row))
    return bool(np.less_equal(same_knots, KNOWN_DIFFERENCES).all())


def seconds(program: Callable[[Inputs], object], inputs: Inputs) -> float:
    """One run, with no dates remembered from the last."""
    period_days.cache_clear()
    coupon_cycle.cache_clear()
    fixed_leg.cache_clear()
    start = time.perf_counter()
    program(inputs)
    return time.perf_counter() - start


def _same_bits(one: Sequence[np.ndarray], other: Sequence[np.ndarray]) -> bool:
    return all(np.array_equal(*pair, equal_nan=True) for pair in zip(one, other, strict=True))


def beside_quantlib(curves: int, trades: int, rounds: int) -> list[Ratio]:
    inputs = simulate(curves, trades)
    print(f"{curves:,} curves of {len(CREDIT_TENORS)} tenors, {trades:,} trades, {len(OIS)} rate quotes")
    if not agree(inputs):
        raise DisagreementError("Hazardline and QuantLib disagree")
    if not _same_bits(*(all_measures(inputs, threads) for threads in THREADS)):
        raise DisagreementError("One thread and two disagree")
    theirs: list[float] = []
    ours: dict[int, list[float]] = {threads: [] for threads in THREADS}
    everything: dict[int, list[float]] = {threads: [] for threads in THREADS}
    for _ in range(rounds):
        theirs.append(seconds(quantlib_book.value, inputs))
        for times, program in ((ours, value), (everything, all_measures)):
            for threads in THREADS:
                run = partial(program, threads=threads)
                times[threads] += [seconds(run, inputs) for _ in range(OUR_RUNS_PER_ROUND)]
    work = f"{curves:,} curves and {trades:,} CDS, against QuantLib on one thread"
    return [
        Ratio(
            work,
            ours[threads],
            theirs,
            TIMES_AS_FAST,
            True,
            threads,
            f"all measures {spread(everything[threads])}",
        )
        for threads in THREADS
    ]


def _check_sample(inputs: Inputs, threads: int) -> None:
    """The trades of a few curves must have the bits that they have alone, and there agree with QuantLib."""
    chosen = inputs.curves < SAMPLED_CURVES
    terms = (inputs.curves, inputs.tenors, inputs.notionals, inputs.coupons)
    sample = Inputs(inputs.spreads[:SAMPLED_CURVES], *(column[chosen] for column in terms))
    if not _same_bits([measure[chosen] for measure in all_measures(inputs, threads)], all_measures(sample)):
        raise DisagreementError("A sample of the large book and the same trades alone disagree")
    if threads == 1 and not agree(sample):
        raise DisagreementError("A sample of the large book and QuantLib disagree")


def _ten_times(curves: int, trades: int, rounds: int, threads: int) -> Ratio:
    small, large = simulate(curves, trades), simulate(10 * curves, 10 * trades)
    _check_sample(large, threads)
    run = partial(all_measures, threads=threads)
    reference, ours = zip(*((seconds(run, small), seconds(run, large)) for _ in range(rounds)), strict=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e9 / 1024
    )
    note = f"{peak:.2f} GB at the peak" + ("" if peak < MOST_GB else f", **over {MOST_GB} GB**")
    work = f"All measures of {10 * trades:,} trades on {10 * curves:,} curves, against a tenth of both"
    return Ratio(work, ours, reference, TIMES_AS_LONG, threads=threads, note=note)


def at_scale(curves: int, trades: int, rounds: int) -> list[Ratio]:
    """A book, and one ten times as large. Each row has a new process, for its own peak of memory."""
    context = multiprocessing.get_context("forkserver")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as fresh:
        return list(fresh.map(partial(_ten_times, curves, trades, rounds), THREADS))


def ratios(curves: int = 1000, trades: int = 10_000, rounds: int = 9) -> list[Ratio]:
    """Raises `DisagreementError`, and times no more, where two answers differ."""
    return beside_quantlib(curves, trades, rounds) + at_scale(curves, 10 * trades, rounds)


def main(**sizes: int) -> int:
    """Print the report. Returns 1 if the answers disagree or a target is missed, and otherwise 0."""
    try:
        rows = ratios(**sizes)
    except DisagreementError as error:
        print(f"{error}, so nothing was timed.")
        return 1
    print_table(rows)
    return 0 if all(row.is_met for row in rows) else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--curves", "--trades", "--rounds"):
        parser.add_argument(option, type=int, default=argparse.SUPPRESS)
    sys.exit(main(**vars(parser.parse_args())))
