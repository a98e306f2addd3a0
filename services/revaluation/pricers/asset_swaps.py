"""Asset swaps: a bond, and a swap of its coupons for a floating rate."""

from collections.abc import Iterator
from datetime import date

from pricing import bonds
from pricing.bonds.asset_swaps import FloatingPeriod
from schemas.trades import AssetSwap
from services.revaluation.needs import with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers.bonds import Held, bond_of
from services.revaluation.pricers.fixings import Fixings, decimal
from services.revaluation.pricers.models import Model, figure, modelled
from services.revaluation.unit import Flow, Unit
from services.revaluation.view import MarketView


class _Swapped:
    """The swap runs on after a default of the bond."""

    def __init__(self, trade: AssetSwap, view: MarketView) -> None:
        self._trade, self._view, self._legs = trade, view, _legs(trade)
        self._fixings = Fixings(view, trade.trade_date, decimal(trade.fixing_pct, 100), "fixing_pct")

    def value(self) -> Unit:
        view, legs = self._view, self._legs
        unit = Held(self._trade, view).value()
        if not (running := next((period for period in legs.periods if period.end > view.today), None)):
            return unit
        fixing = self._fixing(running)
        swap = modelled(view, Model(legs, (fixing,))).having(accrued=legs.accrued(view.today, fixing))
        return unit.plus(swap).noting(self._fixings.note)

    def flows(self, since: date) -> Iterator[Flow]:
        def is_paid(day: date) -> bool:
            return since <= day <= self._view.today and day > (self._trade.trade_date or date.min)

        yield from Held(self._trade, self._view).flows(since)
        yield from (Flow("coupon", day, -amount) for day, amount in self._legs.coupons if is_paid(day))
        for period in self._legs.periods:
            if is_paid(period.end):
                yield Flow("coupon", period.end, figure(lambda: self._payment(period)))  # noqa: B023

    def _fixing(self, period: FloatingPeriod) -> float | None:
        return self._fixings.on(period.start, lambda close: self._legs.forward(close.rates, period))

    def _payment(self, period: FloatingPeriod) -> float:
        return self._legs.payment(period, self._fixing(period) or 0.0)


def _legs(trade: AssetSwap) -> bonds.AssetSwapLegs:
    bond = bond_of(trade)
    assert isinstance(bond, bonds.FixedBond)
    return bonds.AssetSwapLegs(bond, trade.start, trade.spread_bp / 1e4, (trade.market_price or 100) / 100)


ASSET_SWAP = Pricer.of(
    with_inputs,
    _Swapped,
    fixings=lambda trade, today: [period.start for period in _legs(trade).periods if period.end >= today][:2],
)
