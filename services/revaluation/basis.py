"""An index's quotes beside what its constituents make of the same contracts."""

import math
from contextlib import suppress

from msgspec.structs import replace

from pricing import ParSpread, PricingError
from pricing.index import AdjustmentMethod, adjust_to_index, intrinsic
from schemas.curves import credit_key, default_key
from schemas.summaries import BasisPoint, IndexBasis
from services.revaluation.market import Market, members_key
from services.revaluation.pricers.composition import Composition, Curves
from services.revaluation.unit import NoValueError
from services.revaluation.view import Fitted, MarketView


def needs(market: Market, name: str, currency: str) -> tuple[str, ...]:
    return credit_key(name, currency), members_key(name, currency), default_key(name)


def summary(market: Market, name: str, currency: str) -> IndexBasis:
    """With no points where the index has no portfolio, or no fit."""
    view, time = MarketView.of(market, currency), market.time_of(needs(market, name, currency))
    basis = IndexBasis(date=market.today, time=time, name=name, currency=currency)
    try:
        index, composition = view.credit(name), Composition.of(view, name)
    except (NoValueError, PricingError):
        return basis
    if not composition.is_known:
        return basis
    reports = [member.default.reported for member in composition.defaulted]
    spread, hazard = (_multipliers(index, composition.curves, method) for method in AdjustmentMethod)
    gaps = {
        f"{len(composition.lacking)} names have no curve, and are left out": composition.lacking,
        "a quote predates a default": any(quote.time <= time for quote in index.quotes for time in reports),
        "no multipliers reprice the index": composition.curves and not (spread and hazard),
    }
    return replace(
        basis,
        reason="; ".join(gap for gap, applies in gaps.items() if applies),
        names=len(composition.surviving),
        names_defaulted=len(composition.defaulted),
        names_lacking=len(composition.lacking),
        factor=composition.factor,
        points=tuple(
            replace(
                _point(index, place, composition.curves),
                spread_multiplier=spread.get(tenor),
                hazard_multiplier=hazard.get(tenor),
            )
            for place, tenor in enumerate(index.curve.tenors)
        ),
    )


def intrinsic_spreads(market: Market, name: str, currency: str) -> dict[str, float]:
    """By tenor, in basis points. Only the names that have curves add to them, each by its weight."""
    view = MarketView.of(market, currency)
    try:
        index, curves = view.credit(name), (composition := Composition.of(view, name)).curves
    except (NoValueError, PricingError):
        return {}
    points = (_point(index, place, curves) for place in range(len(index.quotes)))
    share = float(curves.weights.sum()) / composition.factor if curves else 0.0
    return {
        point.tenor: share * point.intrinsic_spread_bp
        for point in points
        if point.intrinsic_spread_bp is not None
    }


def _multipliers(index: Fitted, curves: Curves | None, method: AdjustmentMethod) -> dict[str, float]:
    try:
        return (
            adjust_to_index(curves.fitted, curves.weights, index.curve, method=method).multipliers
            if curves
            else {}
        )
    except PricingError:
        return {}


def _point(index: Fitted, place: int, curves: Curves | None) -> BasisPoint:
    """The intrinsic spread is of the quote's own kind: par, or else quoted."""
    tenor, schedule, quote = index.curve.pillars[place]
    standard = index.curve.curve_set.standard[0, place]
    coupon, upfront, spread = (float(standard[name]) for name in ("coupon", "upfront", "spread"))
    spread_bp = round(spread * 1e4, 10) if math.isfinite(spread) else None
    point = BasisPoint(tenor, schedule.maturity, round(coupon * 1e4, 10), spread_bp, upfront * 100)
    if curves:
        with suppress(PricingError):
            found = intrinsic(curves.fitted, curves.weights, schedule, coupon)
            point = replace(
                point, intrinsic_upfront_pct=found.upfront * 100, average_spread_bp=found.average_spread * 1e4
            )
            spread = (
                found.par_spread
                if isinstance(quote, ParSpread)
                else found.quoted_spread(index.curve.recovery)
            )
            point = replace(point, intrinsic_spread_bp=spread * 1e4)
    return point
