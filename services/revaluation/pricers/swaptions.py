"""Single-name swaptions: before expiry, knocked out, lapsed, or exercised into a CDS."""

import math
from collections.abc import Iterator
from datetime import date
from functools import partial

from pricing import options
from pricing.dates import Schedule, cash_settlement_date
from pricing.intensity import ShiftedCir
from schemas.trades import Swaption
from services.results import Status
from services.revaluation.inputs import VOL_SHIFT
from services.revaluation.intensities import process_of
from services.revaluation.needs import with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers import exercise
from services.revaluation.pricers.cover import Cover, default_basis
from services.revaluation.pricers.models import Model, Payment, figure, modelled, standard, vega
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import Fitted, MarketView


def _value(trade: Swaption, view: MarketView) -> Unit:
    if _ends_in_default(trade, view):
        return _after_default(trade, view)
    if exercise.is_open(trade, view):
        return _unexpired(trade, view)
    if not exercise.is_delivered(trade, view, partial(_gain, trade)):
        return exercise.undelivered(trade)
    cover = _underlying(trade, view)
    unit = cover.ended(view.recovery(trade.name))
    return exercise.exercised(
        trade, unit or standard(view, view.credit(trade.name), cover.schedule, trade.strike_bp / 1e4)
    )


def _flows(trade: Swaption, view: MarketView, since: date) -> Iterator[Flow]:
    def delivered() -> tuple[Flow, ...]:
        cover, settles = _underlying(trade, view), cash_settlement_date(trade.expiry, view.calendar)
        return Flow("exercise", settles, -cover.accrued(trade.expiry)), *cover.flows(since)

    default = view.default(trade.name)
    if not _ends_in_default(trade, view):
        yield from exercise.flows(trade, view, partial(_gain, trade), delivered)
    elif _has_front_end(trade) and default.settled_on and default.counts_for(trade.trade_date):
        loss = 1 - (default.final_price or 0.0) / 100
        yield Flow("protection", max(default.settled_on, trade.expiry), loss)


def _unexpired(trade: Swaption, view: MarketView) -> Unit:
    credit, contract = view.credit(trade.name), _contract(trade)
    is_black = trade.model_name == "black" or view.today >= trade.expiry
    unit = (_under_black if is_black else _under_intensity)(trade, view, credit)
    if not view.with_risk:
        return unit
    underlying = standard(view, credit, contract.schedule, contract.strike)
    front_end = _has_front_end(trade) * view.rates.discount(trade.expiry)
    return (
        unit.worth_on_default(front_end * (1 - credit.curve.recovery), front_end)
        .having(delta=unit["cs01"] / underlying["cs01"])
        .showing(
            par_spread_bp=figure(lambda: contract.forward(credit.curve).spread, 1e4),
            rpv01=figure(lambda: contract.forward(credit.curve).annuity),
        )
    )


def _under_black(trade: Swaption, view: MarketView, credit: Fitted) -> Unit:
    vol = view.inputs(trade.name).volatility(
        trade.expiry, trade.strike_bp, trade.maturity, needed=view.today < trade.expiry
    )
    model = Model(_contract(trade), (vol.value,))
    unit = modelled(view, model, credit)
    if not view.with_risk:
        return unit
    unit = unit.having(vega=vega(model, credit)).showing(vol_pct=vol.value * 100)
    return unit.noting(vol.note).quoted_at(*vol.times)


def _under_intensity(trade: Swaption, view: MarketView, credit: Fitted) -> Unit:
    """Its vega, and a scenario's move of volatility, are Black's at the volatility that its price implies."""
    process, black = process_of(view, trade.name, jumps=trade.model_name == "jcir"), _contract(trade)
    unit = modelled(view, Model(options.IntensitySwaption.of(black), (process,)), credit)
    shift = view.inputs(trade.name).parameter(VOL_SHIFT, 0.0)
    if not (view.with_risk or shift):
        return unit
    vol = figure(lambda: black.implied_vol(unit["mtm"], credit.curve))
    if math.isnan(vol):
        return unit.having(vega=math.nan).noting("no vega: its price implies no volatility")
    if shift:
        moved = black.price(credit.curve, max(vol + shift, 0.0)) - black.price(credit.curve, vol)
        unit = unit.having(mtm=unit["mtm"] + moved)
    unit = unit.having(vega=vega(Model(black, (vol,)), credit)).showing(vol_pct=100 * vol)
    return unit.noting(*ShiftedCir(process, credit.curve).doubts(view.rates.years_to(trade.maturity)))


def _after_default(trade: Swaption, view: MarketView) -> Unit:
    """Front-end protection is paid at the expiry, or at the auction if that is later."""
    default, recovery = view.default(trade.name), view.recovery(trade.name)
    if not _has_front_end(trade):
        return ended(Status.DEFAULTED, f"knocked out by a default on {default.defaulted_on}")
    unit = Unit(default_basis(default, recovery, trade.trade_date))
    if default.settled_on:
        return unit
    payment = modelled(view, Model(Payment(trade.expiry)))
    at_risk = {"rec01": -payment["mtm"] / 100, "vod_zero": recovery * payment["mtm"], "delta": 1.0}
    return unit.plus(payment.times(1 - recovery)).having(**at_risk)


def _contract(trade: Swaption) -> options.Swaption:
    option, strike = options.OptionType(trade.option), trade.strike_bp / 1e4
    return options.Swaption(option, trade.expiry, trade.maturity, strike, knockout=trade.knockout == "yes")


def _underlying(trade: Swaption, view: MarketView) -> Cover:
    return Cover(
        view, Schedule(trade.maturity), trade.strike_bp / 1e4, trade.expiry, view.default(trade.name)
    )


def _gain(trade: Swaption, close: MarketView) -> float:
    return _contract(trade).exercise_value(close.credit(trade.name).curve)


def _ends_in_default(trade: Swaption, view: MarketView) -> bool:
    return (view.default(trade.name).defaulted_on or date.max) <= trade.expiry


def _has_front_end(trade: Swaption) -> bool:
    return trade.option == "payer" and trade.knockout == "no"


SWAPTION = Pricer(with_inputs, _value, _flows, exercise.expiry_dates)
