"""A CDO-squared (O'Kane 2008, section 22.4), under any model in which names are independent given a state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.legs import ANNUITY, PROTECTION, LegWeights
from pricing.correlation.limits import check_strike
from pricing.correlation.measures import CORRELATION_POINT, Risk, Value
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.name_risk import name_risk
from pricing.correlation.squared.outlooks import PATHS, Outlooks, Sampling, outlooks
from pricing.correlation.squared.payoff import Layers
from pricing.correlation.squared.pools import Pools
from pricing.correlation.tranche import Tranche
from pricing.correlation.write_down import ROUNDING
from pricing.dates import Schedule
from pricing.errors import PricingError

_THINNEST = 1e-6
_CORRELATION, _STEP = "correlation", 1e-4


@dataclass(frozen=True)
class SubTranche:
    """The strikes are shares of its pool. `weight` is its notional, relative to the other sub-tranches'."""

    attach: float
    detach: float
    weight: float = 1.0

    def __post_init__(self) -> None:
        check_strike("a sub-tranche's attachment", self.attach)
        above = f"a share of the pool up to 1, and at least {_THINNEST:g} above the attachment, {self.attach}"
        check_number("a sub-tranche's detachment", self.detach, self.attach + _THINNEST, 1, above)
        check_number("a sub-tranche's weight", self.weight, 1e-15, 1e15, "a number above zero")


class _Projection(NamedTuple):
    value: Value
    legs: LegWeights
    ends: tuple[Outlooks, Outlooks]


@dataclass(frozen=True)
class CdoSquared:
    """Bought protection on the losses of `sub_tranches` from `attach` to `detach`, shares of all of them.

    Sub-tranche i is on row i of the `Pools`.
    """

    maturity: date
    coupon: float
    attach: float
    detach: float
    sub_tranches: Sequence[SubTranche]

    def __post_init__(self) -> None:
        Tranche(self.maturity, self.coupon, self.attach, self.detach)
        given = self.sub_tranches
        if not (isinstance(given, Sequence) and given and all(isinstance(s, SubTranche) for s in given)):
            raise PricingError(f"the sub-tranches are {given!r}: expected a list of one or more SubTranche")
        object.__setattr__(self, "sub_tranches", tuple(given))

    def written_down(self, losses: ArrayLike, recovered: ArrayLike) -> tuple[float, float]:
        """As `Tranche.written_down`, from what each pool has lost and recovered."""
        ends, count = [np.asarray(each, float) for each in (losses, recovered)], len(self.sub_tranches)
        if (
            not all(end.shape == (count,) and (end >= 0).all() for end in ends)
            or np.add(*ends).max() > 1 + 1e-9
        ):
            raise PricingError(
                f"the losses are {losses!r} and the recoveries {recovered!r}: expected a share of each of "
                f"{count} pools, with no more than the whole pool in the two"
            )
        paid, written_off = self._written_down(*(layers.taken() for layers in self._layers(*ends)))
        return float(paid), float(written_off)

    def equivalent_tranche(self) -> Tranche:
        """The one that takes its first and its last loss with this, if every pool loses alike (22.4.6)."""
        strikes = np.unique([(each.attach, each.detach) for each in self.sub_tranches])
        layers, _ = self._layers(*np.zeros((2, len(self.sub_tranches))))
        totals = np.clip(layers.levels + strikes[:, None] * layers.steps.sum(axis=1), 0, layers.caps).sum(1)
        # Between sub-tranches that do not meet, the total stands still.
        first = min(int((totals <= self.attach + ROUNDING).sum()), len(totals) - 1)
        last = int((totals < self.detach - ROUNDING).sum())
        attach, detach = (
            float(np.interp(level, totals[end - 1 : end + 1], strikes[end - 1 : end + 1]))
            for level, end in ((self.attach, first), (self.detach, last))
        )
        return Tranche(self.maturity, self.coupon, attach, detach)

    def value(self, pools: Pools, model: FactorModel, *, paths: int = PATHS, seed: int = 0) -> Value:
        """Exact for up to ten names. For more it is simulated, and has a `standard_error`."""
        return self._project(pools, model, Sampling(paths, seed, with_risk=False)).value

    def risk(self, pools: Pools, model: FactorModel, *, paths: int = PATHS, seed: int = 0) -> Risk:
        """The derivatives of `value`, and its changes on default, on the same paths.

        Parameters are held. `by_correlation` is empty unless the model has a `correlation`.
        """
        value, legs, (bottom, top) = self._project(pools, model, Sampling(paths, seed, with_risk=True))
        is_running = value.outstanding > 0
        by_end = self._by_end(legs) * is_running
        by_probability = bottom.by_probability * by_end[0] + top.by_probability * by_end[1]
        notional = 1 - bottom.taken - top.taken
        by_forward = bottom.taken @ legs.by_forward[PROTECTION]
        by_forward -= self.coupon * notional @ legs.by_forward[ANNUITY]
        by_name = name_risk(pools, legs.times, by_probability, by_forward * is_running)
        changes = (bottom.after_default - bottom.taken, top.after_default - top.taken)
        paid, amortised = (change[..., 0] * is_running for change in changes)
        cash = paid - self.coupon * legs.accrued * (paid + amortised)
        vod, vod_zero = (changes[0] @ by_end[0] + changes[1] @ by_end[1] + cash) * (pools.weights > 0)
        by_correlation = self._by_correlation(pools, model, Sampling(paths, seed, with_risk=False))
        return Risk(value, by_name, vod, vod_zero, by_correlation)

    def _by_correlation(self, pools: Pools, model: FactorModel, sampling: Sampling) -> tuple[float, ...]:
        if _CORRELATION not in model.RANGES:
            return ()
        low, high, _ = model.RANGES[_CORRELATION]
        levels = np.clip(model.parameters[_CORRELATION] + np.array([-_STEP, _STEP]), low, high).tolist()
        down, up = (
            self._project(pools, replace(model, **{_CORRELATION: level}), sampling).value.mtm
            for level in levels
        )
        return ((up - down) / (levels[1] - levels[0]) * CORRELATION_POINT,)

    def _project(self, pools: Pools, model: FactorModel, sampling: Sampling) -> _Projection:
        if not (isinstance(pools, Pools) and len(pools.shares) == len(self.sub_tranches)):
            found = len(pools.shares) if isinstance(pools, Pools) else "no"
            raise PricingError(
                f"there are {found} Pools: expected {len(self.sub_tranches)}, one a sub-tranche"
            )
        legs = LegWeights.of(Schedule(self.maturity), pools.rates)
        layers = self._layers(pools.pool_loss, pools.pool_recovered, pools.shares)
        bottom, top = outlooks(layers, pools, model, legs.times, sampling)
        outstanding = 1 - float(self._written_down(bottom.taken[0], top.taken[0])[1])
        value = Value(0.0, 0.0, self.coupon, legs.accrued, outstanding, legs.settlement_discount)
        if outstanding:
            by_end = self._by_end(legs)
            value = replace(
                value,
                protection=float(legs.protection @ bottom.taken),
                annuity=float(legs.annuity @ (1 - bottom.taken - top.taken)),
                standard_error=float(np.linalg.norm(bottom.noise @ by_end[0] + top.noise @ by_end[1])),
            )
        return _Projection(value, legs, (bottom, top))

    def _by_end(self, legs: LegWeights) -> Floats:
        """(2, times): how `mtm` depends on what losses and recoveries take."""
        return np.array([legs.protection + self.coupon * legs.annuity, self.coupon * legs.annuity])

    def _layers(self, loss: Floats, recovered: Floats, shares: Floats | None = None) -> tuple[Layers, Layers]:
        """From the bottom and from the top. With no `shares`, each pool is one name."""
        attach, detach, weights = np.array(
            [(s.attach, s.detach, s.weight) for s in self.sub_tranches], float
        ).T
        caps, width = weights / weights.sum(), float(self.detach - self.attach)
        scales = caps / (detach - attach)
        steps = np.ascontiguousarray(scales[:, None] * (np.eye(len(caps)) if shares is None else shares))
        return (
            Layers((loss - attach) * scales, caps, steps, float(self.attach), width),
            Layers((recovered - (1 - detach)) * scales, caps, steps, 1.0 - self.detach, width),
        )

    def _written_down(self, paid: Floats, amortised: Floats) -> tuple[Floats, Floats]:
        """What rounding would leave of it counts as gone."""
        left = (1 - paid - amortised) * (self.detach - self.attach)
        return paid, np.where(left > ROUNDING, paid + amortised, 1.0)
