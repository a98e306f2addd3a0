"""Leveraged super senior notes: running, at a trigger, unwound, or out of collateral."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from pricing.correlation import Portfolio, Risk, Value
from pricing.correlation.dynamic_tranches import super_senior
from pricing.correlation.models.markov import Markov
from pricing.dates import cash_settlement_date
from schemas.dynamic_tranches import LeveragedSuperSenior
from services.results import Status
from services.revaluation.entities import Default
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.indices import defaults_note
from services.revaluation.pricers.models import figure
from services.revaluation.pricers.name_lines import NO_LINES
from services.revaluation.pricers.pools import Recoveries
from services.revaluation.pricers.top_down import TopDownTranche, as_tranche
from services.revaluation.pricers.write_downs import WriteDown
from services.revaluation.unit import Flow, NoValueError, Unit, ended
from services.revaluation.view import MarketView

_TRIGGERED = "its trigger is reached, so it is valued as unwound today: give unwound_on once it is"
_NOT_YET = "unwound_on is not taken into account until that day: it is valued as running to its maturity"
_ROUNDING = 1e-12


class _Note(TopDownTranche):
    """A trigger alone does not end it, since the parties agree the day and the price of an unwinding."""

    def __init__(self, trade: LeveragedSuperSenior, view: MarketView) -> None:
        super().__init__(as_tranche(trade), view)
        loss, spread = trade.trigger_loss_pct, trade.trigger_spread_bp
        self._note = super_senior.LeveragedSuperSenior(
            self._contract,
            trade.leverage,
            trigger_loss=loss and loss / 100,
            trigger_spread=spread and spread / 1e4,
        )
        self._booked, self._unwound_on = trade, trade.unwound_on or date.max
        self.defaulted = [
            m for m in self.defaulted if (m.default.defaulted_on or date.max) <= self._unwound_on
        ]

    def value(self) -> Unit:
        is_ahead = self.view.today < self._unwound_on < date.max and self._is_running(self._recovery)
        if is_ahead and self._booked.unwind_pct is not None:
            raise NoValueError(f"no value before {self._unwound_on}, when it is unwound at the agreed price")
        return super().value().noting(_NOT_YET * is_ahead)

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        """The default that takes the last of the collateral writes off all that is left."""
        found, collateral, notional = [], self._note.collateral, 1.0
        for member, paid, written_off in super().write_downs(recoveries):
            is_last = paid >= collateral - _ROUNDING
            found.append(WriteDown(member, min(paid, collateral), notional if is_last else written_off))
            collateral, notional = collateral - found[-1].paid, notional - found[-1].written_off
        return found

    def written_down(self, portfolio: Portfolio) -> tuple[float, float]:
        return self._note.written_down(portfolio.loss, portfolio.recovered)

    def risk(self) -> tuple[Risk, Unit]:
        (risk, unit), model, portfolio = super().risk(), self._model, self.portfolio()
        whole = model.value(self._contract, portfolio)
        unit = unit.showing(
            gap_bp=(whole.mtm - risk.value.mtm) * 1e4,
            tranche_spread_bp=whole.par_spread * 1e4,
            unwind_probability=self._note.gap(portfolio, model).probability
            if self._needs_volatility
            else 1.0,
        )
        is_waiting = self._note.is_triggered(portfolio, model) and self._needs_volatility
        return risk, unit.noting(_TRIGGERED * is_waiting)

    @property
    def _needs_volatility(self) -> bool:
        return self.view.today < self._unwound_on

    def _under(self, model: Markov, portfolio: Portfolio) -> Value:
        return (self._note.value if self._needs_volatility else self._note.unwound)(portfolio, model)


class _Unwound(_Note):
    """Only the payouts that await an auction are left."""

    def value(self) -> Unit:
        unit = ended(reason=f"unwound on {self._unwound_on}, for {100 * self._proceeds:.6g}%")
        unit = unit.plus(self._claims(self._recovery))
        if not unit.amounts:
            return unit
        unit = ended(Status.DEFAULTED, unit.basis.reason).plus(unit).noting(defaults_note(self.defaulted))
        return self._with_recoveries(unit, NO_LINES) if self.view.with_risk else unit

    def flows(self, since: date) -> Iterator[Flow]:
        for cover, share in self._covers(self._recovery):
            yield from (flow.times(share) for flow in cover.flows(since))
        last = replace(self._cover(Default()), view=self.view.at_close(self._unwound_on))
        outstanding = self._outstanding(self._recovery)
        yield from (flow.times(outstanding) for flow in last.flows(since))
        amount = figure(lambda: self._proceeds + last.accrued(self._unwound_on) * outstanding)
        yield Flow("exercise", cash_settlement_date(self._unwound_on, self.view.calendar), amount)

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        """A later auction pays from the collateral that the unwinding left. Unknown proceeds make it NaN."""
        found: list[WriteDown] = []
        for each in super().write_downs(recoveries):
            if each.paid and not self._was_settled(each):
                taken = np.maximum(figure(lambda: self._proceeds), 0.0) + sum(other.paid for other in found)
                found.append(
                    each._replace(paid=float(np.clip(self._note.collateral - taken, 0.0, each.paid)))
                )
            else:
                found.append(each)
        return found

    def _was_settled(self, write_down: WriteDown) -> bool:
        return (write_down.member.default.settled_on or date.max) <= self._unwound_on

    def _is_running(self, recoveries: Recoveries) -> bool:
        return False

    @cached_property
    def _proceeds(self) -> float:
        """Clean."""
        trade, close = self._booked, self.view.at_close(self._unwound_on)
        if trade.unwind_pct is not None:
            settled = filter(self._was_settled, super().write_downs(self._recovery))
            left = self._note.collateral - sum(each.paid for each in settled)
            if trade.unwind_pct / 100 > left + _ROUNDING:
                expected = f"at most the collateral that losses had left, {100 * left:.6g}"
                raise NoValueError(f"unwind_pct is {trade.unwind_pct:g}: expected {expected}", Status.FAILED)
            return trade.unwind_pct / 100

        def upfront() -> float:
            note = _Note(trade, close)
            return note.modelled(note.portfolio()).upfront

        try:
            return close.derived(trade, upfront)
        except NoValueError:
            raise NoValueError(
                f"no close of {self._unwound_on} to value the unwinding: give unwind_pct"
            ) from None


def _now(trade: LeveragedSuperSenior, view: MarketView) -> _Note:
    """With no agreed price, it follows the market until the close of its last day."""
    last = trade.unwound_on or date.max
    is_over = view.today > last or (view.today == last and trade.unwind_pct is not None)
    return _Unwound(trade, view) if is_over else _Note(trade, view)


LSS = Pricer.of(
    on_portfolios, _now, fixings=lambda trade, today: [trade.unwound_on] if trade.unwound_on else []
)
