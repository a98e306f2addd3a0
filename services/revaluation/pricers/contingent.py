"""Contingent CDS: running, knocked out by the reference name, or triggered."""

import math
from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from pricing import CreditCurve, PricingError, Side, cva
from pricing.cva.limits import LARGEST_CORRELATION
from pricing.dates import Schedule
from pricing.intensity import Cir, ShiftedCir
from schemas.trades import ContingentCds
from services.results import Basis, Line, Status
from services.revaluation.inputs import CORRELATION_SHIFT
from services.revaluation.intensities import STILL, default_correlation, doubts, model_of
from services.revaluation.needs import on_entities
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.close_out import closed_out
from services.revaluation.pricers.cover import default_basis
from services.revaluation.pricers.models import GAMMA_STEP_BP, as_unit, figure, gamma_from, standard
from services.revaluation.pricers.name_lines import NO_LINES, Lines, by_tenor
from services.revaluation.unit import Flow, NoValueError, Unit, ended
from services.revaluation.view import MarketView

_Market = tuple[Cir, CreditCurve, Cir, CreditCurve, float]
"""The reference name's process and curve, those of the name whose default pays, and their correlation."""


class _Contingent:
    """A default of the reference name on an earlier day than the trigger's leaves nothing to pay on."""

    def __init__(self, trade: ContingentCds, view: MarketView) -> None:
        self._trade, self._view, self._trigger = trade, view, view.default(trade.contingent_on)
        self._contract = cva.ContingentCds(Side(trade.underlying), trade.coupon_bp / 1e4, trade.maturity)
        self._failed_on = view.default(trade.name).defaulted_on or date.max
        triggered_on = self._trigger.defaulted_on or date.max
        self._is_triggered = triggered_on < trade.maturity and triggered_on <= self._failed_on

    def value(self) -> Unit:
        if self._is_triggered:
            return self._claim()
        if self._failed_on < self._trade.maturity:
            return ended(Status.DEFAULTED, f"knocked out by a default on {self._failed_on}")
        return ended() if self._view.today >= self._trade.maturity else self._running()

    def flows(self, since: date) -> Iterator[Flow]:
        trigger = self._trigger
        if self._is_triggered and trigger.settled_on and trigger.counts_for(self._trade.trade_date):
            loss = 1 - (trigger.final_price or 0.0) / 100
            yield Flow("protection", trigger.settled_on, figure(lambda: self._closed_out()[0]["mtm"], loss))

    def _running(self) -> Unit:
        trade, view = self._trade, self._view
        if view.market.entity(trade.name) == view.market.entity(trade.contingent_on):
            raise PricingError(f"{trade.name} and {trade.contingent_on} are one entity: expected two")
        own, other = (model_of(view, name) for name in trade.market_names)
        correlation = default_correlation(view, trade.contingent_on, trade.name)
        correlation += view.inputs(trade.contingent_on).parameter(CORRELATION_SHIFT, 0.0)
        correlation = min(max(correlation, -LARGEST_CORRELATION), LARGEST_CORRELATION)
        market = own.process, own.credit, other.process, other.credit, correlation
        if not view.with_risk:
            return Unit(Basis(Status.OK), {"mtm": _price(self._contract, market)})
        unit = self._with_risk(_risk(self._contract, market), own.credit)
        unit = unit.having(gamma=figure(lambda: _gamma(self._contract, market, unit)))
        for name, model in zip(trade.market_names, (own, other), strict=True):
            basis = view.credit(name).basis
            unit = unit.quoted_at(*filter(None, (basis.quote_time, basis.oldest_quote_time)))
            unit = unit.noting(
                *(f"{name}: {note}" for note in (basis.reason, *doubts(model, trade.maturity)) if note)
            )
        if own.process is not STILL or other.process is not STILL:
            unit = unit.having(vega=math.nan).noting("no vega: its volatility is in the intensity parameters")
        return unit.showing(correlation_pct=100 * correlation)

    def _with_risk(self, risk: cva.ContingentRisk, own: CreditCurve) -> Unit:
        trade, view, schedule = self._trade, self._view, Schedule(self._trade.maturity)
        on_default = (0.0, 0.0), (risk.on_trigger_default, self._contract.payout(own, 0.0))
        lines, unit = NO_LINES, Unit(Basis(Status.OK))
        for name, each, worth in zip(
            trade.market_names, (risk.reference, risk.trigger), on_default, strict=True
        ):
            credit, part = view.credit(name), as_unit(each)
            delta = part["cs01"] / standard(view, credit, schedule, 0.01)["cs01"]
            lines = lines.adding(
                Line(name, credit.curve.tenors), part.having(delta=delta).worth_on_default(*worth)
            )
            unit = unit.plus(part.only("cs01", "ir01", "rec01", "ir01_by_tenor", "rate_hedges"))
            if credit.basis.status is Status.ARBITRAGE:
                unit = Unit(Basis(Status.ARBITRAGE)).plus(unit)
        unit = unit.having(mtm=risk.value, corr01=risk.correlation01)
        return self._by_name(unit, lines).showing(standard_error_bp=1e4 * risk.standard_error)

    def _claim(self) -> Unit:
        """Until the auction, the loss at expected recovery. Until that day's close, it follows the curve."""
        trade, recovery = self._trade, self._view.recovery(self._trade.contingent_on)
        basis = default_basis(self._trigger, recovery, trade.trade_date)
        if self._trigger.settled_on:
            self._closed_out()  # which says so if the payout is unknown
            return Unit(basis)
        exposure, tenors = self._closed_out()
        unit = Unit(basis).plus(exposure.times(1 - recovery))
        if not self._view.with_risk:
            return unit
        lines = NO_LINES.adding(Line(trade.name, tenors), unit)
        at_stake = Unit(basis, {"vod_zero": recovery * exposure["mtm"]})
        unit = unit.having(rec01=unit["rec01"] - exposure["mtm"] / 100)
        return self._by_name(unit, lines.adding(Line(trade.contingent_on, ()), at_stake))

    def _closed_out(self) -> tuple[Unit, tuple[str, ...]]:
        """The positive part of the underlying's value, and the tenors of any risk that it still has."""
        trade, day = self._trade, self._trigger.defaulted_on or date.max
        if trade.closeout_pct is not None:
            return Unit(Basis(Status.OK), {"mtm": max(trade.closeout_pct / 100, 0.0)}), ()
        contract = self._contract.underlying
        try:
            bought = closed_out(self._view, day, trade.name, contract.schedule, contract.coupon)
        except NoValueError as error:
            raise NoValueError(f"{error}: give closeout_pct", error.basis.status) from None
        held = bought.times(contract.side.sign).having(accrued=0.0)
        after = (max(held["mtm"] + held[vod], 0.0) for vod in ("vod", "vod_zero"))
        return held.times(float(held["mtm"] > 0)).worth_on_default(*after), bought.basis.tenors

    def _by_name(self, unit: Unit, lines: Lines) -> Unit:
        return lines.onto(by_tenor(unit, lines), "")


def _models(market: _Market) -> tuple[ShiftedCir, ShiftedCir, float]:
    return ShiftedCir(*market[:2]), ShiftedCir(*market[2:4]), market[4]


@lru_cache(maxsize=1024)
def _price(contract: cva.ContingentCds, market: _Market) -> float:
    return contract.price(*_models(market)).value


@lru_cache(maxsize=1024)
def _risk(contract: cva.ContingentCds, market: _Market) -> cva.ContingentRisk:
    return contract.risk(*_models(market))


def _gamma(contract: cva.ContingentCds, market: _Market, unit: Unit) -> float:
    """Both curves widen together, and their cross term is most of it."""
    own, other = (curve.widened(GAMMA_STEP_BP / 1e4) for curve in (market[1], market[3]))
    wider = _price(contract, (market[0], own, market[2], other, market[4]))
    return gamma_from(wider - unit["mtm"], unit["cs01"])


CONTINGENT = Pricer.of(on_entities, _Contingent, at_default=True)
