"""A `Product` from a pricer of one unit of notional.

Trades that differ only in their size, side and book are priced once. What is the same for every product is
done here: the upfront, pending cash, theta, the measures at settlement, and the moves for VaR.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from msgspec.structs import replace

from pricing import PricingError
from pricing.arrays import Floats, Ints
from pricing.dates import cash_settlement_date
from pricing.dates.tenor import day_number
from schemas import CreditEvent, Trade
from schemas.curves import default_key
from services.bookings import Booking
from services.days import microseconds
from services.lanes import PORTFOLIO_LANES
from services.levels import Markets
from services.results import Basis, CashFlows, Status, Valuations
from services.revaluation.market import Market
from services.revaluation.product import Holding, Product
from services.revaluation.unit import Flow, NoValueError, Unit
from services.revaluation.unit_blocks import Priced, blocks
from services.revaluation.view import MarketView

_FROM_MOVED_MARKETS = ("gamma", "rec01", "theta")


class Position(Protocol):
    """One unit of a trade in one market."""

    def value(self) -> Unit: ...

    def flows(self, since: date) -> Iterable[Flow]: ...


@dataclass(frozen=True)
class Pricer:
    """Each function takes a trade's terms.

    needs    the keys of the market messages that it depends on
    value    its `Unit` in a market. It may raise `NoValueError` or `PricingError`
    flows    its cash that is fixed by then, paid or not. Coupons paid before a given date may be left out
    fixings  the dates whose closes it needs, to be valued on a later date

    With `at_default`, it also needs the close of a day on which a name defaults.
    """

    needs: Callable[[Any], tuple[str, ...]]
    value: Callable[[Any, MarketView], Unit]
    flows: Callable[[Any, MarketView, date], Iterable[Flow]]
    fixings: Callable[[Any, date], Iterable[date]] = lambda trade, today: ()
    at_default: bool = False

    @classmethod
    def of(
        cls,
        needs: Callable[[Any], tuple[str, ...]],
        position: Callable[[Any, MarketView], Position],
        **options: Any,
    ) -> "Pricer":
        """From one object that gives both the value and the flows."""
        return cls(
            needs,
            lambda trade, view: position(trade, view).value(),
            lambda trade, view, since: position(trade, view).flows(since),
            **options,
        )

    @property
    def product(self) -> Product:
        return Product(
            self.needs,
            _pack,
            partial(_value, self),
            partial(_cash_flows, self),
            partial(_changes, self),
            self.fixings,
            self.at_default,
        )


class _Alike(NamedTuple):
    """Trades whose unit has the same `terms`. The arrays follow `bookings`."""

    terms: Trade
    bookings: list[Booking]
    ids: Ints
    holds_from: Ints
    notionals: Floats
    upfronts_paid: Floats


def _pack(bookings: Sequence[Booking]) -> list[_Alike]:
    groups: dict[Trade, list[tuple[Booking, Trade]]] = defaultdict(list)
    for booking in bookings:
        trade = booking.terms
        assert isinstance(trade, Trade)
        own = dict.fromkeys(("trade_id", "book", "side", "notional", "counterparty", "upfront_paid"))
        groups[replace(trade, **own)].append((booking, trade))
    return [
        _Alike(
            terms,
            [booking for booking, _ in group],
            np.array([booking.id for booking, _ in group], np.int64),
            np.array([microseconds(booking.holds_from) for booking, _ in group], np.int64),
            np.array([trade.signed_notional for _, trade in group]),
            np.array([trade.upfront_paid or 0.0 for _, trade in group]),
        )
        for terms, group in groups.items()
    ]


def _value(pricer: Pricer, holdings: Sequence[Holding], market: Market) -> Iterator[Valuations]:
    by_currency: dict[str, list[Priced]] = defaultdict(list)
    for holding in holdings:
        view, time = MarketView.of(market, holding.currency), microseconds(market.time_of(holding.needs))
        for trades in holding.columns:
            unit, pending = _priced(pricer, trades, view)
            times = np.maximum(trades.holds_from, time)
            by_currency[holding.currency].append(Priced(unit, trades.ids, times, trades.notionals, pending))
    for currency, priced in by_currency.items():
        yield from blocks(priced, MarketView.of(market, currency))


def _priced(pricer: Pricer, trades: _Alike, view: MarketView) -> tuple[Unit, Floats | None]:
    """With each trade's pending cash, or None where there is no value."""
    try:
        unit = pricer.value(trades.terms, view)
        flows = _from_today(pricer, trades.terms, view, view.today)
    except NoValueError as error:
        return _without_value(error.basis, trades.terms, view), None
    except PricingError as error:
        return _without_value(Basis(Status.FAILED, str(error)), trades.terms, view), None
    if trades.terms.lane not in PORTFOLIO_LANES and "cs01_by_tenor" in unit.buckets:
        unit = unit.noting(view.market.as_one_name(trades.terms.name))
    if unit.basis.status is not Status.MATURED and view.market.with_theta:
        unit = unit.having(theta=_theta(pricer, trades.terms, view, unit, flows))
    if lacking := [name for name in _FROM_MOVED_MARKETS if not math.isfinite(unit[name])]:
        unit = unit.noting(f"no {', '.join(lacking)}: the moved market has no value")
    pending = trades.notionals * _pending(flows, view)
    if (upfront := _upfront(trades.terms, view)) and trades.upfronts_paid.any():
        pending += np.where(trades.upfronts_paid == 0, 0.0, trades.upfronts_paid * _pending([upfront], view))
    if np.isnan(pending).any():
        unit = unit.noting("no pending_cash: a payment lacks the rates or the close that it needs")
    return unit, pending


def _without_value(basis: Basis, terms: Trade, view: MarketView) -> Unit:
    """The store keeps a failed trade's last values. After a default, they would count its loss twice."""
    market = view.market
    pooled = len(terms.market_names) > 1 or market.portfolios.get(terms.name)
    events = market.behind(map(default_key, terms.market_names)) if pooled else []
    reports = (quote for event in events if isinstance(event, CreditEvent) for quote in event.quotes)
    is_hit_today = any(report.time >= market.day.opened for report in reports)
    return Unit(basis._replace(status=Status.NO_MARKET) if is_hit_today else basis)


def _from_today(pricer: Pricer, terms: Trade, view: MarketView, today: date) -> list[Flow]:
    return [flow for flow in pricer.flows(terms, view, today) if flow.day >= today]


def _theta(pricer: Pricer, terms: Trade, view: MarketView, unit: Unit, flows: list[Flow]) -> float:
    """The change in `mtm` by tomorrow, with the cash that leaves it overnight."""
    try:
        value = pricer.value(terms, view.tomorrow)["mtm"]
        by_tomorrow = _from_today(pricer, terms, view.tomorrow, view.today)
    except (NoValueError, PricingError):
        return math.nan
    return value - unit["mtm"] + sum(flow.amount for flow in by_tomorrow) - sum(flow.amount for flow in flows)


def _pending(flows: Iterable[Flow], view: MarketView) -> float:
    """A payment of today that has no amount spoils it too, so that the day's P&L is known to be short."""
    try:
        return sum(
            flow.amount * (view.rates.discount(flow.day) if flow.day > view.today else 0) for flow in flows
        )
    except NoValueError:
        return math.nan


def _upfront(terms: Trade, view: MarketView) -> Flow | None:
    """For one unit of `upfront_paid`."""
    return (
        Flow("upfront", cash_settlement_date(terms.trade_date, view.calendar), -1.0)
        if terms.trade_date
        else None
    )


def _cash_flows(
    pricer: Pricer, holdings: Sequence[Holding], market: Market, whole_life: bool
) -> Iterator[CashFlows]:
    since = market.day.first_date if whole_life else market.today
    for holding in holdings:
        view = MarketView.of(market, holding.currency)
        for trades in holding.columns:
            effective = np.array([day_number(booking.effective_date) for booking in trades.bookings])
            for (kind, day), amounts in _paid(pricer, trades, view, since).items():
                is_due = day <= market.today and (day >= since or (whole_life and kind != "coupon"))
                due = (
                    np.isfinite(amounts)
                    & (amounts != 0)
                    & ((effective <= day_number(day)) | (kind != "coupon"))
                )
                if is_due and due.any():
                    yield CashFlows(kind, trades.ids[due], np.full(due.sum(), day_number(day)), amounts[due])


def _paid(pricer: Pricer, trades: _Alike, view: MarketView, since: date) -> dict[tuple[str, date], Floats]:
    """Each trade's amounts, netted by kind and date. A trade that cannot say has no value either."""
    paid: dict[tuple[str, date], Floats] = defaultdict(lambda: np.zeros(len(trades.ids)))
    if upfront := _upfront(trades.terms, view):
        paid[upfront.kind, upfront.day] -= trades.upfronts_paid
    try:
        flows = list(pricer.flows(trades.terms, view, since))
    except (NoValueError, PricingError):
        return paid
    for kind, day, amount in flows:
        paid[kind, day] += trades.notionals * amount
    return paid


def _changes(pricer: Pricer, holdings: Sequence[Holding], market: Market, markets: Markets) -> Floats:
    def values(lookup: Callable[[str], object]) -> list[list[float]]:
        views = {currency: MarketView.of(market, currency).moved(lookup) for currency in currencies}
        return [
            [_mtm(pricer, trades.terms, views[each.currency]) for trades in each.columns] for each in holdings
        ]

    currencies = {holding.currency for holding in holdings}
    base, found = values(market.message), np.zeros((len(markets.levels), len(holdings)))
    for row, levels in zip(found, markets.levels, strict=True):
        for place, moved in enumerate(values(markets.lookup(market.message, levels))):
            for trades, before, after in zip(holdings[place].columns, base[place], moved, strict=True):
                row[place] += 0.0 if math.isnan(before) else trades.notionals.sum() * (after - before)
    return found


def _mtm(pricer: Pricer, terms: Trade, view: MarketView) -> float:
    try:
        return pricer.value(terms, view)["mtm"]
    except (NoValueError, PricingError):
        return math.nan
