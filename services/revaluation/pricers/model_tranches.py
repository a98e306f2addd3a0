"""Tranches under whichever model they name."""

from functools import cached_property

from pricing.correlation import Portfolio, Risk, Value
from pricing.correlation.models.factor_model import FactorModel
from schemas.trades import FACTOR_MODELS, Tranche
from services.results import Basis, Status
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.model_fits import FittedModel, fitted_model
from services.revaluation.pricers.top_down import TopDownTranche
from services.revaluation.pricers.tranches import ContractTranche, OnBaseCorrelation
from services.revaluation.unit import Unit
from services.revaluation.view import MarketView


class OnFactorModel(ContractTranche):
    """A bespoke tranche takes the index's parameters as they are, on its own names."""

    def modelled(self, portfolio: Portfolio) -> Value:
        return self._fitted.model.value(self._contract, portfolio)

    def risk(self) -> tuple[Risk, Unit]:
        fitted, portfolio = self._fitted, self.portfolio()
        assert isinstance(fitted.model, FactorModel)
        corr01 = fitted.corr01(lambda model: model.value(self._contract, portfolio).mtm)
        unit = fitted.onto(Unit(Basis(Status.OK), {"corr01": corr01}))
        if self._terms.mapped_to:
            unit = unit.noting(*fitted.model.doubts(portfolio, self._terms.maturity))
        return fitted.model.risk(self._contract, portfolio), unit

    @cached_property
    def _fitted(self) -> FittedModel:
        return fitted_model(self._terms, self.view)


def _modelled(trade: Tranche, view: MarketView) -> ContractTranche:
    if trade.model_name in FACTOR_MODELS:
        return OnFactorModel(trade, view)
    if trade.fitted_to:
        return TopDownTranche(trade, view)
    return OnBaseCorrelation(trade, view)


TRANCHE = Pricer.of(on_portfolios, _modelled)
