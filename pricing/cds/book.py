"""Many CDS trades in columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.cds.sensitivities import Positions
from pricing.checks import check_indices
from pricing.dates import Schedule
from pricing.errors import PricingError

LONG_AGO = 0
"""The day number of an unknown trade date: every coupon is owed, and any upfront has settled."""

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
    def positions(self) -> tuple[Positions, Ints]:
        """The distinct curve, contract and coupon triples, and each trade's place among them.

        A CDS is linear in its notional, so only these need to be integrated.
        """
        coupons, coupon_of = np.unique(self.coupons, return_inverse=True)
        keys = (self.curves * len(self.schedules) + self.contracts) * len(coupons) + coupon_of
        _, examples, position_of = np.unique(keys, return_index=True, return_inverse=True)
        return Positions(self.curves[examples], self.contracts[examples], self.coupons[examples]), position_of
