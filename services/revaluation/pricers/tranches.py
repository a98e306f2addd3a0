"""Index and bespoke tranches, on base correlation."""

from functools import cached_property

import numpy as np

from pricing import PricingError, correlation
from pricing.arrays import Floats
from pricing.correlation import Portfolio, Risk, Value
from pricing.correlation.losses.factor import MAX_CORRELATION
from pricing.correlation.skew import mapped
from pricing.correlation.skew.surface import Reading, by_point
from schemas.trades import Tranche
from services.results import Basis, Status
from services.revaluation.inputs import CORRELATION_SHIFT
from services.revaluation.pricers.composition import Member
from services.revaluation.pricers.pools import Pool, Recoveries
from services.revaluation.pricers.skews import Skew
from services.revaluation.pricers.write_downs import WriteDown, WrittenDown, by_auction
from services.revaluation.unit import NoValueError, Unit
from services.revaluation.view import MarketView


class ContractTranche(WrittenDown):
    """What defaults do to a tranche, under any model."""

    def __init__(self, trade: Tranche, view: MarketView) -> None:
        super().__init__(trade, view)
        self._terms, strikes = trade, (trade.attach_pct / 100, trade.detach_pct / 100)
        self._contract = correlation.Tranche(trade.maturity, trade.coupon_bp / 1e4, *strikes)

    def write_downs(self, recoveries: Recoveries) -> list[WriteDown]:
        def ends(member: Member) -> Floats:
            return np.array([member.share * (1 - recoveries(member)), member.share * recoveries(member)])

        return by_auction(self.defaulted, ends, self._contract.written_down)

    def portfolio(self) -> Portfolio:
        return self.pool.adjusted


class OnBaseCorrelation(ContractTranche):
    def modelled(self, portfolio: Portfolio) -> Value:
        return self._contract.value(portfolio, self._pair)

    def risk(self) -> tuple[Risk, Unit]:
        risk, skew, reading = self._contract.risk(self.portfolio(), self._pair), self._skew, self._reading
        points = skew.point_risks(by_point(reading.weights, risk.by_correlation))
        breach = self._breach()
        unit = Unit(Basis(Status.ARBITRAGE if breach else Status.OK, breach, points=points))
        unit = unit.having(corr01=sum(point.corr01 for point in points))
        unit = unit.showing(
            attach_correlation_pct=100 * self._pair[0], detach_correlation_pct=100 * self._pair[1]
        )
        if self._terms.mapped_to:
            unit = unit.showing(
                index_attach_pct=100 * reading.strikes[0], index_detach_pct=100 * reading.strikes[1]
            )
        unit = unit.noting(*(caveat.reason for caveat in reading.caveats), skew.beyond(reading), skew.note)
        return risk, unit.quoted_at(*(quote.time for quote in skew.quotes))

    @cached_property
    def _skew(self) -> Skew:
        return Skew.of(self.view, self._terms.mapped_to or self._terms.name)

    @cached_property
    def _reading(self) -> Reading:
        """A bespoke tranche is mapped in the market that the correlations are of."""
        trade, skew = self._terms, self._skew
        surface = skew.interpolated(trade.interpolation)
        index, own = (Pool.of(skew.view, name) for name in (skew.name, trade.name))
        if not trade.mapped_to or trade.mapping == "none":
            return mapped(own.adjusted, surface, own.adjusted, self._contract, mapping="none")
        return mapped(index.adjusted, surface, own.adjusted, self._contract, mapping=trade.mapping)

    @cached_property
    def _pair(self) -> tuple[float, float]:
        low, high = (shifted(self.view, self._skew.name, each) for each in self._reading.pair)
        return low, high

    def _breach(self) -> str:
        """An arbitrage between the quoted strikes, or one in tranchelets that this is no wider than."""
        attach, detach = self._reading.strikes
        try:
            findings = self._skew.findings(self._terms.maturity)
        except (NoValueError, PricingError):  # an index that only lends its correlations may lack curves
            return ""
        for finding in findings:
            if finding.at_points and finding.attach < detach and attach < finding.detach:
                return finding.reason
            if (
                finding.attach <= attach
                and detach <= finding.detach
                and not self._skew.has_points(attach, detach)
            ):
                return finding.reason
        return ""


def shifted(view: MarketView, name: str, level: float) -> float:
    """A correlation, after any move that a scenario has made."""
    return min(max(level + view.inputs(name).parameter(CORRELATION_SHIFT, 0.0), 0.0), MAX_CORRELATION)
