"""Constant maturity CDS, whose coupons are set by a par spread."""

from collections.abc import Iterator
from datetime import date

from pricing import CreditCurve, PricingError, variants
from pricing.cds.curve_risk import value_on
from pricing.curves import CURRENCIES
from pricing.dates import CouponPeriod, Schedule, Tenor, step_in_date
from schemas.trades import ConstantMaturityCds
from services.days import DAY
from services.revaluation.needs import with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.cover import Cover
from services.revaluation.pricers.fixings import Fixings, decimal
from services.revaluation.pricers.models import Model, figure, modelled, vega
from services.revaluation.unit import Flow, Unit
from services.revaluation.view import MarketView

_DOUBTFUL_GAP, _FAILING_GAP = 0.01, 0.1


class _ConstantMaturity:
    def __init__(self, trade: ConstantMaturityCds, view: MarketView) -> None:
        self._trade, self._view = trade, view
        reference, cap = Tenor.parse(trade.reference_tenor), decimal(trade.cap_bp, 1e4)
        self._contract = variants.ConstantMaturityCds(
            trade.maturity, reference, trade.participation_pct / 100, cap
        )
        self._fixings = Fixings(view, trade.trade_date, decimal(trade.fixing_bp, 1e4), "fixing_bp")
        self._cover = Cover(
            view, self._contract.schedule, self._coupon, trade.trade_date, view.default(trade.name)
        )

    def value(self) -> Unit:
        trade, view, contract = self._trade, self._view, self._contract
        if unit := self._cover.ended(view.recovery(trade.name)):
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
        unit = self._cover.running(modelled(view, model, credit), credit.curve.recovery)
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

    def flows(self, since: date) -> Iterator[Flow]:
        return self._cover.flows(since)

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


CONSTANT_MATURITY = Pricer.of(with_inputs, _ConstantMaturity, fixings=_reset_dates)
