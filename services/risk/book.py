"""Trades read back from the store, or proposed, and their values in any snapshot of the market."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from schemas import Trade
from services.bookings import Action, Booking, Subject
from services.days import EPOCH
from services.results import MEASURES, Basis
from services.revaluation.holdings import Holdings, by_product
from services.risk.scope import Scope
from services.risk.snapshot import Snapshot
from services.store.outbox import decode_terms


class Risk(NamedTuple):
    """One trade's measures, None where it has none."""

    basis: Basis
    measures: dict[str, float | None]
    cs01_by_tenor: dict[str, float]
    by_name: dict[str, dict[str, Any]]


class Book:
    """Arrays follow `bookings`, and are NaN where a trade has no value."""

    def __init__(self, bookings: Sequence[Booking]) -> None:
        self.bookings = sorted(bookings, key=lambda booking: booking.id)
        self.trades = [booking.terms for booking in self.bookings if isinstance(booking.terms, Trade)]
        self.ids = np.array([booking.id for booking in self.bookings], np.int64)
        holdings = Holdings()
        self.holding_of = [holdings.add(booking) for booking in self.bookings]
        self.by_product = list(by_product(holdings))
        self.needs = {key for holding in holdings for key in holding.needs}

    @classmethod
    def read(cls, scope: Scope, trade_id: str | None = None) -> "Book":
        rows = scope.rows(
            f"""SELECT id, effective_date, holds_from, product, terms FROM chosen
                WHERE {"true" if trade_id is None else "key = %(trade_id)s"}""",
            trade_id=trade_id,
        )
        return cls(list(map(_booking, rows)))

    @classmethod
    def proposed(cls, trades: Iterable[Trade], today: date) -> "Book":
        return cls([_booked(number, trade, today, EPOCH) for number, trade in enumerate(trades)])

    def __len__(self) -> int:
        return len(self.ids)

    def places(self, booking_ids: Ints) -> Ints:
        return np.searchsorted(self.ids, booking_ids)

    def amounts(self, snapshot: Snapshot, *measures: str) -> Floats:
        """(measures, trades)."""
        found = np.full((len(measures), len(self)), np.nan)
        market = snapshot.for_values if {*measures} <= {"mtm", "pending_cash"} else snapshot.market
        for product, holdings in self.by_product:
            for block in product.value(holdings, market):
                for row, name in zip(found, measures, strict=True):
                    row[self.places(block.booking_ids)] = block.measures.get(name, np.nan)
        return found

    def cash(self, snapshot: Snapshot) -> Floats:
        """All that each booking has paid or received."""
        paid = np.zeros(len(self))
        for product, holdings in self.by_product:
            for flows in product.cash_flows(holdings, snapshot.for_values, True):
                np.add.at(paid, self.places(flows.booking_ids), flows.amounts)
        return paid

    def worth(self, snapshot: Snapshot) -> Floats:
        """The amount whose change is P&L."""
        return np.asarray(self.amounts(snapshot, "mtm", "pending_cash").sum(axis=0) + self.cash(snapshot))

    def risks(self, snapshot: Snapshot) -> list[Risk]:
        """For a few trades."""
        found = {}
        for product, holdings in self.by_product:
            for block in product.value(holdings, snapshot.market):
                for row, booking_id in enumerate(block.booking_ids.tolist()):
                    basis, buckets = block.bases[block.basis_of[row]], block.buckets.get("cs01_by_tenor")
                    known = {name: float(column[row]) for name, column in block.measures.items()}
                    measures = {
                        name: None if np.isnan(known.get(name, np.nan)) else known[name] for name in MEASURES
                    }
                    by_tenor = (
                        () if buckets is None else zip(basis.tenors, buckets[row].tolist(), strict=False)
                    )
                    found[booking_id] = Risk(basis, measures, dict(by_tenor), block.name_risks(row))
        return [found[booking.id] for booking in self.bookings]


def _booking(row: Any) -> Booking:
    trade = decode_terms(Subject.TRADE, row.product, row.terms)
    assert isinstance(trade, Trade)
    return _booked(row.id, trade, row.effective_date, row.holds_from)


def _booked(number: int, trade: Trade, effective_date: date, holds_from: datetime) -> Booking:
    when = None, effective_date, holds_from
    return Booking(number, Subject.TRADE, trade.trade_id, Action.BOOK, *when, trade.name, trade, "")
