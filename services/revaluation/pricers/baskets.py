"""Nth-to-default baskets, at a flat correlation."""

from datetime import date
from functools import cached_property

from pricing import PricingError, correlation
from pricing.correlation import Portfolio, Risk, Value
from schemas.trades import Basket
from services.results import Basis, Status
from services.revaluation.needs import on_portfolios
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.pools import Recoveries
from services.revaluation.pricers.skews import Skew
from services.revaluation.pricers.tranches import shifted
from services.revaluation.pricers.write_downs import WriteDown, WrittenDown
from services.revaluation.unit import Unit
from services.revaluation.view import MarketView


class _Basket(WrittenDown):
    """Defaults count in the order of their reports. One that was settled before the trade does not count."""

    def __init__(self, trade: Basket, view: MarketView) -> None:
        super().__init__(trade, view)
        self._terms = trade
        own = filter(self.is_own, self.defaulted)
        self._counted = sorted(
            own, key=lambda member: (member.default.defaulted_on or date.max, member.default.reported)
        )

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        trigger = self._counted[self._terms.nth - 1 : self._terms.nth]
        return [WriteDown(member, 1 - recoveries(member), 1.0) for member in trigger]

    def portfolio(self) -> Portfolio:
        return self.pool.own

    def modelled(self, portfolio: Portfolio) -> Value:
        return self._contract.value(portfolio, self._correlation)

    def risk(self) -> tuple[Risk, Unit]:
        risk = self._contract.risk(self.portfolio(), self._correlation)
        (corr01,) = risk.by_correlation
        skew, shares = self._skew, self._skew.flat(self._terms.maturity)
        points = tuple(skew.risk_to(quote, share * corr01, None) for quote, share in shares.items())
        unit = Unit(Basis(Status.OK, points=points), {"corr01": corr01})
        return risk, unit.showing(correlation_pct=100 * self._correlation).quoted_at(
            *(q.time for q in shares)
        )

    @property
    def _contract(self) -> correlation.Basket:
        trade = self._terms
        if trade.nth > (names := len(self.pool.survivors) + len(self._counted)):
            raise PricingError(f"nth is {trade.nth}, and {trade.name} has {names} names for this trade")
        return correlation.Basket(trade.maturity, trade.coupon_bp / 1e4, trade.nth - len(self._counted))

    @property
    def _skew(self) -> Skew:
        return Skew.of(self.view, self._terms.name)

    @cached_property
    def _correlation(self) -> float:
        return shifted(self.view, self._terms.name, self._skew.flat_level(self._terms.maturity))


BASKET = Pricer.of(on_portfolios, _Basket)
