"""Many CDS trades in columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.checks import check_indices
from pricing.compiled import kernel
from pricing.dates import Schedule
from pricing.errors import PricingError

LONG_AGO = 0
"""The day number of an unknown trade date: every coupon is owed, and any upfront has settled."""

_COUPON_BANDS = 41  # from 0 to 10%

_COLUMNS = {
    "curves": np.int64,
    "contracts": np.int64,
    "notionals": np.float64,
    "coupons": np.float64,
    "trade_days": np.int64,
    "upfronts_paid": np.float64,
}


@dataclass(frozen=True, eq=False)
class CdsBook:
    """Arrays are (trades,). `curves` index a `CurveSet`, and `contracts` index `schedules`.

    `notionals` are positive for bought protection and negative for sold. `trade_days` count from
    1970-01-01. `upfronts_paid` is the cash that the holder paid at settlement.
    """

    schedules: Sequence[Schedule]
    curves: Ints
    contracts: Ints
    notionals: Floats
    coupons: Floats
    trade_days: Ints
    upfronts_paid: Floats

    def __post_init__(self) -> None:
        for name, dtype in _COLUMNS.items():
            column = np.asarray(getattr(self, name))
            if column.shape != (len(self),):
                raise PricingError(f"{name} has the shape {column.shape}: expected ({len(self)},)")
            if column.size and not (np.can_cast(column.dtype, dtype) and np.isfinite(column).all()):
                raise PricingError(f"{name} holds {column}: expected finite {dtype.__name__} numbers")
            object.__setattr__(self, name, column.astype(dtype, copy=False))
        check_indices("contract", self.contracts, len(self.schedules))

    @classmethod
    def of_one(
        cls,
        schedule: Schedule,
        notional: float,
        coupon: float,
        trade_day: int = LONG_AGO,
        upfront_paid: float = 0.0,
    ) -> "CdsBook":
        """A single trade on the first curve."""
        first = np.zeros(1, np.int64)
        notionals, coupons, upfronts = np.array([[notional], [coupon], [upfront_paid]], float)
        return cls([schedule], first, first, notionals, coupons, np.array([trade_day]), upfronts)

    def __len__(self) -> int:
        return len(self.notionals)

    @cached_property
    def order(self) -> Ints:
        """The trades in the order that shares most work: by curve, coupon dates, maturity and coupon."""
        keys = [_sharing_key(schedule) for schedule in self.schedules]
        ranks = np.empty(len(keys), np.int64)
        ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
        # Bands of 25 bp set the standard coupons apart. Others that share a band only share less work.
        bands = (self.coupons.clip(0, 0.1) * (_COUPON_BANDS - 1) * 10 + 0.5).astype(np.int64)
        order = _sorted_by(ranks[self.contracts] * _COUPON_BANDS + bands, np.arange(len(self)))
        check_indices("curve", self.curves, 2**31)
        return _sorted_by(self.curves.copy(), order)


def _sharing_key(schedule: Schedule) -> tuple[object, ...]:
    maturity, months = schedule.maturity, schedule.coupon_months
    start = schedule.accrual_start or date.min
    return maturity.day, months, maturity.month % months, schedule.adjustment, start, maturity


@kernel
def _sorted_by(keys: Ints, order: Ints) -> Ints:
    """`order` sorted by `keys[order]`, which are small. Ties keep their order: a counting sort."""
    largest = 0
    for key in keys:
        largest = max(largest, key)
    places = np.zeros(largest + 2, np.int64)
    for key in keys:
        places[key + 1] += 1
    for key in range(largest):
        places[key + 1] += places[key]
    found = np.empty_like(order)
    for index in order:
        found[places[keys[index]]] = index
        places[keys[index]] += 1
    return found
