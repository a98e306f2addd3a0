"""Base correlation by maturity and strike (O'Kane 2008, sections 20.2 to 20.4)."""

from bisect import bisect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from pricing.checks import as_choice, check_between, check_date
from pricing.correlation.limits import check_strike
from pricing.correlation.losses.factor import MAX_CORRELATION
from pricing.correlation.skew.interpolation import Interpolation, StrikeCurve
from pricing.correlation.tranche import Tranche
from pricing.errors import CalibrationError, PricingError

Point = tuple[date | None, float]
Pair = tuple[float, float]
Weights = dict[Point, Pair]
"""For each point that matters, the derivatives by it of the correlations at attachment and detachment."""

_ROUNDING = 1e-14


def as_strike(strike: float) -> float:
    """Rounded, so that 0.07 and 7 * 0.01 are one strike."""
    return round(float(strike), 12)


def by_point(weights: Weights, by_correlation: Iterable[float]) -> dict[Point, float]:
    """A sensitivity to a tranche's two correlations, such as `Risk.by_correlation`, as one to each point."""
    at_attach, at_detach = by_correlation
    return {point: low * at_attach + high * at_detach for point, (low, high) in weights.items()}


class Caveat(NamedTuple):
    """A quote that the surface does not meet, or meets on an assumption. A `fatal` one has no fit at all."""

    maturity: date
    attach: float
    detach: float
    reason: str
    fatal: bool = True


class Reading(NamedTuple):
    """A tranche's correlations, their derivatives by the points, and where on the surface they were read."""

    pair: Pair
    weights: Weights
    strikes: Pair
    caveats: tuple[Caveat, ...]


class _Slice(NamedTuple):
    """One maturity's curve, the points that it runs through, and its share of an interpolation."""

    share: float
    points: tuple[Point, ...]
    curve: StrikeCurve


@dataclass(frozen=True)
class BaseCorrelation:
    """`points` are correlations by (maturity, strike), with strikes as shares of the original pool.

    Each maturity is interpolated in strike, and then linearly in days. Both are flat beyond the last point.
    A point with no maturity holds at all of them, except one that has its own at that strike.
    """

    points: Mapping[Point, float]
    interpolation: Interpolation | str = Interpolation.LINEAR
    caveats: tuple[Caveat, ...] = ()
    _slices: dict[date, tuple[_Slice, ...]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", MappingProxyType(_checked(self.points)))
        object.__setattr__(
            self, "interpolation", as_choice("the interpolation", Interpolation, self.interpolation)
        )
        object.__setattr__(self, "caveats", tuple(Caveat(*caveat) for caveat in self.caveats))

    def __hash__(self) -> int:
        return hash((tuple(self.points.items()), self.interpolation, self.caveats))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return BaseCorrelation, (dict(self.points), self.interpolation, self.caveats)

    @classmethod
    def flat(cls, correlation: float) -> "BaseCorrelation":
        return cls({(None, 1.0): correlation})

    @property
    def maturities(self) -> set[date]:
        return {day for day, _ in self.points if day is not None}

    def at(self, tranche: Tranche) -> Pair:
        """The correlations at its two strikes. Refuses a tranche that rests on a quote with no fit."""
        refuse_fatal(self.caveats_on(tranche))
        return (
            self.correlation(tranche.maturity, tranche.attach),
            self.correlation(tranche.maturity, tranche.detach),
        )

    def weights(self, tranche: Tranche) -> Weights:
        """The derivatives of `at` by the points."""
        low, high = (self.weights_at(tranche.maturity, strike) for strike in (tranche.attach, tranche.detach))
        return paired(low, high)

    def caveats_on(self, tranche: Tranche) -> tuple[Caveat, ...]:
        """Those of its own quote, and of any quote that should have fixed a correlation that it reads."""
        return self.caveats_at(tranche.maturity, tranche.attach, tranche.detach)

    def caveats_at(self, maturity: date, attach: float, detach: float) -> tuple[Caveat, ...]:
        if not self.caveats:
            return ()
        strikes = as_strike(attach), as_strike(detach)
        read = _shares({*self.maturities, *(caveat.maturity for caveat in self.caveats)}, maturity)
        return tuple(each for each in self.caveats if each.maturity in read and self._touches(each, strikes))

    def correlation(self, maturity: date, strike: float) -> float:
        """The bare interpolation, whatever the caveats. A spline that overshoots stops at the bounds."""
        return min(max(self._level(maturity, strike), 0.0), MAX_CORRELATION)

    def weights_at(self, maturity: date, strike: float) -> dict[Point, float]:
        """The derivatives of `correlation` by the points that move it."""
        found: dict[Point, float] = {}
        if not self._is_clipped(maturity, strike):
            for share, points, curve in self._slices_at(maturity):
                for point, weight in zip(points, curve.weights(as_strike(strike)).tolist(), strict=True):
                    found[point] = found.get(point, 0.0) + share * weight
        return {point: weight for point, weight in found.items() if weight}

    def slope(self, maturity: date, strike: float) -> float:
        """The derivative of `correlation` by the strike."""
        if self._is_clipped(maturity, strike):
            return 0.0
        return sum(share * curve.slope(as_strike(strike)) for share, _, curve in self._slices_at(maturity))

    def strikes(self, maturity: date) -> list[float]:
        """Those of the points that a maturity is read from."""
        return sorted({strike for each in self._slices_at(maturity) for _, strike in each.points})

    def _slices_at(self, maturity: date) -> tuple[_Slice, ...]:
        """The one or two curves that make up a maturity."""
        if maturity not in self._slices:
            check_date("the maturity", maturity)
            shares = _shares(self.maturities or {maturity}, maturity)
            self._slices[maturity] = tuple(self._slice(day, share, maturity) for day, share in shares.items())
        return self._slices[maturity]

    def _slice(self, day: date, share: float, maturity: date) -> _Slice:
        dated, undated = ({point[1]: point for point in self.points if point[0] == on} for on in (day, None))
        chosen = dict(sorted((undated | dated if day == maturity else dated | undated).items()))
        levels = np.array([self.points[point] for point in chosen.values()])
        curve = StrikeCurve(np.array(list(chosen)), levels, Interpolation(self.interpolation))
        return _Slice(share, tuple(chosen.values()), curve)

    def _level(self, maturity: date, strike: float) -> float:
        check_strike("the strike", as_strike(strike))
        return sum(share * curve(as_strike(strike)) for share, _, curve in self._slices_at(maturity))

    def _is_clipped(self, maturity: date, strike: float) -> bool:
        return abs(self._level(maturity, strike) - self.correlation(maturity, strike)) > _ROUNDING

    def _touches(self, caveat: Caveat, strikes: Pair) -> bool:
        """Doubt spreads from each of the quote's strikes that has no point, to the points on each side."""
        quoted = as_strike(caveat.attach), as_strike(caveat.detach)
        fixed = [strike for day, strike in self.points if day == caveat.maturity]
        gaps = {bisect(fixed, strike) for strike in quoted if strike > 0 and strike not in fixed}
        return strikes == quoted or any(
            0 < strike < 1 and strike not in fixed and bisect(fixed, strike) in gaps for strike in strikes
        )


def paired(at_attach: Mapping[Point, float], at_detach: Mapping[Point, float]) -> Weights:
    return {
        point: (at_attach.get(point, 0.0), at_detach.get(point, 0.0)) for point in {**at_attach, **at_detach}
    }


def refuse_fatal(caveats: Iterable[Caveat]) -> None:
    for caveat in caveats:
        if caveat.fatal:
            raise CalibrationError(caveat.reason)


def _shares(maturities: set[date], maturity: date) -> dict[date, float]:
    """Linear in days between the two on each side, and flat outside."""
    before = max((day for day in maturities if day <= maturity), default=min(maturities))
    after = min((day for day in maturities if day >= maturity), default=before)
    if before == after:
        return {before: 1.0}
    share = (maturity - before) / (after - before)
    return {before: 1 - share, after: share}


def _checked(points: Mapping[Point, float]) -> dict[Point, float]:
    """In order of maturity and strike."""
    if not (isinstance(points, Mapping) and points):
        raise PricingError(f"the points are {points!r}: expected correlations by (maturity, strike)")
    found: dict[Point, float] = {}
    for point, correlation in points.items():
        if not (isinstance(point, tuple) and len(point) == 2):
            raise PricingError(f"a point is at {point!r}: expected (maturity or None, strike)")
        maturity, strike = point
        if maturity is not None:
            check_date("a point's maturity", maturity)
        check_between("a point's strike", strike, 0, 1)
        check_between(f"the correlation at {strike:.4g}", correlation, 0, MAX_CORRELATION)
        if (maturity, as_strike(strike)) in found:
            raise PricingError(f"two points are at {strike:.4g}, for the maturity {maturity}: expected one")
        found[maturity, as_strike(strike)] = float(correlation)
    return dict(sorted(found.items(), key=lambda item: (item[0][0] or date.min, item[0][1])))
