"""What revaluation hands on, in columns: valuations and cash flows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from schemas.curves import Day
from schemas.summaries import StoredMessage
from services.days import EPOCH, microseconds

NO_TIME = np.iinfo(np.int64).min
"""In a column of times, as NumPy's NaT."""

MEASURES = (
    "mtm",
    "accrued",
    "clean_mtm",
    "upfront",
    "cash_settlement",
    "pending_cash",
    "par_spread_bp",
    "rpv01",
    "cs01",
    "gamma",
    "ir01",
    "rec01",
    "theta",
    "vod",
    "vod_zero",
    "delta",
    "vega",
    "corr01",
    "intrinsic_mtm",
)
SUMMED = (
    *("notional", "mtm", "pending_cash", "cs01", "gamma", "ir01"),
    *("rec01", "theta", "vod", "vod_zero", "vega", "corr01"),
)
"""What is stored for each book's trades in a name."""
CREDIT_BUCKETS = ("cs01_by_tenor", "hedges")
RATE_BUCKETS = ("ir01_by_tenor", "rate_hedges")
BUCKETS = CREDIT_BUCKETS + RATE_BUCKETS
NAME_AMOUNTS = ("delta", "cs01", "vod", "vod_zero")
"""What a multi-name trade has for each name, beside its credit buckets."""
BY_NAME = {"cs01_by_name": "cs01", "vod_by_name": "vod", "hedges_by_name": "hedges"}
BY_POINT = {"corr01_by_point": "corr01", "tranche_hedges": "hedge"}


def joined(*notes: str) -> str:
    """One `reason`, of the notes that say anything."""
    return "; ".join(filter(None, notes))


class Status(StrEnum):
    """The store turns `failed` into `stale` for a trade that has earlier values to keep."""

    OK = "ok"
    ARBITRAGE = "arbitrage"
    STALE = "stale"
    NO_MARKET = "no_market"
    FAILED = "failed"
    DEFAULTED = "defaulted"
    MATURED = "matured"


class Line(NamedTuple):
    """One name of a multi-name trade, and the labels of its credit buckets."""

    name: str
    tenors: tuple[str, ...]


class PointRisk(NamedTuple):
    """Per unit bought: the risk to one correlation of `name`, and the hedge in its quoted tranche."""

    point: str
    name: str
    tenor: str | None
    attach_pct: float | None
    detach_pct: float | None
    corr01: float
    hedge: float | None


class Basis(NamedTuple):
    """What the trades on one curve have in common. `tenors` label their credit buckets.

    `details` are figures peculiar to the product. A trade with `lines` counts its risk by those names.
    """

    status: Status
    reason: str = ""
    curve_version: int | None = None
    quote_time: datetime | None = None
    oldest_quote_time: datetime | None = None
    tenors: tuple[str, ...] = ()
    details: Mapping[str, float] | None = None
    lines: tuple[Line, ...] = ()
    points: tuple[PointRisk, ...] = ()

    @property
    def line_width(self) -> int:
        return len(NAME_AMOUNTS) + len(CREDIT_BUCKETS) * max(
            (len(line.tenors) for line in self.lines), default=0
        )

    def noting(self, note: str) -> "Basis":
        return self._replace(reason=joined(self.reason, note))


@dataclass(frozen=True)
class Valuations:
    """Arrays have a row for each trade. `times` are microseconds since 1970.

    A measure that is NaN or absent has no value. Buckets are padded on the right.
    `by_name` has, for each line in turn, its `NAME_AMOUNTS` and then its `CREDIT_BUCKETS`, each padded to the
    longest line's tenors.
    """

    date: date
    booking_ids: Ints
    times: Ints
    bases: list[Basis]
    basis_of: Ints
    measures: dict[str, Floats] = field(default_factory=dict)
    buckets: dict[str, Floats] = field(default_factory=dict)
    rate_tenors: tuple[str, ...] = ()
    by_name: Floats | None = None

    def __len__(self) -> int:
        return len(self.booking_ids)

    @cached_property
    def quote_times(self) -> Ints:
        return self._times(basis.quote_time for basis in self.bases)

    @cached_property
    def oldest_quote_times(self) -> Ints:
        return self._times(basis.oldest_quote_time for basis in self.bases)

    def having(self, status: Status) -> Flags:
        return np.array([basis.status is status for basis in self.bases])[self.basis_of]

    def _times(self, by_basis: Iterable[datetime | None]) -> Ints:
        return np.array([microseconds(time) if time else NO_TIME for time in by_basis])[self.basis_of]

    def name_risks(self, row: int) -> dict[str, dict[str, Any]]:
        """One trade's lines: by name, the amounts and the buckets."""
        basis = self.bases[self.basis_of[row]]
        if self.by_name is None or not basis.lines:
            return {}
        table = self.by_name[row, : len(basis.lines) * basis.line_width].reshape(len(basis.lines), -1)
        found = {}
        for (name, tenors), values in zip(basis.lines, table, strict=True):
            amounts, *buckets = values[: len(NAME_AMOUNTS)], *np.split(values[len(NAME_AMOUNTS) :], 2)
            found[name] = dict(zip(NAME_AMOUNTS, amounts.tolist(), strict=True)) | {
                kind: dict(zip(tenors, bucket.tolist(), strict=False))
                for kind, bucket in zip(CREDIT_BUCKETS, buckets, strict=True)
            }
        return found


class Sums(NamedTuple):
    """Of one product's trades. Arrays have a row for each of the `holders`: a name, a currency and a book.

    `booking_ids` is their sum. A row is `unknown` where a trade has failed, and may keep earlier values.
    """

    holders: list[tuple[str, str, str]]
    product: str
    times: Ints
    booking_ids: Ints
    oldest_quote_times: Ints
    counts: dict[str, Ints]
    amounts: dict[str, Floats]
    tenors: list[tuple[str, ...]]
    tenors_of: Ints
    buckets: dict[str, Floats]
    unknown: Flags


class CashFlows(NamedTuple):
    """Cash of one kind, from the holder's side. `days` count from 1970."""

    kind: str
    booking_ids: Ints
    days: Ints
    amounts: Floats


@dataclass
class Update:
    """All that one pass has changed.

    `time` is that of the latest tick so far, and `booked` the latest from which a known booking holds.
    The cash flows of the `restated` bookings replace any earlier ones, but for coupons before the first date.
    `names` have changes that `sums` does not cover, and the cash of the `paying` ones may have changed too.
    With `closed_at`, the update ends with the close of `date`, when the market stood at `levels`.
    `borrowed` are the rates of that close, so that a fixing need not wait for the partition that stores them.
    """

    day: Day
    date: date
    time: datetime
    booked: datetime = EPOCH
    curves: list[StoredMessage] = field(default_factory=list)
    retired: list[int] = field(default_factory=list)
    valuations: list[Valuations] = field(default_factory=list)
    restated: list[int] = field(default_factory=list)
    cash_flows: list[CashFlows] = field(default_factory=list)
    sums: list[Sums] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    paying: set[str] = field(default_factory=set)
    closed_at: datetime | None = None
    levels: dict[str, float] = field(default_factory=dict)
    borrowed: list[StoredMessage] = field(default_factory=list)

    def having_lost(self, ended: set[tuple[int, str]], partition: int) -> "Update":
        """`ended` are the partitions and names of bookings that were retired while they had no worker."""
        self.paying.update(name for place, name in ended if place == partition)
        self.names |= self.paying
        return self
