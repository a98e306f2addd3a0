"""A market and a book read back from the store, to be moved and valued again by the stream's own engines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.curves import CURRENCIES
from schemas import Constituent, CreditCurve, Name, Progress, Tick, Trade
from schemas.curves import Day, MarketMessage, credit_key
from services.bookings import Action, Booking, Subject
from services.calibration.engine import Calibrator
from services.days import EPOCH, DayClock
from services.results import MEASURES, Basis
from services.revaluation.holdings import Holdings, by_product
from services.revaluation.market import Archive, Market, members_key, no_archive
from services.risk.scope import Scope
from services.settings import MarketRules
from services.store.archive import StoredCloses, decode_message
from services.store.outbox import decode_terms
from services.store.tables import IS_SHARED


@dataclass(frozen=True)
class Snapshot:
    """Bond prices were quoted in the `anchor`, if there is one, and keep their spreads to its curves."""

    today: date
    day: Day
    messages: Mapping[str, MarketMessage]
    names: Mapping[str, Name]
    portfolios: Sequence[Constituent] = ()
    archive: Archive = no_archive
    anchor: "Snapshot | None" = None

    @classmethod
    def read(cls, scope: Scope, keys: Iterable[str]) -> "Snapshot":
        """The messages that `keys` stand for, and all the rates, fx and defaults."""
        keys = set(keys)
        keys |= {
            credit_key(each.name, currency)
            for each in scope.portfolios
            for currency in CURRENCIES
            if members_key(each.portfolio, currency) in keys
        }
        rows = scope.rows(
            f"""SELECT message FROM curves WHERE run_id = %(run_id)s
                AND CASE WHEN {IS_SHARED} THEN partition = 0 ELSE key = ANY(%(keys)s) END""",
            keys=list(keys),
        )
        clock = scope.timeline.clock
        day = Day(clock.start_of(scope.date), clock.zone, clock.cutoff, scope.timeline.first_date)
        decoded = (decode_message(row.message) for row in rows)
        messages = {message.key: message for message in decoded if isinstance(message, MarketMessage)}
        archive = StoredCloses(scope.connection, scope.run.id).message
        return cls(scope.date, day, messages, scope.names, scope.portfolios, archive)

    @cached_property
    def market(self) -> Market:
        return self._built(with_risk=True)

    @cached_property
    def for_values(self) -> Market:
        """The same market, in which a product need give only `mtm` and its cash."""
        return self._built(with_risk=False)

    def _built(self, *, with_risk: bool) -> Market:
        market = Market(self.today, self.day, self.archive, with_risk=with_risk)
        market.anchor = self.anchor.market if self.anchor else None
        for each in self.portfolios:
            market.compose(each.portfolio, each.name, each.weight)
        for name, reference in self.names.items():
            market.describe(name, reference)
        for message in self.messages.values():
            market.observe(message)
        return market

    @property
    def credit_curves(self) -> list[CreditCurve]:
        return [message for message in self.messages.values() if isinstance(message, CreditCurve)]

    @cached_property
    def anchored(self) -> "Snapshot":
        """For moves of the curves that bond prices are to follow."""
        return replace(self, anchor=self)

    def refitted(
        self, changed: Iterable[MarketMessage] = (), ticks: Iterable[Tick] = (), on: date | None = None
    ) -> "Snapshot":
        """Fitted afresh, with the quotes of the `changed` messages, and after some ticks."""
        rule = next((curve.negative_hazard for curve in self.credit_curves), MarketRules.negative_hazard)
        rules = MarketRules(DayClock(self.day.zone, self.day.cutoff), rule)
        saved = [*self.messages.values(), *changed]
        calibrator = Calibrator(rules, [*saved, Progress(date=self.today, day=self.day)])
        calibrator.move_to(on or self.today)
        for tick in ticks:
            calibrator.take(tick, 0)
        assert calibrator.progress.day
        messages = {message.key: message for message in calibrator.publish()}
        return replace(self, today=on or self.today, day=calibrator.progress.day, messages=messages)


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
            f"""SELECT id, key, effective_date, holds_from, name, product, terms FROM chosen
                WHERE {"true" if trade_id is None else "key = %(trade_id)s"}""",
            trade_id=trade_id,
        )
        return cls(list(map(_booking, rows)))

    @classmethod
    def proposed(cls, trades: Iterable[Trade], today: date) -> "Book":
        return cls(
            [
                Booking(
                    number,
                    Subject.TRADE,
                    trade.trade_id,
                    Action.BOOK,
                    None,
                    today,
                    EPOCH,
                    trade.name,
                    trade,
                    "",
                )
                for number, trade in enumerate(trades)
            ]
        )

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
    terms = decode_terms(Subject.TRADE, row.product, row.terms)
    return Booking(
        row.id,
        Subject.TRADE,
        row.key,
        Action.BOOK,
        None,
        row.effective_date,
        row.holds_from,
        row.name,
        terms,
        "",
    )
