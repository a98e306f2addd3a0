"""Each book's sums in each name, from the valuations of a pass.

They are the sums of `services.store.exposures`, which reads the stored trades and takes far longer.
"""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from services.results import CREDIT_BUCKETS, NO_TIME, SUMMED, Status, Sums, Valuations
from services.revaluation.cds_trades import rows_of
from services.revaluation.product import Holding

# A trade counts with its delta as its notional, once it has a value.
_MEASURES = ["delta" if name == "notional" else name for name in SUMMED]
_OF_A_COMPLETE_VALUE = [_MEASURES.index(name) for name in ("pending_cash", "gamma", "rec01", "theta")]
_NEVER = np.iinfo(np.int64).max


def sums(holdings: Sequence[Holding], blocks: Sequence[Valuations]) -> Sums:
    """`blocks` value every trade of the `holdings`, and perhaps others."""
    rows = rows_of(holdings)
    trades = _Trades(rows["booking_id"], blocks)
    starts = np.flatnonzero(rows["opens_book"])

    holder_of = np.cumsum(rows["opens_book"]) - 1

    def total(values: Flags | Ints) -> Ints:
        return np.add.reduceat(values, starts, dtype=int)

    def in_turn(table: Floats) -> Floats:
        """Column sums, a trade at a time as in the store. `reduceat` would add in pairs."""
        shape = len(starts), table.shape[1]
        cells = holder_of[:, None] * shape[1] + np.arange(shape[1])
        return np.bincount(cells.ravel(), table.ravel(), shape[0] * shape[1]).reshape(shape).astype(float)

    def known_total(table: Floats) -> Floats:
        known = ~np.isnan(table)
        return np.where(total(known) > 0, in_turn(np.where(known, table, 0.0)), np.nan)

    measures = trades.measures(_MEASURES)
    valued = ~np.isnan(measures[_MEASURES.index("mtm")])
    is_complete = ~np.isnan(measures[_OF_A_COMPLETE_VALUE].sum(axis=0))
    np.copyto(measures[_MEASURES.index("delta")], rows["notional"], where=~valued)
    oldest = np.minimum.reduceat(trades.oldest_quote_times, starts)
    # The running trades of a name share their curve, and the others have no buckets.
    with_buckets = np.maximum.reduceat(trades.labels, starts)
    return Sums(
        holders=[(each.name, each.currency, book) for each in holdings for book in each.books],
        product="cds",
        times=np.maximum.reduceat(trades.times, starts),
        booking_ids=total(rows["booking_id"]),
        oldest_quote_times=np.where(oldest == _NEVER, NO_TIME, oldest),
        counts={
            "trades": np.diff(starts, append=len(rows)),
            "trades_missing": total(~valued),
            "trades_stale": np.zeros(len(starts), int),
            "trades_incomplete": total(valued & ~is_complete),
            "trades_quoted": total(trades.oldest_quote_times != _NEVER),
        },
        amounts=dict(zip(SUMMED, known_total(measures.T).T, strict=True)),
        tenors=list(trades.tenors),
        tenors_of=with_buckets,
        buckets={name: in_turn(trades.bucket(name)) for name in CREDIT_BUCKETS},
        unknown=total(trades.failed) > 0,
    )


class _Trades:
    """The rows of several blocks, in the order of `booking_ids`. `labels` are places among `tenors`."""

    def __init__(self, booking_ids: Ints, blocks: Sequence[Valuations]) -> None:
        self._blocks = blocks
        found = np.concatenate([block.booking_ids for block in blocks])
        order = np.argsort(found)
        self._places = order[np.searchsorted(found, booking_ids, sorter=order)]
        self.tenors: dict[tuple[str, ...], int] = {(): 0}
        self.times = self._joined([block.times for block in blocks])
        oldest = self._joined([block.oldest_quote_times for block in blocks])
        self.oldest_quote_times = np.where(oldest == NO_TIME, _NEVER, oldest)
        self.labels = self._joined([self._labels(block) for block in blocks])
        self.failed: Flags = self._joined([block.having(Status.FAILED) for block in blocks])

    def measures(self, names: list[str]) -> Floats:
        """(names, trades)."""
        tables = []
        for block in self._blocks:
            no_value = np.full(len(block), np.nan)
            tables.append(np.array([block.measures.get(name, no_value) for name in names]))
        return np.concatenate(tables, axis=1)[:, self._places]

    def bucket(self, name: str) -> Floats:
        table, start = np.zeros((sum(map(len, self._blocks)), max(map(len, self.tenors)))), 0
        for block in self._blocks:
            if name in block.buckets:
                given = block.buckets[name][:, : table.shape[1]]
                table[start : start + len(block), : given.shape[1]] = given
            start += len(block)
        return table[self._places]

    def _labels(self, block: Valuations) -> Ints:
        places = [self.tenors.setdefault(basis.tenors, len(self.tenors)) for basis in block.bases]
        return np.array(places)[block.basis_of]

    def _joined(self, columns: list[np.ndarray]) -> np.ndarray:
        return np.concatenate(columns)[self._places]
