"""A tranche of tranches, on a factor model that is fitted to a portfolio's tranche quotes."""

import math
from functools import cached_property

import numpy as np

from pricing.arrays import Floats
from pricing.correlation import Portfolio, Risk, Value, squared
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.model import LossModel
from schemas.cdo_squared import CdoSquared
from services.results import Basis, Status
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.composition import Member, a_few
from services.revaluation.pricers.model_fits import FittedModel, fitted_model
from services.revaluation.pricers.models import figure, gamma_from
from services.revaluation.pricers.pools import JointPool, Recoveries
from services.revaluation.pricers.write_downs import WriteDown, WrittenDown, by_auction
from services.revaluation.unit import Unit
from services.revaluation.view import MarketView

_SIMULATED_STEP_BP = 6.0


class _CdoSquared(WrittenDown):
    pool: JointPool

    def __init__(self, trade: CdoSquared, view: MarketView) -> None:
        self._terms, self._portfolios = trade, tuple(part.portfolio for part in trade.parts)
        super().__init__(trade, view, JointPool.joining(view, self._portfolios))
        parts = [squared.SubTranche(p.attach_pct / 100, p.detach_pct / 100, p.weight) for p in trade.parts]
        strikes = trade.attach_pct / 100, trade.detach_pct / 100
        self._contract = squared.CdoSquared(trade.maturity, trade.coupon_bp / 1e4, *strikes, parts)

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        def ends(member: Member) -> Floats:
            """A name hits every pool that holds it."""
            return np.outer([1 - recoveries(member), recoveries(member)], self.pool.shares[member.name])

        return by_auction(self.defaulted, ends, self._contract.written_down)

    def portfolio(self) -> Portfolio:
        return self.pool.own

    def modelled(self, portfolio: Portfolio) -> Value:
        return self._contract.value(*_as_taken(portfolio, self._fitted.model))

    def risk(self) -> tuple[Risk, Unit]:
        pools, model = _as_taken(self.portfolio(), self._fitted.model)
        risk = self._contract.risk(pools, model)
        (corr01,) = risk.by_correlation or (math.nan,)
        equivalent = self._contract.equivalent_tranche()
        unit = Unit(Basis(Status.OK), {"corr01": corr01}).showing(
            standard_error_pct=100 * risk.value.standard_error,
            equivalent_attach_pct=100 * equivalent.attach,
            equivalent_detach_pct=100 * equivalent.detach,
        )
        known = self._fitted.calibration.notes
        doubts = [doubt for doubt in model.doubts(pools, self._terms.maturity) if doubt not in known]
        return risk, self._fitted.onto(unit.noting(self._unadjusted(), *doubts))

    def _gamma(self, risk: Risk) -> float:
        """A simulation's noise would swamp the curvature over the usual step."""
        if not risk.value.standard_error:
            return super()._gamma(risk)
        wider = figure(lambda: self.modelled(self.pool.widened(self.portfolio(), _SIMULATED_STEP_BP)).mtm)
        return gamma_from(wider - risk.value.mtm, risk.cs01, _SIMULATED_STEP_BP)

    @cached_property
    def _fitted(self) -> FittedModel:
        return fitted_model(self._terms, self.view)

    def _unadjusted(self) -> str:
        quoted = list(filter(self.view.is_quoted, dict.fromkeys(self._portfolios)))
        return f"the names are not adjusted to the index quotes of {a_few(quoted)}" * bool(quoted)


def _as_taken(portfolio: Portfolio, model: LossModel) -> tuple[squared.Pools, FactorModel]:
    assert isinstance(portfolio, squared.Pools) and isinstance(model, FactorModel)
    return portfolio, model


CDO_SQUARED = Pricer.of(on_portfolios, _CdoSquared)
