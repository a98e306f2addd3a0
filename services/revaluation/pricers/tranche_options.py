"""Options on tranches: before expiry, lapsed, settled in cash, or exercised into the tranche."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from pricing.correlation import Portfolio, Value
from pricing.correlation.dynamic_tranches import forward
from pricing.correlation.models.markov import Markov
from pricing.options import OptionType
from schemas.dynamic_tranches import TrancheOption
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers import exercise
from services.revaluation.pricers.forward_tranches import Started, Unstarted
from services.revaluation.unit import Flow, Unit
from services.revaluation.view import MarketView


class _Unexpired(Unstarted):
    def __init__(self, trade: TrancheOption, view: MarketView) -> None:
        super().__init__(trade, view)
        self._option = forward.TrancheOption(OptionType(trade.option), self.forward)

    def value(self) -> Unit:
        """It shows the spread and annuity of its forward tranche."""
        unit = super().value()
        if not self.view.with_risk:
            return unit
        on = self.forward.value(self.portfolio(), self._model)
        return unit.showing(par_spread_bp=on.par_spread * 1e4, rpv01=on.rpv01, outstanding=on.outstanding)

    @property
    def _needs_volatility(self) -> bool:
        return self.view.today < self.forward.start

    def _under(self, model: Markov, portfolio: Portfolio) -> Value:
        """A price with no coupon and no notional behind it."""
        return Value(self._option.price(portfolio, model), 0.0, 0.0, 0.0, 0.0, 1.0)


def _value(trade: TrancheOption, view: MarketView) -> Unit:
    if exercise.is_open(trade, view):
        return _Unexpired(trade, view).value()
    if not exercise.is_delivered(trade, view, partial(_gain, trade)):
        return exercise.undelivered(trade)
    return exercise.exercised(trade, Started(trade, view).value())


def _flows(trade: TrancheOption, view: MarketView, since: date) -> Iterator[Flow]:
    return exercise.flows(trade, view, partial(_gain, trade), lambda: Started(trade, view).flows(since))


def _gain(trade: TrancheOption, close: MarketView) -> float:
    underlying = Unstarted(trade, close)
    return exercise.sign(trade) * underlying.modelled(underlying.portfolio()).upfront


TRANCHE_OPTION = Pricer(on_portfolios, _value, _flows, exercise.expiry_dates)
