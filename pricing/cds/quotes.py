"""The four ways to quote a CDS, one at a time and in columns."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.bootstrap import PAR_SPREAD, QUOTED_SPREAD, UPFRONT
from pricing.dates import Schedule
from pricing.dates.tenor import day_number
from pricing.errors import PricingError


@dataclass(frozen=True, slots=True)
class ParSpread:
    """The coupon at which a contract has no clean value, on the name's whole curve."""

    spread: float


@dataclass(frozen=True, slots=True)
class QuotedSpread:
    """The par spread of a flat curve that gives a contract at `coupon` its upfront."""

    spread: float
    coupon: float = 0.01


@dataclass(frozen=True, slots=True)
class Upfront:
    """The clean fraction of notional that a buyer pays at cash settlement, for a contract at `coupon`."""

    upfront: float
    coupon: float


@dataclass(frozen=True, slots=True)
class Price:
    """One minus the upfront: 97 points is 0.97."""

    price: float
    coupon: float


Quote = ParSpread | QuotedSpread | Upfront | Price


class Pillar(NamedTuple):
    """A quoted contract. `tenor` labels its bucket."""

    tenor: str
    schedule: Schedule
    quote: Quote


@dataclass(frozen=True, eq=False)
class QuoteTable:
    """The quotes of many curves. Arrays are (curves, pillars), padded on the right, or (curves,)."""

    schedules: Sequence[Schedule]
    counts: Ints
    contracts: Ints
    kinds: Ints
    values: Floats
    coupons: Floats
    recoveries: Floats

    @classmethod
    def of(cls, curves: Sequence[Sequence[Pillar]], recoveries: Iterable[float]) -> "QuoteTable":
        """From each curve's pillars, in order of maturity."""
        index: dict[Schedule, int] = {}
        rows = [
            (index.setdefault(schedule, len(index)), *_row(tenor, quote))
            for pillars in curves
            for tenor, schedule, quote in pillars
        ]
        counts = np.array([len(pillars) for pillars in curves], np.int64)
        padded = np.zeros((4, len(curves), counts.max(initial=1)))
        padded[:, np.arange(padded.shape[2]) < counts[:, None]] = np.reshape(rows, (-1, 4)).T
        contracts, kinds = padded[:2].astype(np.int64)
        table = cls(
            list(index), counts, contracts, kinds, padded[2], padded[3], np.fromiter(recoveries, float)
        )
        table._check()
        return table

    @cached_property
    def maturities(self) -> Ints:
        """Day numbers."""
        days = np.array([day_number(schedule.maturity) for schedule in self.schedules] or [0])
        return days[self.contracts]

    @property
    def present(self) -> np.ndarray:
        """True where there is a pillar, and False in the padding."""
        return np.arange(self.contracts.shape[1]) < self.counts[:, None]

    def after(self, today: date) -> "QuoteTable":
        """Without the quotes that mature by `today`."""
        expired = ((self.maturities <= day_number(today)) & self.present).sum(axis=1)
        if not expired.any():
            return self
        width = self.contracts.shape[1]
        kept = np.minimum(np.arange(width) + expired[:, None], width - 1)
        columns = ("contracts", "kinds", "values", "coupons")
        moved = {name: np.take_along_axis(getattr(self, name), kept, axis=1) for name in columns}
        return replace(self, counts=self.counts - expired, **moved)

    def _check(self) -> None:
        usable = (self.recoveries >= 0) & (self.recoveries <= 1)
        if not usable.all():
            raise PricingError(
                f"a recovery of {self.recoveries[~usable][0]:g}: expected a decimal from 0 to 1"
            )
        if (np.diff(self.maturities) <= 0)[self.present[:, 1:]].any():
            raise PricingError("a curve's pillars are not in order of maturity")


def _row(tenor: str, quote: Quote) -> tuple[int, float, float]:
    if isinstance(quote, ParSpread):
        kind, value, coupon = PAR_SPREAD, quote.spread, 0.0
    elif isinstance(quote, QuotedSpread):
        kind, value, coupon = QUOTED_SPREAD, quote.spread, quote.coupon
    elif isinstance(quote, Upfront):
        kind, value, coupon = UPFRONT, quote.upfront, quote.coupon
    elif isinstance(quote, Price):
        kind, value, coupon = UPFRONT, 1 - quote.price, quote.coupon
    else:
        raise PricingError(
            f"the {tenor} quote is {quote!r}: expected ParSpread, QuotedSpread, Upfront or Price"
        )
    if not (math.isfinite(value) and 0 <= coupon < math.inf) or (kind != UPFRONT and value < 0):
        raise PricingError(f"the {tenor} quote is {quote}: expected finite numbers, and no negative spread")
    return kind, value, coupon
