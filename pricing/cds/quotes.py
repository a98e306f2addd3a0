"""The four ways to quote a CDS, one at a time and in columns."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Floats, Ints
from pricing.cds.bootstrap import PAR_SPREAD, QUOTED_SPREAD, UPFRONT
from pricing.checks import check_indices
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

    def __post_init__(self) -> None:
        shape = self.contracts.shape
        if {self.kinds.shape, self.values.shape, self.coupons.shape} != {shape} or len(shape) != 2:
            raise PricingError(
                "expected contracts, kinds, values and coupons of one shape: (curves, pillars)"
            )
        if {self.counts.shape, self.recoveries.shape} != {shape[:1]}:
            raise PricingError(f"{shape[0]} curves: expected a count and a recovery for each")
        check_indices("pillar count", self.counts, shape[1] + 1)
        check_indices("contract", self.contracts[self.present], len(self.schedules))

    @classmethod
    def of(cls, curves: Sequence[Sequence[Pillar]], recoveries: Iterable[float]) -> "QuoteTable":
        """From each curve's pillars, in order of maturity."""
        index: dict[Schedule, int] = {}
        cells: list[float] = []
        for pillars in curves:
            for tenor, schedule, quote in pillars:
                cells.append(index.setdefault(schedule, len(index)))
                cells += _row(tenor, quote)
        columns = np.array(cells, float).reshape(-1, 4).T
        return from_columns(list(index), list(map(len, curves)), columns, recoveries)

    @classmethod
    def of_par_spreads(
        cls, schedules: Sequence[Schedule], spreads: ArrayLike, recoveries: Iterable[float]
    ) -> "QuoteTable":
        """From `spreads` (curves, pillars), where all curves quote the same contracts."""
        values = np.array(spreads, float, order="C")
        if values.shape[1:] != (len(schedules),) or not schedules:
            raise PricingError(f"spreads of shape {values.shape}: expected (curves, {len(schedules)})")
        if not (np.isfinite(values) & (values >= 0)).all():
            raise PricingError("expected finite numbers, and no negative spread")
        counts = np.full(len(values), len(schedules))
        contracts = np.tile(np.arange(len(schedules)), (len(values), 1))
        kinds, coupons = np.full(values.shape, PAR_SPREAD), np.zeros(values.shape)
        return cls(schedules, counts, contracts, kinds, values, coupons, _numbers(recoveries))._checked()

    @cached_property
    def maturities(self) -> Ints:
        """Day numbers."""
        days = np.array([day_number(schedule.maturity) for schedule in self.schedules] or [0])
        return days[self.contracts]

    @cached_property
    def present(self) -> Flags:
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
        moved: dict[str, Any] = {name: np.take_along_axis(getattr(self, name), kept, 1) for name in columns}
        return replace(self, counts=self.counts - expired, **moved)

    def as_spreads(self, spreads: Floats) -> "QuoteTable":
        """The same contracts at other spreads: par where they are quoted so, and otherwise quoted spreads."""
        kinds = np.where(self.kinds == PAR_SPREAD, PAR_SPREAD, QUOTED_SPREAD)
        return replace(self, kinds=kinds, values=spreads)

    def _checked(self) -> "QuoteTable":
        usable = (self.recoveries >= 0) & (self.recoveries <= 1)
        if not usable.all():
            raise PricingError(
                f"a recovery of {self.recoveries[~usable][0]:g}: expected a decimal from 0 to 1"
            )
        if (np.diff(self.maturities) <= 0)[self.present[:, 1:]].any():
            raise PricingError("a curve's pillars are not in order of maturity")
        return self


def from_columns(
    schedules: Sequence[Schedule], counts: Sequence[int], columns: ArrayLike, recoveries: Iterable[float]
) -> QuoteTable:
    """`columns` (4, quotes) has the contracts, kinds, values and coupons of one curve after another."""
    sizes = np.array(counts, np.int64)
    padded = np.zeros((4, len(sizes), sizes.max(initial=1)))
    padded[:, np.arange(padded.shape[2]) < sizes[:, None]] = columns
    contracts, kinds = padded[:2].astype(np.int64)
    table = QuoteTable(schedules, sizes, contracts, kinds, padded[2], padded[3], _numbers(recoveries))
    return table._checked()


def _numbers(recoveries: Iterable[float]) -> Floats:
    numbers = np.array(list(recoveries))
    if numbers.dtype.kind not in "fiu":
        raise PricingError(f"the recoveries are {numbers}: expected decimals from 0 to 1")
    return numbers.astype(float)


def _row(tenor: str, quote: Quote) -> tuple[int, float, float]:
    """A quote's kind, value and coupon."""
    try:
        if isinstance(quote, ParSpread):
            if 0 <= quote.spread < math.inf:
                return PAR_SPREAD, quote.spread, 0.0
        elif isinstance(quote, QuotedSpread):
            if 0 <= quote.spread < math.inf and 0 <= quote.coupon < math.inf:
                return QUOTED_SPREAD, quote.spread, quote.coupon
        elif isinstance(quote, Upfront | Price):
            upfront = quote.upfront if isinstance(quote, Upfront) else 1 - quote.price
            if math.isfinite(upfront) and 0 <= quote.coupon < math.inf:
                return UPFRONT, upfront, quote.coupon
    except TypeError:
        pass
    expected = (
        "finite numbers, and no negative spread"
        if isinstance(quote, Quote)
        else "ParSpread, QuotedSpread, Upfront or Price"
    )
    raise PricingError(f"the {tenor} quote is {quote!r}: expected {expected}")
