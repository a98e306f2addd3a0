"""Floating rate notes, with or without the issuer's call."""

from datetime import date
from functools import cached_property

from pricing import bonds
from schemas.trades import FloatingNote
from services.days import DAY
from services.revaluation.inputs import Volatility
from services.revaluation.needs import with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.bonds import Held, reset_dates
from services.revaluation.pricers.models import Model, modelled, vega
from services.revaluation.unit import NoValueError, Unit
from services.revaluation.view import Fitted, MarketView


class _Callable(Held):
    """The call date's close decides, as an option's expiry does. So par is paid on the day after it."""

    def __init__(self, trade: FloatingNote, view: MarketView, call_date: date) -> None:
        super().__init__(trade, view)
        assert isinstance(self._bond, bonds.FloatingNote)
        self._terms, self._call_date = trade, call_date
        self._contract = bonds.CallableFloater(self._bond, call_date, is_called=trade.called == "yes")

    @cached_property
    def _redeemed(self) -> date:
        day, view = self._call_date, self._view
        if view.today <= day or (view.default(self._terms.name).defaulted_on or date.max) <= day:
            return self._terms.maturity
        try:
            is_called = self._contract.is_called or self._at_the_close()
        except NoValueError:
            raise NoValueError(f"no close of {day} to decide the call: give called") from None
        return day + DAY if is_called else self._terms.maturity

    def value(self) -> Unit:
        """A price decides however old it is, so the reason says when it was made."""
        unit, day = super().value(), self._call_date
        if self._redeemed < self._terms.maturity:
            return unit.noting(f"called on {day}")
        if day < self._view.today < self._terms.maturity and not self._default.defaulted_on:
            price = _Callable(self._terms, self._view.at_close(day), day)._quote
            by = f"its price of {price.time.date()}" if price else "the curve"
            return unit.noting(f"not called on {day}, going by {by}: give called to confirm it")
        return unit

    def _at_the_close(self) -> bool:
        close = self._view.at_close(self._call_date)
        then = _Callable(self._terms, close, self._call_date)
        return close.derived(self._terms, then._is_worth_calling)

    def _is_worth_calling(self) -> bool:
        if self._quote:
            return (self._quote.value or 0.0) >= 100
        credit = self._view.credit(self._terms.name)
        return self._contract.called(credit.curve, self._fixing(self._period))

    def _basis_spread(self, price: float, credit: Fitted) -> float:
        """A price above par on the call date says that the note will be called, which caps it at par."""
        if self._view.today >= self._call_date:
            return super()._basis_spread(price, credit)
        return self._contract.basis_spread(price, credit.curve, self._vol(self._seen).value, *self._fixed)

    def _modelled(self, credit: Fitted) -> Unit:
        if self._view.today > self._call_date:
            return super()._modelled(credit)
        vol = self._vol(self._view)
        model = Model(self._contract, (vol.value, *self._fixed, self._spread))
        unit = modelled(self._view, model, credit)
        if not self._view.with_risk:
            return unit
        call = super()._modelled(credit)["mtm"] - unit["mtm"]
        unit = unit.having(vega=vega(model, credit)).showing(call_pct=100 * call, vol_pct=100 * vol.value)
        return unit.noting(vol.note).quoted_at(*vol.times)

    def _vol(self, view: MarketView) -> Volatility:
        trade, needed = self._terms, view.today < self._call_date and not self._contract.is_called
        strike = max(trade.coupon_bp, 1.0)
        return view.inputs(trade.name).volatility(self._call_date, strike, trade.maturity, needed=needed)


def _held(trade: FloatingNote, view: MarketView) -> Held:
    """A note that was bought after its call date was evidently not called."""
    if trade.call_date and trade.called != "no" and (trade.trade_date or date.min) <= trade.call_date:
        return _Callable(trade, view, trade.call_date)
    return Held(trade, view)


FLOATING_NOTE = Pricer.of(
    with_inputs,
    _held,
    fixings=lambda trade, today: [*reset_dates(trade, today), *filter(None, [trade.call_date])],
)
