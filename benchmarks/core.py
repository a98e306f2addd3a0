"""From plain quotes to values, spread and rate buckets and VOD, beside QuantLib, each on one thread."""

import argparse
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import fields
from statistics import median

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
from pricing import CdsRisk, DiscountCurve
from pricing.arrays import Ints
from pricing.cds import BookRisk, CdsBook, CurveSet, QuoteTable
from pricing.curves.rate_quotes import fixed_leg
from pricing.dates import NYM, Schedule, standard_maturity
from pricing.dates.schedule import period_days
from pricing.dates.tenor import day_number

TARGET_RATIO = 100
OUR_RUNS_PER_ROUND = 7

# Per 10m, on the same knots. QuantLib observes survival a day late where a maturity is a Saturday,
# and its buckets are one-sided bumps, which hold half of the gamma.
KNOWN_DIFFERENCES = Results(mtm=1.0, cs01_by_tenor=5.0, ir01_by_tenor=0.5, vod=1.0)


class QuantLibKnots(QuoteTable):
    """Knots where QuantLib puts them, the day after each adjusted maturity. ISDA's are on the maturity."""

    @property
    def maturities(self) -> Ints:
        days = np.array([day_number(schedule.maturity) for schedule in self.schedules])
        return NYM.adjust_all(days)[self.contracts] + 1


def book_risk(inputs: Inputs, table: type[QuoteTable] = QuoteTable) -> BookRisk:
    rates = DiscountCurve.from_quotes(TODAY, "USD", ois=OIS)
    quotes = table.of_par_spreads(_schedules(CREDIT_TENORS), inputs.spreads, [RECOVERY] * len(inputs.spreads))
    size = len(inputs.notionals)
    terms = (inputs.curves, inputs.tenors, inputs.notionals, inputs.coupons)
    book = CdsBook(_schedules(TRADE_TENORS), *terms, np.zeros(size, np.int64), np.zeros(size))
    return BookRisk(book, CurveSet(rates, quotes))


def _schedules(tenors: Sequence[str]) -> list[Schedule]:
    return [Schedule(standard_maturity(TODAY, tenor)) for tenor in tenors]


def value(inputs: Inputs, table: type[QuoteTable] = QuoteTable) -> Results:
    risk = book_risk(inputs, table)
    return Results(risk.mtm, risk.cs01_by_tenor, risk.ir01_by_tenor, risk.vod)


def all_measures(inputs: Inputs) -> list[np.ndarray]:
    risk = book_risk(inputs)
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
    fixed_leg.cache_clear()
    start = time.perf_counter()
    program(inputs)
    return time.perf_counter() - start


def main(curves: int = 1000, trades: int = 10_000, rounds: int = 3) -> int:
    """Print the report. Returns 1 if the answers disagree or the target is missed, and otherwise 0."""
    inputs = simulate(curves, trades)
    print(f"{curves:,} curves of {len(CREDIT_TENORS)} tenors, {trades:,} trades, {len(OIS)} rate quotes")
    if not agree(inputs):
        print("The answers disagree, so nothing was timed.")
        return 1

    all_measures(inputs)  # compiles, or loads, the remaining kernels
    theirs, ours, everything = [], [], []
    for _ in range(rounds):
        theirs.append(seconds(quantlib_book.value, inputs))
        ours += [seconds(value, inputs) for _ in range(OUR_RUNS_PER_ROUND)]
        everything += [seconds(all_measures, inputs) for _ in range(OUR_RUNS_PER_ROUND)]
    print("Median time (least to most):")
    for name, times in (("QuantLib", theirs), ("Hazardline", ours), ("Hazardline, all measures", everything)):
        spread = f"{min(times) * 1e3:,.1f} to {max(times) * 1e3:,.1f}, {len(times)} runs"
        print(f"  {name:26}{median(times) * 1e3:10,.1f} ms  ({spread})")
    ratio = median(theirs) / median(ours)
    print(f"Hazardline is {ratio:.0f} times as fast. The target is {TARGET_RATIO}.")
    return 0 if ratio >= TARGET_RATIO else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--curves", "--trades", "--rounds"):
        parser.add_argument(option, type=int, default=argparse.SUPPRESS)
    sys.exit(main(**vars(parser.parse_args())))
