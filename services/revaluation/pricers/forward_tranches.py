"""Forward-starting tranches: until the end of their start date, and as tranches from then on."""

from collections.abc import Callable, Iterator
from datetime import date, datetime

import numpy as np

from pricing.correlation import Portfolio, Value
from pricing.correlation.dynamic_tranches import forward
from pricing.correlation.models.markov import Markov
from pricing.dates import cash_settlement_date
from schemas.dynamic_tranches import ForwardTranche, TrancheOption
from schemas.trades import FACTOR_MODELS
from services.results import Status
from services.revaluation.entities import Default
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.composition import Member
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.model_tranches import OnFactorModel
from services.revaluation.pricers.pools import Recoveries
from services.revaluation.pricers.top_down import TopDownTranche, as_tranche
from services.revaluation.pricers.tranches import ContractTranche
from services.revaluation.pricers.write_downs import WriteDown
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import MarketView

_HELD = "a payout is held until the auction of a default from before the start"


class _Forward(ContractTranche):
    """Of an option, the forward tranche that it is on."""

    def __init__(self, trade: ForwardTranche | TrancheOption, view: MarketView) -> None:
        is_option = isinstance(trade, TrancheOption)
        start = trade.expiry if isinstance(trade, TrancheOption) else trade.start
        coupon_bp = trade.strike_bp if isinstance(trade, TrancheOption) else trade.coupon_bp
        entered = start if is_option else max(start, trade.trade_date or start)
        super().__init__(as_tranche(trade, coupon_bp=coupon_bp, trade_date=entered), view)
        self.forward = forward.ForwardTranche(self._contract, start, forward.Strikes(trade.strikes))


class _Unstarted(_Forward):
    """Defaults so far pay nothing. They are in the portfolio that the model values it on."""

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        return []

    def flows(self, since: date) -> Iterator[Flow]:
        return iter(())


class Unstarted(_Unstarted, TopDownTranche):
    def written_down(self, portfolio: Portfolio) -> tuple[float, float]:
        return 0.0, 0.0

    @property
    def _needs_volatility(self) -> bool:
        return self.forward.strikes is forward.Strikes.RESET and self.view.today < self.forward.start

    def _under(self, model: Markov, portfolio: Portfolio) -> Value:
        return self.forward.value(portfolio, model)


class _UnstartedByName(_Unstarted, OnFactorModel):
    def __init__(self, trade: ForwardTranche, view: MarketView) -> None:
        super().__init__(trade, view)
        self._contract = self.forward.eroded


class _Started(_Forward):
    """Under reset strikes, a name that defaulted by the start counts as having recovered in full."""

    def value(self) -> Unit:
        if self._outstanding_at_start():
            events = (cover.event for cover, _ in self._covers(self._recovery))
            is_held = any(event.final_price is not None and not event.settled_on for event in events)
            return super().value().noting(_HELD * is_held)
        return ended(Status.DEFAULTED, f"cancelled: defaults had written it off by {self.forward.start}")

    def flows(self, since: date) -> Iterator[Flow]:
        """One that was traded after its start has any accrued coupon in its `upfront_paid`."""
        start = self.forward.start
        if self._trade.trade_date == start:
            rebate = -self._cover(Default()).accrued(start) * self._outstanding_at_start()
            yield Flow("exercise", cash_settlement_date(start, self.view.calendar), rebate)
        yield from super().flows(since)

    def is_own(self, member: Member) -> bool:
        return not self._is_early(member) and super().is_own(member)

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        """Defaults by the start come first, whenever their auctions are. The rest follow their auctions."""
        counted, members = self._as_counted(recoveries), sorted(self.defaulted, key=self._place)
        shares = [(each.share * (1 - counted(each)), each.share * counted(each)) for each in members]
        totals = [self._contract.written_down(*each) for each in np.cumsum([(0.0, 0.0), *shares], axis=0)]
        changes = np.diff(totals, axis=0).tolist()
        return [WriteDown(member, *change) for member, change in zip(members, changes, strict=True)]

    def portfolio(self) -> Portfolio:
        pool, key = self.pool, (_Started, self.pool, self.forward.start, self.forward.strikes)
        if not any(map(self._is_forgiven, pool.defaulted)):
            return pool.adjusted
        return self.view.derived(
            key, lambda: pool.recovering(pool.adjusted, self._as_counted(self._recovery))
        )

    def _worth(self, recoveries: Recoveries, moved: Callable[[Portfolio], Portfolio]) -> float:
        counted = self._as_counted(recoveries)
        return super()._worth(
            counted, lambda each: self.pool.recovering(each, counted).on(moved(each).curves)
        )

    def _cover(self, default: Default, payout: float | None = None) -> Cover:
        """A payout is held until the strikes that it rests on are known."""
        if default.settled_on:
            default = default._replace(settled_on=self._known_on and max(default.settled_on, self._known_on))
        return super()._cover(default, payout)

    @property
    def _known_on(self) -> date | None:
        """The last auction of the defaults that eroded its strikes. None while one is awaited."""
        eroding = (m for m in self.defaulted if self._is_early(m) and not self._is_forgiven(m))
        last = max((member.default.settled_on or date.max for member in eroding), default=date.min)
        return None if last == date.max else last

    def _place(self, member: Member) -> tuple[bool, date, datetime]:
        return not self._is_early(member), *member.auction_order

    def _outstanding_at_start(self) -> float:
        early = (each.written_off for each in self.write_downs(self._recovery) if self._is_early(each.member))
        return max(round(1 - sum(early), 12), 0.0)

    def _as_counted(self, recoveries: Recoveries) -> Recoveries:
        return lambda member: 1.0 if self._is_forgiven(member) else recoveries(member)

    def _is_forgiven(self, member: Member) -> bool:
        return self.forward.strikes is forward.Strikes.RESET and self._is_early(member)

    def _is_early(self, member: Member) -> bool:
        return (member.default.defaulted_on or date.max) <= self.forward.start


class Started(_Started, TopDownTranche):
    pass


class _StartedByName(_Started, OnFactorModel):
    pass


def _now(trade: ForwardTranche, view: MarketView) -> ContractTranche:
    has_started = view.today > trade.start
    if trade.model_name in FACTOR_MODELS:
        return _StartedByName(trade, view) if has_started else _UnstartedByName(trade, view)
    return Started(trade, view) if has_started else Unstarted(trade, view)


FORWARD_TRANCHE = Pricer.of(on_portfolios, _now)
