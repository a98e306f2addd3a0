"""Trades beside their valuations, as the columns of `current_valuations`."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from operator import attrgetter
from typing import Any, cast

import numpy as np

from pricing.arrays import Floats, Ints
from schemas import Trade
from services.bookings import Booking
from services.days import EPOCH, MICROSECOND
from services.output import BATCH_ROWS, Batch
from services.results import (
    BUCKETS,
    BY_NAME,
    BY_POINT,
    MEASURES,
    RATE_BUCKETS,
    Basis,
    Valuations,
)

_TERMS = (
    "trade_id",
    "book",
    "product",
    "name",
    "currency",
    "side",
    "notional",
    "coupon_bp",
    "maturity",
    "counterparty",
)
_STATE = ("status", "reason", "valuation_date", "time", "quote_time", "old_quotes", "curve_version")
COLUMNS = (*_TERMS, *_STATE, *MEASURES, "details", *BUCKETS, *BY_NAME, *BY_POINT)
"""Those of `current_valuations`, without `run`."""


class ValuedBook:
    """A row for each booking that has a valuation, in the order of booking. Cells are made on demand."""

    def __init__(self, bookings: Sequence[Booking], blocks: Sequence[Valuations], too_old: datetime) -> None:
        self._blocks, self._too_old = blocks, too_old
        self._trades, self._order = _matched(bookings, _joined([block.booking_ids for block in blocks]))
        sizes = [len(block.booking_ids) for block in blocks]
        self._block_of = np.repeat(np.arange(len(blocks)), sizes)[self._order]
        self._row_in_block = self._order - np.cumsum([0, *sizes])[self._block_of]
        self._bases = [basis for block in blocks for basis in block.bases]
        first_bases = np.cumsum([0, *(len(block.bases) for block in blocks)])
        self._basis_of = self._in_order([block.basis_of for block in blocks]) + first_bases[self._block_of]
        self._times = self._in_order([block.times for block in blocks])
        self._measures: dict[str, Floats] = {}

    @property
    def unvalued(self) -> int:
        return int(np.isnan(self._measure("mtm")).sum())

    def batches(self) -> Iterator[Batch]:
        for start in range(0, len(self._trades), BATCH_ROWS):
            stop = min(start + BATCH_ROWS, len(self._trades))
            yield Batch(stop - start, partial(self.column, slice(start, stop)))

    def column(self, rows: slice, place: int) -> list[Any]:
        name = COLUMNS[place]
        if name in _TERMS:
            return list(map(attrgetter(name), self._trades[rows]))
        if name in MEASURES:
            return _or_none(self._measure(name)[rows])
        if name in BUCKETS:
            return self._by_tenor(rows, name)
        if name in BY_NAME:
            return self._by_name(rows, BY_NAME[name])
        if name in BY_POINT:
            return self._by_point(rows, BY_POINT[name])
        if name == "valuation_date":
            return _shared(self._block_of[rows], lambda block: self._blocks[block].date)
        if name == "time":
            return _shared(self._times[rows], lambda time: EPOCH + time * MICROSECOND)
        return _shared(self._basis_of[rows], lambda basis: self._of_basis(self._bases[basis], name))

    def _in_order(self, by_block: Sequence[np.ndarray]) -> np.ndarray:
        return _joined(by_block)[self._order]

    def _measure(self, name: str) -> Floats:
        if name not in self._measures:
            self._measures[name] = self._in_order(
                [block.measures.get(name, np.full(len(block.booking_ids), np.nan)) for block in self._blocks]
            )
        return self._measures[name]

    def _of_basis(self, basis: Basis, name: str) -> Any:
        if name == "old_quotes":
            return basis.oldest_quote_time < self._too_old if basis.oldest_quote_time else None
        return basis.status.value if name == "status" else getattr(basis, name)

    def _places(self, rows: slice) -> Iterator[tuple[Valuations, int, Basis]]:
        """Each trade's block, its row there, and its basis."""
        blocks = map(self._blocks.__getitem__, self._block_of[rows].tolist())
        bases = map(self._bases.__getitem__, self._basis_of[rows].tolist())
        return zip(blocks, self._row_in_block[rows].tolist(), bases, strict=True)

    def _by_tenor(self, rows: slice, name: str) -> list[dict[str, float] | None]:
        def buckets(block: Valuations, row: int, basis: Basis) -> dict[str, float]:
            tenors = block.rate_tenors if name in RATE_BUCKETS else basis.tenors
            amounts = block.buckets[name][row].tolist() if name in block.buckets else ()
            return dict(zip(tenors, amounts, strict=False))

        unvalued = np.isnan(self._measure("mtm")[rows]).tolist()
        return [
            None if has_no_value else buckets(*place)
            for place, has_no_value in zip(self._places(rows), unvalued, strict=True)
        ]

    def _by_name(self, rows: slice, measure: str) -> list[dict[str, Any] | None]:
        risks = (block.name_risks(row) if basis.lines else {} for block, row, basis in self._places(rows))
        return [{name: risk[measure] for name, risk in each.items()} or None for each in risks]

    def _by_point(self, rows: slice, measure: str) -> list[dict[str, float] | None]:
        def amounts(basis: Basis, trade: Trade) -> dict[str, float] | None:
            per_unit = ((each.point, getattr(each, measure)) for each in basis.points)
            return {point: x * trade.signed_notional for point, x in per_unit if x is not None} or None

        return [
            amounts(basis, trade) if basis.points else None
            for (_, _, basis), trade in zip(self._places(rows), self._trades[rows], strict=True)
        ]


def _matched(bookings: Sequence[Booking], valued_ids: Ints) -> tuple[list[Trade], Ints]:
    """The trades that are among `valued_ids`, and the place of each there."""
    ids = np.array([booking.id for booking in bookings], np.int64)
    places = np.full(ids.max(initial=0) + 1, -1)
    places[valued_ids] = np.arange(len(valued_ids))
    found = places[ids]
    terms = (bookings[i].terms for i in np.flatnonzero(found >= 0).tolist())
    return cast(list[Trade], list(terms)), found[found >= 0]


def _joined(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate(arrays) if arrays else np.zeros(0, np.int64)


def _or_none(numbers: Floats) -> list[Any]:
    missing = np.isnan(numbers)
    return list((np.where(missing, np.array(None), numbers) if missing.any() else numbers).tolist())


def _shared(keys: Ints, make: Callable[[int], Any]) -> list[Any]:
    """As `map(make, keys)`, but equal keys share one object, which is then formatted once."""
    each = keys.tolist()
    made = {key: make(key) for key in set(each)}
    return list(map(made.__getitem__, each))
