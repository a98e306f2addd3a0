"""Fixed and floating rate bonds on their issuer's CDS curve."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

from pricing import bonds
from pricing.bonds import Accrual
from pricing.bonds.periods import Period
from pricing.dates import cash_settlement_date
from schemas.curves import Quote
from schemas.trades import AssetSwap, Bond, FloatingNote
from services.days import DAY
from services.revaluation.entities import Default
from services.revaluation.needs import with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.bond_figures import fixed_figures, floating_figures
from services.revaluation.pricers.cover import default_basis
from services.revaluation.pricers.fixings import Fixings, decimal
from services.revaluation.pricers.models import Model, Payment, figure, modelled
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import Fitted, MarketView


class Held:
    """A bond's life. A default loses the accrued interest, and the auction pays its price on the face."""

    def __init__(self, trade: Bond | FloatingNote | AssetSwap, view: MarketView) -> None:
        self._trade, self._view, self._bond = trade, view, bond_of(trade)
        booked = decimal(trade.fixing_pct, 100) if isinstance(trade, FloatingNote) else None
        self._fixings = Fixings(view, trade.trade_date, booked, "fixing_pct")
        self._seen = view.anchor or view
        self._settles = (
            cash_settlement_date(trade.trade_date, view.calendar) if trade.trade_date else date.min
        )

    @cached_property
    def _redeemed(self) -> date:
        return self._trade.maturity

    @cached_property
    def _default(self) -> Default:
        default = self._view.default(self._trade.name)
        return default if (default.defaulted_on or date.max) < self._redeemed else Default()

    def value(self) -> Unit:
        trade, view = self._trade, self._view
        if not self._default.defaulted_on:
            return ended() if view.today >= self._redeemed else self._running()
        recovery = view.recovery(trade.name)
        unit = Unit(default_basis(self._default, recovery, trade.trade_date))
        if self._default.settled_on:
            return unit
        return unit.having(mtm=recovery, rec01=0.01, vod_zero=-recovery, delta=-1.0)

    def flows(self, since: date) -> Iterator[Flow]:
        trade, default = self._trade, self._default
        last = min(self._view.today, default.defaulted_on or date.max, self._redeemed)
        eve = max(since - DAY, self._settles, self._bond.first_accrual or date.min)
        for period in self._bond.dates.after(eve) if eve < min(last, trade.maturity) else ():
            if period.end <= last:
                yield Flow("coupon", period.end, figure(lambda: self._coupon(period), period.years))  # noqa: B023
        if self._redeemed <= last:
            yield Flow("principal", self._redeemed, 1.0)
        if default.settled_on and (trade.trade_date or date.min) <= default.settled_on:
            yield Flow("recovery", default.settled_on, (default.final_price or 0.0) / 100)

    def _running(self) -> Unit:
        """With a quoted price, a spread over the CDS curve makes the value that price, and risk holds it."""
        view, bond, period = self._view, self._bond, self._period
        credit, quote, accrued = view.credit(self._trade.name), self._quote, self._accrued
        unit = self._modelled(credit)
        if quote:
            unit = unit.quoted_at(quote.time)
        if not view.with_risk:
            return self._as_bought(unit, period)
        price = unit["mtm"]
        if isinstance(bond, bonds.FixedBond):
            figures = fixed_figures(bond, price, credit.curve)
        else:
            figures = floating_figures(bond, price, view.rates, *self._fixed)
        return (
            self._as_bought(unit.having(accrued=accrued), period)
            .having(delta=-1.0)
            .worth_on_default(credit.curve.recovery, 0.0)
            .showing(clean_price=100 * (price - accrued), spread_to_curve_bp=1e4 * self._spread, **figures)
            .noting(
                "" if quote else "no bond_price, so it is valued on the CDS curve alone", self._fixings.note
            )
        )

    def _modelled(self, credit: Fitted) -> Unit:
        return modelled(self._view, Model(self._bond, (*self._fixed, self._spread)), credit)

    def _basis_spread(self, price: float, credit: Fitted) -> float:
        return self._bond.basis_spread(price, credit.curve, *self._fixed)

    @cached_property
    def _period(self) -> Period:
        return self._bond.dates.after(self._view.today)[0]

    @cached_property
    def _fixed(self) -> tuple[Any, ...]:
        """What a floating note's methods take, and a fixed bond's do not."""
        return () if isinstance(self._bond, bonds.FixedBond) else (self._fixing(self._period),)

    @cached_property
    def _accrued(self) -> float:
        return self._period.elapsed * self._coupon(self._period) if self._period.elapsed else 0.0

    @cached_property
    def _quote(self) -> Quote | None:
        return self._seen.inputs(self._trade.name).bond_price(self._trade.maturity, self._trade.coupon_bp)

    @cached_property
    def _spread(self) -> float:
        if not self._quote:
            return 0.0
        price = (self._quote.value or 0.0) / 100 + self._accrued
        return self._basis_spread(price, self._seen.credit(self._trade.name))

    def _as_bought(self, unit: Unit, period: Period) -> Unit:
        """A coupon that falls due before the trade settles is the seller's."""
        if not period.end <= self._settles < self._trade.maturity:
            return unit
        coupon = self._coupon(period) * period.years
        payment = modelled(
            self._view, Model(Payment(period.end, is_risky=True)), self._view.credit(self._trade.name)
        )
        return unit.plus(payment.having(accrued=1.0).times(-coupon))

    def _fixing(self, period: Period) -> float | None:
        note = self._bond
        assert isinstance(note, bonds.FloatingNote)
        return self._fixings.on(period.start, lambda close: note.forward(close.rates, period))

    def _coupon(self, period: Period) -> float:
        floating = self._fixing(period) if isinstance(self._bond, bonds.FloatingNote) else 0.0
        return self._trade.coupon_bp / 1e4 + (floating or 0.0)


def bond_of(trade: Bond | FloatingNote | AssetSwap) -> bonds.FixedBond | bonds.FloatingNote:
    terms = trade.coupon_bp / 1e4, trade.maturity, trade.coupons_per_year, Accrual(trade.day_count)
    kind = bonds.FloatingNote if isinstance(trade, FloatingNote) else bonds.FixedBond
    return kind(*terms, first_accrual=None if isinstance(trade, AssetSwap) else trade.start)


def reset_dates(trade: FloatingNote, today: date) -> list[date]:
    eve = max(today - DAY, trade.start or date.min)
    return [period.start for period in bond_of(trade).dates.after(eve)[:2]] if eve < trade.maturity else []


BOND = Pricer.of(with_inputs, Held)
