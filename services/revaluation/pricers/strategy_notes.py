"""CPPI and CPDO: waiting for their start, running, secured by riskless bonds, or redeemed."""

from dataclasses import dataclass
from datetime import date

from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.strategies import Position, Stage
from services.revaluation.needs import on_an_index_with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.models import Model, modelled
from services.revaluation.pricers.note_history import History, Terms, closes_needed
from services.revaluation.pricers.running_notes import RunningNote
from services.revaluation.unit import Flow, NoValueError, Unit, ended
from services.revaluation.view import MarketView


@dataclass(frozen=True)
class _Promised:
    position: Position

    def values(self, batch: CurveBatch) -> Floats:
        return self.position.promised(batch)


def _value(trade: Terms, view: MarketView) -> Unit:
    try:
        standing = History(trade, view).standing()
    except NoValueError:
        if view.today < trade.maturity:
            raise
        return ended(reason="the run lacks the closes that set its redemption")
    position = standing.position
    if position.stage is Stage.REDEEMED:
        unit = ended().showing(redemption_pct=100 * position.principal)
    elif position.stage is Stage.SECURED:
        unit = modelled(view, Model(_Promised(position))).having(accrued=position.accrued)
        figures = {"nav_pct": 100 * unit["mtm"], "redemption_pct": 100 * position.principal}
        unit = unit.showing(**figures, exposure_pct=0.0, leverage=0.0)
    else:
        unit = RunningNote(trade, view, standing).unit().having(accrued=position.accrued)
        unit = unit.noting(_beyond_the_quotes(trade, view, position) if unit["cs01"] else "")
    if position.ending:
        unit = unit.noting(f"{position.ending} on {position.ended_on}").showing(gap_pct=100 * position.gap)
    return unit.noting(standing.doubt)


def _beyond_the_quotes(trade: Terms, view: MarketView, position: Position) -> str:
    contract = position.note.timetable.contract(view.today)
    is_beyond = contract > max(view.credit(trade.name).curve.maturities.values())
    return f"its index contract ends on {contract}, beyond the last quote" * is_beyond


def _flows(trade: Terms, view: MarketView, since: date) -> list[Flow]:
    if trade.maturity < since:
        return []
    return [flow for flow in History(trade, view).flows() if flow.day > (trade.trade_date or date.min)]


CPPI = CPDO = Pricer(on_an_index_with_inputs, _value, _flows, closes_needed)
