"""Wrong-way CVA to a standard error of 0.5 bp, beside a plain simulation by the paper's own steps."""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import TypeVar

import numpy as np

from pricing import Cds, Side
from pricing.cva import CloseOut, ContingentCds, NettingSet, Reference
from pricing.intensity import Cir
from tests.validation.cva_markets import BP, COUNTERPARTY, MATURITY, REFERENCE, one_cds, par, quoted
from tests.validation.cva_reference import paper_cva

TARGET_BP, TARGET_SECONDS = 0.5, 1.0
PLAIN_PATHS = 100_000
CORRELATIONS = (0.2, 0.6, 0.9, 0.99)

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def one_correlation(correlation: float, index: int) -> bool:
    """Print a row, and say whether the two agree and the target is met."""
    coupon, paths = par(REFERENCE), 32
    case = partial(
        one_cds, correlation=correlation, side=Side.BUY, strike=coupon, close_out=CloseOut.POSTPONED
    )
    netting_set = case(REFERENCE, COUNTERPARTY)
    while netting_set.cva(paths=paths).standard_error > TARGET_BP:
        paths *= 2
    (ours, error), seconds = timed(partial(netting_set.cva, paths=paths))
    # Processes that differ in the ninth digit have no tables yet.
    unseen = case(*(replace(each, nu=each.nu + 1e-9 * (1 + index)) for each in (REFERENCE, COUNTERPARTY)))
    _, first = timed(partial(unseen.cva, paths=paths))
    terms = (
        REFERENCE,
        COUNTERPARTY,
        correlation,
        coupon * 365 / 360,
        PLAIN_PATHS,
        np.random.default_rng(index),
    )
    found, plain_seconds = timed(partial(paper_cva, *terms))
    plain, plain_error = BP * found[0], BP * found[1]
    scaled = plain_seconds * (plain_error / TARGET_BP) ** 2
    agree = abs(ours - plain) <= 3 * math.hypot(error, plain_error)
    print(
        f"{correlation:5}{plain:9.2f}{plain_error:7.2f}{scaled:11.2f}"
        f"{ours:9.2f}{error:7.2f}{paths:7}{first:9.3f}{seconds:9.3f}{scaled / first:7.0f}"
        + ("" if agree else "  they disagree")
    )
    return agree and first < TARGET_SECONDS


def book(names: int) -> NettingSet:
    """Each name has a process of its own, and 100 contracts of up to five years."""
    references = [
        Reference(
            f"name {name}",
            quoted(0.01 + 0.02 * name / names, Cir(0.008 + 0.005 * (name + 0.5) / names, 0.5, 0.012, 0.2)),
            0.4,
            [Cds(list(Side)[(name + n % 5) % 2], 1e6, 0.01, date(2009 + n % 5, 3, 20)) for n in range(100)],
        )
        for name in range(names)
    ]
    return NettingSet(quoted(0.01, Cir(0.005, 0.5, 0.01, 0.1)), references)


def main() -> int:
    """Print the report. Returns 1 if the two methods disagree, or the target is missed."""
    print(f"CVA in bp of the paper's five-year payer, and CPU seconds to a standard error of {TARGET_BP} bp.")
    print(f"The paper's steps run {PLAIN_PATHS:,} paths, and their time is scaled to that error.")
    print("Ours runs first on new processes, and again with their tables made. The ratio is to the first.")
    print(f"{'':5}{'the plain simulation':>27}{'Hazardline':>41}")
    result = f"{'cva':>9}{'error':>7}"
    print(f"{'rho':>5}{result}{'seconds':>11}{result}{'paths':>7}{'first':>9}{'again':>9}{'ratio':>7}")
    met = [one_correlation(correlation, index) for index, correlation in enumerate(CORRELATIONS)]
    for names in (10, 50):
        netting_set = book(names)
        (_, first), (_, again) = timed(netting_set.risk), timed(netting_set.risk)
        print(f"All the risk of a netting set of {names} names: {first:.2f} s first, {again:.2f} s again.")
    models = quoted(0.03, Cir(0.02, 0.5, 0.04, 0.4)), quoted(0.01, Cir(0.005, 0.5, 0.01, 0.1))
    _, seconds = timed(partial(ContingentCds(Side.BUY, 0.01, MATURITY).risk, *models, 0.6))
    print(f"All the risk of a contingent CDS, on curves of three quotes: {seconds:.2f} s.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
