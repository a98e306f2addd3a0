"""Where a CPPI or a CPDO stands today: its rules, followed through every close since it began.

The note sells the index as an `index` trade would, so a defaulted name stays in it until the auction.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from pricing import PricingError, strategies
from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.dates import Schedule
from pricing.strategies import Position, Stage
from schemas.strategy_notes import Cpdo, Cppi
from services.days import DAY
from services.revaluation.entities import Default
from services.revaluation.pricers.composition import Composition
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.indices import IndexCover
from services.revaluation.pricers.models import Model, modelled
from services.revaluation.pricers.shares import Shares
from services.revaluation.unit import Flow, NoValueError, Unit
from services.revaluation.view import MarketView

Terms = Cppi | Cpdo


class Mark(NamedTuple):
    """Of bought protection on the index: its `unit`, its `worth` with pending cash, and today's cash."""

    unit: Unit
    worth: float
    paid: float
    factor: float


class Standing(NamedTuple):
    """Before today's close. A running note has sold `size` of the index, at a factor of 1."""

    position: Position
    mark: Mark | None = None
    size: float = 0.0
    doubt: str = ""


class _Close(NamedTuple):
    """`mark` is of the contract held overnight. `quoted_on` is the last day whose market could be used."""

    position: Position
    mark: Mark | None
    growth: float
    quoted_on: date
    flows: tuple[Flow, ...] = ()
    doubt: str = ""


@dataclass(frozen=True)
class _ParSpread:
    schedule: Schedule

    def values(self, batch: CurveBatch) -> Floats:
        legs = batch.legs(self.schedule)
        return (1 - batch.recovery) * legs.protection / legs.annuity


@lru_cache(maxsize=1024)
def note_of(trade: Terms) -> strategies.Note:
    terms: dict[str, Any] = {
        "coupon": trade.coupon_bp / 1e4,
        "fee": trade.fee_bp / 1e4,
        "cost": trade.cost_bp / 1e4,
        "rebalancing": trade.rebalancing,
        "band": trade.band_pct / 100,
        "index_years": trade.index_years,
        "leverage_cap": trade.leverage_cap,
        "trigger": trade.trigger_pct / 100,
    }
    if isinstance(trade, Cppi):
        return strategies.Cppi(trade.start, trade.maturity, multiplier=trade.multiplier, **terms)
    return strategies.Cpdo(trade.start, trade.maturity, boost=trade.boost_pct / 100, **terms)


def closes_needed(trade: Terms, today: date) -> list[date]:
    first = trade.state_date or trade.start
    return [first + DAY * n for n in range((min(today, trade.maturity) - first).days)]


class History:
    def __init__(self, trade: Terms, view: MarketView) -> None:
        self._trade, self._view, self._note = trade, view, note_of(trade)
        self._first = trade.state_date or trade.start

    def standing(self) -> Standing:
        view = self._view
        if view.today < self._trade.start:
            return Standing(Position(self._note, view.today), self._mark(view, self._trade.start))
        if view.today < self._first:
            raise NoValueError(f"its state is booked from {self._first}")
        return self._opened(self._last_close(), view)

    def flows(self) -> Iterator[Flow]:
        """Today's were fixed by yesterday's close, so they need no market."""
        if close := self._last_close():
            yield from close.flows
            if close.position.stage is not Stage.REDEEMED:
                yield from _payments(close.position.marked(self._view.today, close.growth))

    def spread(self, view: MarketView) -> Unit:
        """Its `mtm` is the par spread of the contract that is held after that day's close."""
        schedule = Schedule(self._note.timetable.contract(view.today))
        return modelled(view, Model(_ParSpread(schedule)), view.credit(self._trade.name))

    def _last_close(self) -> _Close | None:
        """The walk goes on from where it stood, unless what is known of the days up to there has changed."""
        market, key = self._view.market, (History, self._trade)
        close, past = market.lasting.get(key, (None, None))
        if close and (close.position.day >= market.today or past != self._past(close.position.day)):
            close = None
        if (close_now := self._walked(close, market.today)) and close_now is not close:
            market.lasting[key] = close_now, self._past(close_now.position.day)
        # Tomorrow's view takes today's market for a close, which must not be kept.
        return self._walked(close_now, self._view.today)

    def _past(self, day: date) -> Hashable:
        """All that bears on the closes up to `day`, and that can change after them."""
        market, index = self._view.market, self._trade.name

        def made() -> Hashable:
            portfolio = market.portfolio(index)
            events = ((name, market.default(name)) for name in (index, *portfolio))
            defaults = [
                (name, event.defaulted_on, event.reported, _auction_by(event, day))
                for name, event in events
                if (event.defaulted_on or date.max) <= day
            ]
            return tuple(portfolio.items()), tuple(defaults), market.series_start(index)

        return self._view.derived((History, index, day), made)

    def _walked(self, close: _Close | None, until: date) -> _Close | None:
        day = close.position.day + DAY if close else self._first
        while day < until and not (close and close.position.stage is Stage.REDEEMED):
            close, day = self._next(close, day), day + DAY
        return close

    def _next(self, last: _Close | None, day: date) -> _Close:
        """On a day whose market cannot be used, the last that could stands in."""
        try:
            return self._closed(last, self._view.at_close(day))
        except (NoValueError, PricingError) as error:
            if last is None:
                raise NoValueError(
                    f"cannot begin at the close of {day} ({error}): give nav_pct and exposure_pct on a"
                    " state_date of the run"
                ) from None
            stale = replace(self._view.at_close(last.quoted_on), today=day)
            doubt = last.doubt or f"the close of {day} has no market ({error}), so an earlier one stands in"
            return self._closed(last, stale)._replace(quoted_on=last.quoted_on, doubt=doubt)

    def _closed(self, last: _Close | None, view: MarketView) -> _Close:
        position, mark, _, doubt = self._opened(last, view)
        flows = (*last.flows, *_payments(position)) if last else ()
        if position.stage is Stage.REDEEMED:
            return _Close(position, None, 1.0, view.today, flows, doubt)
        is_gone = mark is not None and mark.factor <= 0
        spread = self.spread(view)["mtm"] if position.is_due and not is_gone else 0.0
        position = position.closed(view.rates, spread, unwinds=is_gone)
        mark = self._mark(view, view.today) if position.stage is Stage.RUNNING else None
        return _Close(position, mark, 1 / view.rates.discount(view.today + DAY), view.today, flows, doubt)

    def _opened(self, last: _Close | None, view: MarketView) -> Standing:
        if last is None:
            return self._as_booked(view)
        if last.position.stage is Stage.REDEEMED:
            return Standing(last.position, doubt=last.doubt)
        if (before := last.mark) is None:
            return Standing(last.position.marked(view.today, last.growth), doubt=last.doubt)
        mark = self._mark(view, last.position.day)
        gain = (before.worth * last.growth - mark.worth - mark.paid) / before.factor
        position = last.position.marked(view.today, last.growth, gain, min(mark.factor / before.factor, 1.0))
        return Standing(position, mark, last.position.exposure / before.factor, last.doubt)

    def _as_booked(self, view: MarketView) -> Standing:
        """On its first day. A booked state is past that day's coupon and rebalancing."""
        trade, mark = self._trade, self._mark(view, view.today)
        if trade.nav_pct is None or trade.exposure_pct is None:
            return Standing(Position(self._note, view.today), mark)
        if trade.index_price is None:
            seen = self._mark(view.anchor or view, view.today)
            gain, factor = seen.worth + seen.paid - mark.worth - mark.paid, seen.factor
        else:
            gain, factor = self._since_priced(view, mark, trade.index_price)
        size = trade.exposure_pct / 100 / factor if factor > 0 else 0.0
        account = trade.nav_pct / 100 + size * gain, size * mark.factor
        position = Position(self._note, view.today, *account, interest=self._interest(), is_closed=True)
        is_pinned = trade.index_price is None and view.today == view.market.today and view.with_risk
        return Standing(position, mark, size, "its NAV stands as booked today: give index_price" * is_pinned)

    def _since_priced(self, view: MarketView, mark: Mark, price: float) -> tuple[float, float]:
        """The seller's gain since the index had that price, and its factor before the day's defaults."""
        index, rates = self._cover(view, view.today), (view.anchor or view).rates
        composition, cover = (
            index.shares.composition,
            Cover(view, index.schedule, index.coupon, None, Default()),
        )
        factor, worth = mark.factor, 0.0
        for member in composition.defaulted:
            assert member.default.defaulted_on
            if member.default.defaulted_on == view.today:
                factor += member.share
            elif (member.default.settled_on or view.today) == view.today:
                claim = 1 - composition.recovery(member) + cover.accrued(member.default.defaulted_on)
                worth += member.share * claim
        settled = factor * (1 - price / 100 + cover.accrued(view.today))
        auctions = (f.amount for f in index.flows(view.today) if f.kind != "coupon" and f.day == view.today)
        return worth + settled * rates.discount(rates.settlement_date) - mark.unit["mtm"] - sum(
            auctions
        ), factor

    def _interest(self) -> float:
        trade, began = self._trade, self._note.timetable.period_start(self._first)
        if isinstance(trade, Cppi) or began == self._first:
            return 1.0
        if trade.fixing_pct is None:
            raise PricingError(f"no close of {began} to set the coupon: give fixing_pct")
        return 1 + trade.fixing_pct / 100 * (self._first - began).days / 360

    def _mark(self, view: MarketView, held_after: date) -> Mark:
        index = self._cover(view, held_after)

        def made() -> Mark:
            unit, flows = index.value(), list(index.flows(view.today))
            pending = sum(flow.amount for flow in flows if flow.day > view.today)
            paid = sum(flow.amount for flow in flows if flow.day == view.today)
            return Mark(unit, unit["mtm"] + pending, paid, index.shares.surviving)

        return view.derived((Mark, self._trade.name, index.schedule, index.coupon), made)

    def _cover(self, view: MarketView, held_after: date) -> IndexCover:
        shares = Shares(Composition.of(view, self._trade.name), None, None)
        schedule = Schedule(self._note.timetable.contract(held_after))
        return IndexCover(view, shares, schedule, self._trade.index_coupon_bp / 1e4)


def _auction_by(event: Default, day: date) -> tuple[date | None, float | None] | None:
    return (event.settled_on, event.final_price) if (event.settled_on or date.max) <= day else None


def _payments(position: Position) -> Iterator[Flow]:
    if position.coupon:
        yield Flow("coupon", position.day, position.coupon)
    if position.stage is Stage.REDEEMED:
        yield Flow("principal", position.day, position.principal)
