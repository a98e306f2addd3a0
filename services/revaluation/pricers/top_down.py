"""Tranches on the Markov chain. It has no names, so their risk is to the index and to an average name."""

from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from pricing.correlation import Portfolio, Risk, Value
from pricing.correlation.dynamic_tranches import IndexMoves
from pricing.correlation.models.markov import Markov
from pricing.correlation.name_risk import NameRisk
from schemas.dynamic_tranches import ForwardTranche, LeveragedSuperSenior, TrancheOption
from schemas.trades import Trade, Tranche
from services.results import Basis, Line, Status
from services.revaluation.inputs import VOL_SHIFT
from services.revaluation.pricers.model_fits import FittedModel, fitted_model, moved_by
from services.revaluation.pricers.models import GAMMA_STEP_BP, figure, gamma_from, standard
from services.revaluation.pricers.name_lines import Lines
from services.revaluation.pricers.pools import Pool
from services.revaluation.pricers.tranches import ContractTranche
from services.revaluation.unit import Unit

VOLATILITY = "markov:volatility"
_VOL_STEP, _VOL_POINT = 1e-4, 0.01
NO_NAMES = "no risk by name: markov is top-down, so hedges are in the index and vod is of an average name"


class TopDownTranche(ContractTranche):
    """The fitted shape is held, and the chain's clock follows the pool's expected loss."""

    def modelled(self, portfolio: Portfolio) -> Value:
        return self._under(self._model, portfolio)

    def risk(self) -> tuple[Risk, Unit]:
        """With the index as its only name."""
        portfolio, value = self.portfolio(), self.modelled(self.portfolio())
        risk = self._moves.risk(lambda moved: value.mtm if moved is portfolio else self.modelled(moved).mtm)
        cash = [self._cash_on_default(value, after) for after in self._moves.after_default]
        vod, vod_zero = (risk.on_default + cash)[:, None]
        by_index = NameRisk(risk.cs01_by_tenor[None], risk.hedges[None], risk.ir01_by_tenor, risk.rate_hedges)
        unit = self._fitted.onto(Unit(Basis(Status.OK, NO_NAMES)))
        if self._needs_volatility:
            unit = self._with_vega(unit)
        if self._trade.fitted_to != self._trade.name:
            unit = unit.noting(*self._fitted.model.doubts(portfolio, self._trade.maturity))
        return Risk(value, by_index, vod, vod_zero, ()), unit.quoted_at(*self._index_times)

    def written_down(self, portfolio: Portfolio) -> tuple[float, float]:
        """What it has paid, and all that is written off, once the pool is as given."""
        return self._contract.written_down(portfolio.loss, portfolio.recovered)

    @property
    def _needs_volatility(self) -> bool:
        return False

    def _under(self, model: Markov, portfolio: Portfolio) -> Value:
        return model.value(self._contract, portfolio)

    def _with_vega(self, unit: Unit) -> Unit:
        low, high = (moved_by(self._model, "volatility", step) for step in (-_VOL_STEP, _VOL_STEP))
        down, up = (self._under(model, self.portfolio()).mtm for model in (low, high))
        vega = (up - down) / (high.parameters["volatility"] - low.parameters["volatility"]) * _VOL_POINT
        return unit.having(vega=vega).showing(vol_pct=100 * self._model.parameters["volatility"])

    def _cash_on_default(self, value: Value, after: Portfolio) -> float:
        paid, written_off = np.subtract(self.written_down(after), self.written_down(self.portfolio()))
        return float(paid - value.coupon * value.accrued_years * written_off)

    def _gamma(self, risk: Risk) -> float:
        moves = self._moves
        wider = figure(lambda: self.modelled(moves.widened(GAMMA_STEP_BP / 1e4)).mtm)
        return gamma_from(wider - risk.value.mtm, risk.cs01)

    def _lines(self, risk: Risk) -> Lines:
        """Its delta is the notional of standard protection on the index's curve that has the same CS01."""
        if self._moves.index:
            cs01 = standard(self.view, self.view.credit(self.pool.name), self._schedule, 0.01)["cs01"]
        else:
            cs01s = np.nan_to_num(self.pool.unit_cs01s(self._schedule))
            cs01 = float(np.average(cs01s, weights=self.portfolio().weights))
        amounts = np.array([[risk.cs01 / cs01, risk.cs01, *risk.vod, *risk.vod_zero]])
        buckets = np.stack([risk.by_name.cs01_by_tenor, risk.by_name.hedges], axis=1)
        return Lines(
            (Line(self.pool.name, self._moves.tenors),), amounts, buckets, np.zeros(0, np.int64), 0.0
        )

    @cached_property
    def _fitted(self) -> FittedModel:
        return fitted_model(self._trade, self.view)

    @cached_property
    def _model(self) -> Markov:
        """After any move that a scenario has made."""
        inputs = self.view.inputs(self._trade.name)
        if self._needs_volatility:
            inputs.parameter(VOLATILITY)  # which says so if there is none
        model = self._fitted.model
        assert isinstance(model, Markov)
        return (
            moved_by(model, "volatility", inputs.parameter(VOL_SHIFT, 0.0))
            if self._needs_volatility
            else model
        )

    @property
    def _moves(self) -> IndexMoves:
        portfolio = self.portfolio()
        return self.view.derived((IndexMoves, portfolio), lambda: _index_moves(self.pool, portfolio))

    @property
    def _index_times(self) -> list[datetime]:
        return [quote.time for quote in self.view.credit(self.pool.name).quotes] if self._moves.index else []


def as_tranche(trade: ForwardTranche | TrancheOption | LeveragedSuperSenior, **changes: Any) -> Tranche:
    """The terms of the tranche that a trade is on."""
    shared = {name: getattr(trade, name) for name in (*Trade.__struct_fields__, "attach_pct", "detach_pct")}
    shared["model"] = trade.model_name
    return Tranche(**shared | changes)


def _index_moves(pool: Pool, portfolio: Portfolio) -> IndexMoves:
    if not pool.view.is_quoted(pool.name):
        return IndexMoves(portfolio, labels=[line.tenors for line in pool.lines])
    index = pool.view.credit(pool.name)
    return IndexMoves(portfolio, index.curve, pool.as_quoted(max(quote.time for quote in index.quotes)))
