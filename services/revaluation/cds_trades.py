"""Booked single-name CDS in columns."""

import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
from operator import attrgetter

import numpy as np

from pricing.arrays import Flags, Floats, Ints, Records
from pricing.cds import CdsBook
from pricing.cds.book import LONG_AGO
from pricing.curves import CURRENCIES
from pricing.dates import Calendar, Schedule
from pricing.dates.tenor import day_number, from_day_number
from schemas import CreditCurve, Trade
from schemas.curves import credit_key, default_key, rates_key
from services.bookings import Booking
from services.days import microseconds
from services.revaluation.entities import Default
from services.revaluation.market import Market
from services.revaluation.product import Holding

NEVER = day_number(date.max)

_COLUMNS = np.dtype(
    [
        ("booking_id", "i8"),
        ("holds_from", "i8"),
        ("effective_day", "i8"),
        ("maturity", "i8"),
        ("trade_day", "i8"),
        ("notional", "f8"),  # negative for sold protection
        ("coupon", "f8"),
        ("upfront_paid", "f8"),
        ("opens_book", "i8"),
    ]
)
_ROW = struct.Struct("".join(_COLUMNS[name].char for name in _COLUMNS.names or ()))


def needs(trade: Trade) -> tuple[str, ...]:
    return _keys(trade.name, trade.currency)


@lru_cache(maxsize=1 << 16)
def _keys(name: str, currency: str) -> tuple[str, ...]:
    return credit_key(name, currency), rates_key(currency), default_key(name)


def pack(bookings: Sequence[Booking]) -> bytes:
    """Rows by book and id, as bytes, which join far quicker than structured arrays do."""
    rows, last_book = [], None
    for booking in sorted(bookings, key=attrgetter("terms.book", "id")):
        trade = booking.terms
        assert isinstance(trade, Trade)
        row = _ROW.pack(
            booking.id,
            microseconds(booking.holds_from),
            day_number(booking.effective_date),
            day_number(trade.maturity),
            day_number(trade.trade_date) if trade.trade_date else LONG_AGO,
            trade.signed_notional,
            trade.coupon_bp / 1e4,
            trade.upfront_paid or 0.0,
            trade.book != last_book,
        )
        rows.append(row)
        last_book = trade.book
    return b"".join(rows)


def rows_of(holdings: Iterable[Holding]) -> Records:
    return np.frombuffer(b"".join([holding.columns for holding in holdings]), _COLUMNS)


@dataclass(frozen=True)
class CdsTrades:
    """Trades in one currency. `holding_of` gives each row's place in the three sequences."""

    market: Market
    holdings: Sequence[Holding]
    curves: Sequence[CreditCurve | None]
    defaults: Sequence[Default]
    rows: Records
    holding_of: Ints

    @classmethod
    def by_currency(cls, holdings: Sequence[Holding], market: Market) -> Iterator["CdsTrades"]:
        groups = defaultdict(list)
        for holding in holdings:
            groups[holding.currency].append(holding)
        for group in groups.values():
            rows = rows_of(group)
            holding_of = np.repeat(np.arange(len(group)), list(map(len, group)))
            curves = [market.credit(holding.name, holding.currency) for holding in group]
            defaults = [market.default(holding.name) for holding in group]
            yield cls(market, group, curves, defaults, rows, holding_of)

    @property
    def currency(self) -> str:
        return self.holdings[0].currency

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> np.ndarray:
        return np.ascontiguousarray(self.rows[column])

    def where(self, chosen: Flags) -> "CdsTrades":
        if chosen.all():
            return self
        return replace(self, rows=self.rows[chosen], holding_of=self.holding_of[chosen])

    def spread_out(self, by_holding: Sequence[float | None]) -> np.ndarray:
        """From one value for each holding to one for each trade."""
        return np.array(by_holding)[self.holding_of]

    @cached_property
    def default_days(self) -> Ints:
        """The day of the default that ended each trade, or NEVER. One on the maturity date is too late."""
        days = self.spread_out([day_number(default.defaulted_on or date.max) for default in self.defaults])
        return np.where(days < self.rows["maturity"], days, NEVER)

    @cached_property
    def settlement_days(self) -> Ints:
        days = self.spread_out([day_number(default.settled_on or date.max) for default in self.defaults])
        return np.where(self.default_days < NEVER, days, NEVER)

    @cached_property
    def running(self) -> Flags:
        """Which trades have neither matured nor been ended by a default."""
        return np.asarray(
            (self.default_days == NEVER) & (self.rows["maturity"] > day_number(self.market.today))
        )

    @cached_property
    def fitted(self) -> Flags:
        return self.spread_out([bool(curve and curve.hazards) for curve in self.curves])

    @cached_property
    def after_auction(self) -> Flags:
        """Which trades were made once their name's default had been settled."""
        return np.asarray(self.rows["trade_day"] > self.settlement_days)

    def times(self) -> Ints:
        """The event time of the latest thing behind each value. No quote moves a settled name."""
        by_holding = [
            max(curve.time if curve and not default.settled_on else self.market.day.opened, default.time)
            for curve, default in zip(self.curves, self.defaults, strict=True)
        ]
        return np.asarray(
            np.maximum(self["holds_from"], self.spread_out(list(map(microseconds, by_holding))))
        )

    @property
    def calendar(self) -> Calendar:
        return CURRENCIES[self.currency].cds_calendar(self.market.today)

    def book(self, curves: Ints | None = None, coupons: Floats | None = None) -> CdsBook:
        maturities, contracts = np.unique(self.rows["maturity"], return_inverse=True)
        return CdsBook(
            list(map(schedule_maturing, maturities.tolist())),
            self.holding_of if curves is None else curves,
            contracts,
            self["notional"],
            self["coupon"] if coupons is None else coupons,
            self["trade_day"],
            self["upfront_paid"],
        )


@lru_cache(maxsize=16384)
def schedule_maturing(day: int) -> Schedule:
    return Schedule(from_day_number(day))
