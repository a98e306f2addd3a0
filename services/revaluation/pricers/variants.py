"""Forward, digital, loan and constant maturity CDS."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from pricing import CreditCurve, PricingError, variants
from pricing.cds.curve_risk import value_on
from pricing.curves import CURRENCIES
from pricing.dates import CouponPeriod, Schedule, Tenor, step_in_date
from schemas.trades import ConstantMaturityCds, DigitalCds, ForwardCds, LoanCds
from services.days import DAY
from services.results import Status
from services.revaluation.entities import Default
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.fixings import Fixings, decimal
from services.revaluation.pricers.models import Model, figure, modelled, on_a_name, vega, with_inputs
from services.revaluation.unit import Flow, Unit, ended
from services.revaluation.view import MarketView

_DOUBTFUL_GAP, _FAILING_GAP = 0.01, 0.1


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


class _ConstantMaturity:
    def __init__(self, trade: ConstantMaturityCds, view: MarketView) -> None:
        self._trade, self._view = trade, view
        reference, cap = Tenor.parse(trade.reference_tenor), decimal(trade.cap_bp, 1e4)
        self._contract = variants.ConstantMaturityCds(
            trade.maturity, reference, trade.participation_pct / 100, cap
        )
        self._fixings = Fixings(view, trade.trade_date, decimal(trade.fixing_bp, 1e4), "fixing_bp")
        self.cover = Cover(
            view, self._contract.schedule, self._coupon, trade.trade_date, view.default(trade.name)
        )

    def value(self) -> Unit:
        trade, view, contract = self._trade, self._view, self._contract
        if unit := self.cover.ended(view.recovery(trade.name)):
            return unit.noting(self._fixings.note)
        credit, inputs = view.credit(trade.name), view.inputs(trade.name)
        periods = [
            p
            for p in contract.schedule.periods(view.today, view.calendar)
            if p.end > step_in_date(view.today)
        ]
        fixing, middle = self._fixing(periods[0]), max(periods[len(periods) // 2].start, view.today)
        reference = contract.reference_maturity(view.today)
        vol = inputs.volatility(middle, trade.cap_bp or credit.curve.par_spread(reference) * 1e4, reference)
        named, correlation = trade.model_name, inputs.parameter("spread_correlation", 1.0)
        model = Model(contract, (vol.value, fixing, named, correlation))
        unit = self.cover.running(modelled(view, model, credit), credit.curve.recovery)
        doubt = _doubt(model, credit.curve, unit["mtm"]) if trade.model_name == "okane" else ""
        if not view.with_risk:
            return unit
        return (
            unit.having(vega=vega(model, credit))
            .showing(vol_pct=vol.value * 100, **({} if fixing is None else {"fixing_bp": fixing * 1e4}))
            .showing(
                rpv01=figure(lambda: contract.annuity(credit.curve)),
                fair_participation_pct=figure(
                    lambda: contract.breakeven(
                        credit.curve, vol.value, fixing, model=named, correlation=correlation
                    ),
                    100,
                ),
            )
            .noting(vol.note, self._fixings.note, doubt)
            .quoted_at(*vol.times)
        )

    def _fixing(self, period: CouponPeriod) -> float | None:
        day = self._contract.fixing_date(period.start)
        maturity = self._contract.reference_maturity(day)
        return self._fixings.on(day, lambda close: close.credit(self._trade.name).curve.par_spread(maturity))

    def _coupon(self, period: CouponPeriod) -> float:
        fixing = self._fixing(period)
        assert fixing is not None, "a period accrues only from the day after its fixing"
        return self._contract.coupon(fixing)


def _doubt(model: Model, credit: CreditCurve, mtm: float) -> str:
    """O'Kane's convexity is a first-order term, which outgrows Brigo's at a high variance."""
    vol, fixing, _, correlation = model.inputs
    gap = abs(value_on(Model(model.contract, (vol, fixing, "brigo", correlation)), credit) - mtm)
    said = f"the volatility is too high for okane: brigo differs by {gap:.1%} of the notional"
    if gap > _FAILING_GAP:
        raise PricingError(said)
    return said if gap > _DOUBTFUL_GAP else ""


def _reset_dates(trade: ConstantMaturityCds, today: date) -> list[date]:
    periods = Schedule(trade.maturity).periods(today - DAY, CURRENCIES[trade.currency].cds_calendar(today))
    return [variants.ConstantMaturityCds.fixing_date(period.start) for period in periods[:2]]


FORWARD = Pricer(on_a_name, _value_forward, _forward_flows)
DIGITAL = Pricer(
    on_a_name, _value_digital, lambda trade, view, since: _digital_cover(trade, view).flows(since)
)
LOAN = Pricer(with_inputs, _value_loan, lambda trade, view, since: _loan_cover(trade, view).flows(since))
CONSTANT_MATURITY = Pricer(
    with_inputs,
    lambda trade, view: _ConstantMaturity(trade, view).value(),
    lambda trade, view, since: _ConstantMaturity(trade, view).cover.flows(since),
    _reset_dates,
)
