"""Correlation risk by base point, and its hedge in the quoted tranches (O'Kane 2008, section 20.8).

The book bumps each quote and refits. To first order that is one linear system: the hedges' sensitivities by
point, times their notionals, cancel the trade's.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.losses.methods import LossMethod, Method, as_method
from pricing.correlation.measures import CORRELATION_POINT
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import live_strikes, why_spent
from pricing.correlation.skew.search import BOUNDS
from pricing.correlation.skew.surface import BaseCorrelation, Pair, Point, as_strike, by_point
from pricing.correlation.tranche import Tranche
from pricing.errors import PricingError

_STEP = 1e-5
_INDEPENDENT = 1e-7
_NOTHING = 1e-14


def by_correlation(portfolio: Portfolio, tranche: Tranche, pair: Pair, method: Method = "recursion") -> Pair:
    """`Risk.by_correlation`, under any method: all but the recursion by central differences."""
    if as_method(method) == LossMethod.RECURSION:
        at_attach, at_detach = tranche.risk(portfolio, pair).by_correlation
        return at_attach, at_detach

    def slope(direction: Floats) -> float:
        down, up = (np.clip(pair + step * direction, *BOUNDS) for step in (-_STEP, _STEP))
        low, high = (tranche.value(portfolio, tuple(moved), method=method).mtm for moved in (down, up))
        return float((high - low) / (up - down).sum() * CORRELATION_POINT)

    return slope(np.array([1, 0])), slope(np.array([0, 1]))


def correlation_risk(
    portfolio: Portfolio, surface: BaseCorrelation, tranche: Tranche, *, method: Method = "recursion"
) -> dict[Point, float]:
    """What a point more of each base correlation gains a buyer, per unit of original notional."""
    return by_point(surface.weights(tranche), by_correlation(portfolio, tranche, surface.at(tranche), method))


def tranche_hedges(
    portfolio: Portfolio,
    surface: BaseCorrelation,
    tranches: Iterable[Tranche],
    sensitivity: Mapping[Point, float],
    *,
    method: Method = "recursion",
) -> dict[Tranche, float]:
    """The original notional of protection to buy on each of `tranches`, to cancel `sensitivity`.

    A tranche that is spent, rests on a failed quote, or adds nothing to those that the bootstrap takes before
    it gets none. So all the quoted tranches can be passed. Their sensitivities stay in `portfolio.cache`.
    """
    tranches = tuple(tranches)
    for point, amount in sensitivity.items():
        check_number(f"the sensitivity to {point}", amount)
        if point not in surface.points:
            raise PricingError(f"there is a sensitivity to {point}: expected only points of the surface")
    key = tranche_hedges, surface, tranches, method
    chosen, jacobian, inverse = portfolio.kept(key, lambda: _basis(portfolio, surface, tranches, method))
    exposure = np.array([sensitivity.get(point, 0.0) for point in surface.points])
    notionals = 0.0 - exposure @ inverse
    left = np.abs(exposure + notionals @ jacobian)
    if left.max() > _INDEPENDENT * np.abs(exposure).max():
        maturity, strike = list(surface.points)[left.argmax()]
        when = f" to {maturity}" if maturity else ""
        raise PricingError(f"these tranches cannot hedge the correlation at {strike * 100:.6g}%{when}")
    return dict.fromkeys(tranches, 0.0) | dict(zip(chosen, notionals.tolist(), strict=True))


def _basis(
    portfolio: Portfolio, surface: BaseCorrelation, tranches: tuple[Tranche, ...], method: Method
) -> tuple[list[Tranche], Floats, Floats]:
    """Independent hedges, their sensitivities as (hedges, points), and the pseudo-inverse of those."""
    chosen: list[Tranche] = []
    jacobian = np.zeros((0, len(surface.points)))
    for tranche in sorted(set(tranches), key=lambda each: _preference(portfolio, surface, each)):
        if why_spent(portfolio, tranche) or any(caveat.fatal for caveat in surface.caveats_on(tranche)):
            continue
        risk = correlation_risk(portfolio, surface, tranche, method=method)
        rows = np.vstack([jacobian, [risk.get(point, 0.0) for point in surface.points]])
        sizes = np.linalg.norm(rows, axis=1, keepdims=True)
        if sizes[-1] > _NOTHING and np.linalg.matrix_rank(rows / sizes, _INDEPENDENT) == len(rows):
            chosen, jacobian = [*chosen, tranche], rows
    inverse = np.linalg.inv if len(chosen) == len(surface.points) else np.linalg.pinv
    return chosen, jacobian, np.asarray(inverse(jacobian), float)


def _preference(portfolio: Portfolio, surface: BaseCorrelation, tranche: Tranche) -> tuple[object, ...]:
    """Tranches that a point was fitted to come first: those of its maturity, and with a strike at it."""
    strikes = as_strike(tranche.attach), as_strike(tranche.detach)
    fixes = strikes[1] if strikes[1] < live_strikes(portfolio)[1] else strikes[0]
    is_anchor = (tranche.maturity, fixes) in surface.points
    return not is_anchor, tranche.maturity, strikes[1], -strikes[0], tranche.coupon
