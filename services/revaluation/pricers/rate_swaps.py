"""Interest rate swaps, which hedge a book's `rate_hedges`."""

from collections.abc import Iterator
from datetime import date

from pricing.curves import RateKind
from pricing.rates import Swap
from pricing.rates.swap import SwapPeriod
from schemas.curves import rates_key
from schemas.trades import RateSwap
from services.days import DAY
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.fixings import Fixings, decimal
from services.revaluation.pricers.models import Model, figure, modelled
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import MarketView


class _Received:
    def __init__(self, trade: RateSwap, view: MarketView) -> None:
        self._trade, self._view, self._swap = trade, view, _swap(trade)
        self._fixings = Fixings(view, trade.trade_date, decimal(trade.fixing_pct, 100), "fixing_pct")

    def value(self) -> Unit:
        view, swap = self._view, self._swap
        if not (running := next((period for period in swap.periods if period.end > view.today), None)):
            return ended()
        fixing = self._fixing(running)
        unit = modelled(view, Model(swap, (fixing,))).having(accrued=swap.accrued(view.today, fixing))
        if not view.with_risk:
            return unit
        figures = {"par_rate_pct": figure(lambda: swap.par_rate(view.rates, fixing), 100)}
        figures |= {} if fixing is None else {"fixing_pct": 100 * fixing}
        return unit.showing(rpv01=swap.annuity(view.rates), **figures).noting(self._fixings.note)

    def flows(self, since: date) -> Iterator[Flow]:
        for period in self._swap.periods:
            if since <= period.end <= self._view.today and period.end > (self._trade.trade_date or date.min):
                yield Flow("coupon", period.end, figure(lambda: self._payment(period)))  # noqa: B023

    def _fixing(self, period: SwapPeriod) -> float | None:
        if self._swap.kind is RateKind.OIS and period.start < self._view.today:
            return self._fixings.compounded(
                period.start, min(period.end, self._view.today), self._swap.fraction
            )
        return self._fixings.on(period.start, lambda close: self._swap.forward(close.rates, period))

    def _payment(self, period: SwapPeriod) -> float:
        return self._swap.payment(period, self._fixing(period) or 0.0)


def _swap(trade: RateSwap) -> Swap:
    kind = RateKind(trade.convention)
    start = trade.start or Swap.spot_start(trade.currency, kind, trade.trade_date or date.min)
    return Swap(trade.currency, start, trade.maturity, trade.coupon_bp / 1e4, kind)


def _fixing_dates(trade: RateSwap, today: date) -> list[date]:
    starts = [period.start for period in _swap(trade).periods if period.end >= today][:2]
    if starts and trade.convention == "ois":
        return [starts[0] + DAY * n for n in range((today - starts[0]).days)]
    return starts


RATE_SWAP = Pricer.of(lambda trade: (rates_key(trade.currency),), _Received, fixings=_fixing_dates)
