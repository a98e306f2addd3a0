"""A synthetic tranche (O'Kane 2008, sections 12.5 to 12.7), under the one-factor Gaussian model.

With B(K) the base tranche's expected loss, and R(K) the expected recoveries that write off the pool above K,

    loss = (B(detach) - B(attach)) / width        notional = 1 - loss - (R(attach) - R(detach)) / width

Each strike has its own correlation in both, so tranches that span the pool add up to it under any skew.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_count, check_coupon, check_date, check_number
from pricing.correlation.legs import ANNUITY, PROTECTION, LegWeights
from pricing.correlation.limits import check_correlation, check_strike
from pricing.correlation.losses.methods import Method, as_method
from pricing.correlation.measures import CORRELATION_POINT, Risk, Value
from pricing.correlation.name_risk import name_risk
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.write_down import ROUNDING, CappedRisk, WriteDown
from pricing.dates import Schedule
from pricing.errors import PricingError

Correlation = float | tuple[float, float]
"""One flat value, or the base correlations at the attachment and at the detachment."""

_THINNEST = 1e-6


@dataclass(frozen=True)
class Tranche:
    """Bought protection on the pool's losses from `attach` to `detach`, shares of its original notional."""

    maturity: date
    coupon: float
    attach: float
    detach: float

    def __post_init__(self) -> None:
        check_date("the maturity", self.maturity)
        check_coupon(self.coupon)
        check_strike("the attachment", self.attach)
        check_strike("the detachment", self.detach)
        if self.width < _THINNEST:
            raise PricingError(
                f"the detachment is {self.detach!r}: expected at least {_THINNEST:g} above the attachment, "
                f"{self.attach!r}"
            )

    @property
    def width(self) -> float:
        return self.detach - self.attach

    def written_down(self, loss: float, recovered: float) -> tuple[float, float]:
        """What the tranche has paid, and all the notional that is written off, the paid part included.

        Both are shares of its original notional. The pool's `loss` eats the bottom, and `recovered` the top.
        """
        check_number("the loss", loss, 0, 1 + 1e-9, "a share of the pool from 0 to 1")
        check_number(
            "the recovered amount", recovered, 0, 1 - loss + 1e-9, "a share of what the pool has not lost"
        )
        paid, written_off = self.written_down_at(loss, recovered)
        return float(paid), float(written_off)

    def value(
        self, portfolio: Portfolio, correlation: Correlation, *, method: Method = "recursion", steps: int = 1
    ) -> Value:
        """`steps` is the number of dates in a quarter, between which the expected loss is linear."""
        legs, method = self._legs(portfolio, steps), as_method(method)
        ends = [
            write_down.expected(legs.times, cap, each, method)
            for (write_down, cap), each in zip(self._ends(portfolio), _as_pair(correlation) * 2, strict=True)
        ]
        return self._value(portfolio, legs, *self._profile(*ends))

    def risk(self, portfolio: Portfolio, correlation: Correlation, *, steps: int = 1) -> Risk:
        """By the recursion's adjoint. `by_correlation` is the derivative times one point."""
        legs = self._legs(portfolio, steps)
        ends = [
            write_down.risk(legs.times, cap, each)
            for (write_down, cap), each in zip(self._ends(portfolio), _as_pair(correlation) * 2, strict=True)
        ]
        risk = self._risk(portfolio, legs, ends)
        return risk if np.ndim(correlation) else replace(risk, by_correlation=(sum(risk.by_correlation),))

    def value_from(self, portfolio: Portfolio, capped: Callable[[WriteDown, Floats, float], Floats]) -> Value:
        """Under another model, whose `capped(write_down, times, cap)` stands for `WriteDown.expected`."""
        legs = self._legs(portfolio, 1)
        # The higher strike goes first, since what a model works out for it serves the lower too.
        ends = [capped(write_down, legs.times, cap) for write_down, cap in self._ends(portfolio)[::-1]]
        return self._value(portfolio, legs, *self._profile(*ends[::-1]))

    def risk_from(
        self, portfolio: Portfolio, capped: Callable[[WriteDown, Floats, float], CappedRisk]
    ) -> Risk:
        """Likewise, for `WriteDown.risk`. It has no `by_correlation`."""
        legs = self._legs(portfolio, 1)
        ends = [capped(write_down, legs.times, cap) for write_down, cap in self._ends(portfolio)]
        return replace(self._risk(portfolio, legs, ends), by_correlation=())

    def exposures(self, portfolio: Portfolio) -> tuple[Floats, list[tuple[WriteDown, float, Floats]]]:
        """The times, and each write-down and cap with the derivatives of `mtm` by its expected amounts."""
        legs = self._legs(portfolio, 1)
        ends = zip(self._ends(portfolio), self._by_end(legs), strict=True)
        return legs.times, [(write_down, cap, weights) for (write_down, cap), weights in ends]

    def _risk(self, portfolio: Portfolio, legs: LegWeights, ends: list[CappedRisk]) -> Risk:
        loss, written_off = self._profile(*(end.expected for end in ends))
        value = self._value(portfolio, legs, loss, written_off)
        weights = self._by_end(legs) * (value.outstanding > 0)  # nothing moves a tranche that is gone
        by_probability = sum(end.by_probability * each for end, each in zip(ends, weights, strict=True))
        by_forward = (
            loss @ legs.by_forward[PROTECTION] - self.coupon * (1 - written_off) @ legs.by_forward[ANNUITY]
        )
        by_name = name_risk(
            portfolio, legs.times, np.asarray(by_probability), by_forward * (value.outstanding > 0)
        )
        changes = sum(
            (end.after_default - end.expected) @ each for end, each in zip(ends, weights, strict=True)
        )
        vod, vod_zero = changes + self._cash_on_default(portfolio, legs)
        by_end = np.array([end.by_correlation @ each for end, each in zip(ends, weights, strict=True)])
        by_strike = (by_end[:2] + by_end[2:]) * CORRELATION_POINT
        return Risk(value, by_name, vod, vod_zero, tuple(by_strike.tolist()))

    def _legs(self, portfolio: Portfolio, steps: int) -> LegWeights:
        check_count("the number of steps a quarter", steps, 1, 92)
        return LegWeights.of(Schedule(self.maturity), portfolio.rates, steps)

    def _ends(self, portfolio: Portfolio) -> list[tuple[WriteDown, float]]:
        """The caps of B(attach), B(detach), R(attach) and R(detach)."""
        bottom, top = WriteDown.by_losses(portfolio), WriteDown.by_recoveries(portfolio)
        return [(bottom, self.attach), (bottom, self.detach), (top, 1 - self.attach), (top, 1 - self.detach)]

    def _by_end(self, legs: LegWeights) -> Floats:
        """(4, times): how `mtm` depends on each end."""
        by_top = self.coupon * legs.annuity
        by_bottom = legs.protection + by_top
        return np.array([-by_bottom, by_bottom, by_top, -by_top]) / self.width

    def _profile(self, *ends: Floats) -> tuple[Floats, Floats]:
        """The expected loss, and all that is expected to be written off."""
        loss = (ends[1] - ends[0]) / self.width
        return loss, loss + (ends[2] - ends[3]) / self.width

    def _value(self, portfolio: Portfolio, legs: LegWeights, loss: Floats, written_off: Floats) -> Value:
        outstanding = 1 - float(self.written_down_at(portfolio.loss, portfolio.recovered)[1])
        protection = float(legs.protection @ loss) if outstanding else 0.0
        annuity = float(legs.annuity @ (1 - written_off)) if outstanding else 0.0
        return Value(protection, annuity, self.coupon, legs.accrued, outstanding, legs.settlement_discount)

    def _cash_on_default(self, portfolio: Portfolio, legs: LegWeights) -> Floats:
        """(2, names): the loss paid, less the coupon accrued on what is written off."""
        losses = np.array([portfolio.losses, portfolio.weights])
        before = self.written_down_at(portfolio.loss, portfolio.recovered)
        after = self.written_down_at(
            portfolio.loss + losses, portfolio.recovered + (portfolio.weights - losses)
        )
        return np.asarray(after[0] - before[0] - self.coupon * legs.accrued * (after[1] - before[1]))

    def written_down_at(self, loss: Any, recovered: Any) -> tuple[Any, Any]:
        """`written_down` of arrays, unchecked. What rounding would leave of a tranche counts as gone."""
        paid = np.minimum(np.maximum(loss - self.attach, 0.0) / self.width, 1.0)
        written_off = paid + np.maximum(recovered - (1 - self.detach), 0.0) / self.width
        return paid, np.where(written_off < 1 - ROUNDING / self.width, written_off, 1.0)


def _as_pair(correlation: Correlation) -> tuple[float, float]:
    pair: Any = (
        correlation if isinstance(correlation, tuple | list | np.ndarray) else (correlation, correlation)
    )
    if np.shape(np.array(pair, object)) != (2,):
        raise PricingError(f"the correlation is {correlation!r}: expected one, or one for each strike")
    for each in pair:
        check_correlation(each)
    return float(pair[0]), float(pair[1])
