"""Single-name CDS in many markets at once: a full refit in each, with no messages and no risk."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from pricing import DiscountCurve, PricingError
from pricing.arrays import Floats, Ints
from pricing.cds import BookRisk, CurveSet
from schemas import CreditCurve
from schemas.curves import Discounting, rates_key
from schemas.ticks import FIXING_SUFFIX
from services.curve_objects import curve_set, rate_quotes
from services.levels import Markets
from services.revaluation.cds_live import by_rates
from services.revaluation.cds_trades import CdsTrades
from services.revaluation.market import Market
from services.revaluation.product import Holding


def changes(holdings: Sequence[Holding], market: Market, markets: Markets) -> Floats:
    """A trade that has matured or defaulted does not move."""
    found = np.zeros((len(markets.levels), len(holdings)))
    place = {holding: index for index, holding in enumerate(holdings)}
    for trades in CdsTrades.by_currency(holdings, market):
        columns = np.array([place[holding] for holding in trades.holdings])
        found[:, columns[trades.holding_of[trades.running & ~trades.fitted]]] = np.nan
        for chosen, curves, curve_of in by_rates(trades.where(trades.running & trades.fitted)):
            column_of = columns[chosen.holding_of]
            with np.errstate(all="ignore"):
                for row, amounts in zip(found, _changes(chosen, curves, curve_of, markets), strict=True):
                    row += np.bincount(column_of, amounts, len(holdings))
    return found


def _changes(
    trades: CdsTrades, curves: list[CreditCurve], curve_of: Ints, markets: Markets
) -> Iterator[Floats]:
    base, first = curve_set(curves), curves[0]
    risk = BookRisk(trades.book(curve_of), base)
    value, present = risk.mtm_on(base), base.quotes.present
    places = np.full(present.shape, -1)
    places[present] = np.concatenate([markets.places(curve.key, curve.tenors) for curve in curves])
    assert first.discounting
    rates = _Rates(first.discounting, first.currency, first.date, markets)
    fixing = first.conversion and _Rates(
        first.conversion, first.currency + FIXING_SUFFIX, first.date, markets
    )
    for levels in markets.levels:
        # A quote that has no spread cannot be moved, and its curve then has no value.
        spreads = np.where(places >= 0, levels[places] / 1e4, np.where(present, np.nan, 0.0))
        try:
            moved = CurveSet(
                rates.at(levels),
                base.quotes.as_spreads(spreads),
                base.negative_hazard,
                conversion=fixing.at(levels) if fixing else None,
            )
        except PricingError:
            yield np.full(len(trades), np.nan)
        else:
            yield risk.mtm_on(moved) - value


class _Rates:
    def __init__(self, fitted: Discounting, name: str, today: date, markets: Markets) -> None:
        self._fitted, self._currency, self._today = fitted, name.removesuffix(FIXING_SUFFIX), today
        self._places = markets.places(rates_key(name), fitted.tenors)
        assert (self._places >= 0).all(), "the markets are made from the one that the curves were fitted on"

    def at(self, levels: Floats) -> DiscountCurve:
        quotes = rate_quotes(self._fitted, levels[self._places].tolist())
        return DiscountCurve.fit(self._today, self._currency, quotes)
