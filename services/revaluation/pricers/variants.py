"""Forward, digital and loan CDS."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from pricing import variants
from pricing.dates import Schedule
from schemas.trades import DigitalCds, ForwardCds, LoanCds
from services.results import Status
from services.revaluation.entities import Default
from services.revaluation.needs import on_a_name, with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.models import Model, figure, modelled
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import MarketView


def _running(name: str, cover: Cover, contract: Any, *inputs: float) -> Unit:
    view, credit = cover.view, cover.view.credit(name)
    unit = cover.running(modelled(view, Model(contract, inputs), credit), credit.curve.recovery)
    if not view.with_risk:
        return unit
    return unit.showing(
        par_spread_bp=figure(lambda: contract.breakeven(credit.curve, *inputs), 1e4),
        rpv01=figure(lambda: contract.annuity(credit.curve, *inputs)),
    )


def _forward_cover(trade: ForwardCds, view: MarketView) -> Cover | None:
    """None where a default before the start has ended the trade."""
    default, schedule = view.default(trade.name), Schedule(trade.maturity, trade.start)
    is_early = (default.defaulted_on or date.max) < trade.start
    return None if is_early else Cover(view, schedule, trade.coupon_bp / 1e4, trade.trade_date, default)


def _value_forward(trade: ForwardCds, view: MarketView) -> Unit:
    if not (cover := _forward_cover(trade, view)):
        return ended(Status.DEFAULTED, f"knocked out by a default on {view.default(trade.name).defaulted_on}")
    contract = variants.ForwardCds(trade.start, trade.maturity, trade.coupon_bp / 1e4)
    unit = cover.ended(view.recovery(trade.name)) or _running(trade.name, cover, contract)
    return unit.worth_on_default(0.0, 0.0) if view.today < trade.start else unit


def _forward_flows(trade: ForwardCds, view: MarketView, since: date) -> Iterator[Flow]:
    if cover := _forward_cover(trade, view):
        yield from cover.flows(since)


def _digital_cover(trade: DigitalCds, view: MarketView) -> Cover:
    terms = Schedule(trade.maturity), trade.coupon_bp / 1e4, trade.trade_date
    return Cover(view, *terms, view.default(trade.name), trade.payout_pct / 100)


def _value_digital(trade: DigitalCds, view: MarketView) -> Unit:
    cover = _digital_cover(trade, view)
    contract = variants.DigitalCds(trade.maturity, trade.coupon_bp / 1e4, trade.payout_pct / 100)
    return cover.ended(view.recovery(trade.name)) or _running(trade.name, cover, contract)


def _cancellation(trade: LoanCds, view: MarketView) -> date | None:
    """Once it has come, unless a default came first."""
    day = trade.cancelled_on
    return (
        day
        if day and day <= view.today and day < (view.default(trade.name).defaulted_on or date.max)
        else None
    )


def _loan_cover(trade: LoanCds, view: MarketView) -> Cover:
    """A cancellation is a default that loses nothing, and is settled at once."""
    day = _cancellation(trade, view)
    default = (
        Default(defaulted_on=day, settled_on=day, final_price=100.0) if day else view.default(trade.name)
    )
    return Cover(view, Schedule(trade.maturity), trade.coupon_bp / 1e4, trade.trade_date, default)


def _value_loan(trade: LoanCds, view: MarketView) -> Unit:
    if day := _cancellation(trade, view):
        return ended(reason=f"cancelled on {day}")
    cover = _loan_cover(trade, view)
    if unit := cover.ended(view.recovery(trade.name)):
        return unit
    rate = view.inputs(trade.name).parameter("cancellation_rate")
    unit = _running(trade.name, cover, variants.LoanCds(trade.maturity, trade.coupon_bp / 1e4), rate)
    note = (
        f"valued as uncertain until {trade.cancelled_on}, when it is cancelled" if trade.cancelled_on else ""
    )
    return unit.showing(cancellation_rate=rate).noting(note)


FORWARD = Pricer(on_a_name, _value_forward, _forward_flows)
DIGITAL = Pricer(
    on_a_name, _value_digital, lambda trade, view, since: _digital_cover(trade, view).flows(since)
)
LOAN = Pricer(with_inputs, _value_loan, lambda trade, view, since: _loan_cover(trade, view).flows(since))
