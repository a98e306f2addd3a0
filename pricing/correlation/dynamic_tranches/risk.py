"""The risk of a top-down value, with the chain's shape held. It is to the index, since there are no names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import CreditCurve, CurveSet
from pricing.cds.measures import BASIS_POINT
from pricing.correlation.chain.pool import after_average_default
from pricing.correlation.portfolio import Portfolio
from pricing.curves import DiscountCurve

_STEP = 1e-6


class IndexRisk(NamedTuple):
    """As docs/measures.md has them. The first two follow `IndexMoves.tenors`, and the next the rate quotes.

    `on_default` is the change in value when an average name defaults, at its recovery and then at none.
    """

    cs01_by_tenor: Floats
    hedges: Floats
    ir01_by_tenor: Floats
    rate_hedges: Floats
    on_default: Floats

    @property
    def cs01(self) -> float:
        return float(self.cs01_by_tenor.sum())


@dataclass(frozen=True, eq=False)
class IndexMoves:
    """The moves of a portfolio that give its risk. They are made once, and serve any number of trades.

    `portfolio` is adjusted to `index`, and is adjusted again after each move. `as_quoted` is the one that
    the index's quotes are of, if names have defaulted since. With no `index`, the names' quotes of one tenor
    move together, and a hedge is spread over the names by weight. `labels` name each curve's tenors.
    """

    portfolio: Portfolio
    index: CreditCurve | None = None
    as_quoted: Portfolio | None = None
    labels: Sequence[Sequence[str]] = ()

    @cached_property
    def tenors(self) -> tuple[str, ...]:
        fullest = sorted(self._labels, key=len, reverse=True)
        return tuple(dict.fromkeys(label for labels in fullest for label in labels))

    def widened(self, shift: float) -> Portfolio:
        return self._widened(shift * self._buckets.sum(axis=0))

    def risk(self, mtm: Callable[[Portfolio], float]) -> IndexRisk:
        here, rates = mtm(self.portfolio), self.portfolio.rates
        by_spread = np.array([mtm(up) - mtm(down) for up, down in self._by_tenor]) / (2 * _STEP)
        by_forward = (np.array([mtm(moved) for moved in self._by_forward]) - here) / _STEP
        pillars_by_spread, pillars_by_forward = self._pillars
        hedges = -by_spread / pillars_by_spread
        by_quote, annuities = rates.sensitivities
        return IndexRisk(
            by_spread * BASIS_POINT,
            hedges + 0.0,
            by_forward @ by_quote * BASIS_POINT,
            (by_forward + hedges @ pillars_by_forward) @ by_quote / annuities,
            np.array([mtm(after) for after in self.after_default]) - here,
        )

    @cached_property
    def after_default(self) -> tuple[Portfolio, Portfolio]:
        """Of an average name: at its recovery, and at none."""
        return after_average_default(self.portfolio), after_average_default(self.portfolio, 0.0)

    @cached_property
    def _by_tenor(self) -> list[tuple[Portfolio, Portfolio]]:
        return [(self._widened(_STEP * each), self._widened(-_STEP * each)) for each in self._buckets]

    @cached_property
    def _by_forward(self) -> list[Portfolio]:
        rates = self.portfolio.rates
        steps = _STEP * np.eye(len(rates.forwards))
        return [self._on_rates(replace(rates, forwards=rates.forwards + step)) for step in steps]

    @property
    def _quoted(self) -> CurveSet:
        return self.index.curve_set if self.index else self.portfolio.curves

    @cached_property
    def _labels(self) -> Sequence[Sequence[str]]:
        """By default a name's tenors are its maturities. One with no weight has none."""
        if self.index:
            return [self.index.tenors]
        quotes = self.portfolio.curves.quotes
        days = quotes.maturities.astype("datetime64[D]").astype(date)
        labels = self.labels or [
            list(map(str, row[:count])) for row, count in zip(days, quotes.counts, strict=True)
        ]
        return [each if weight else () for each, weight in zip(labels, self.portfolio.weights, strict=False)]

    @cached_property
    def _buckets(self) -> Floats:
        """(tenors, curves, pillars): one for each quote of that tenor."""
        buckets = np.zeros((len(self.tenors), *self._quoted.quotes.values.shape))
        for curve, labels in enumerate(self._labels):
            for pillar, label in enumerate(labels):
                buckets[self.tenors.index(label), curve, pillar] = 1.0
        return buckets

    @cached_property
    def _pillars(self) -> tuple[Floats, Floats]:
        """Of a unit of each tenor's hedge: the derivative by its spread, and those by the forward rates."""
        shares = self._buckets * (1.0 if self.index else self.portfolio.weights[:, None])
        shares /= shares.sum(axis=(1, 2), keepdims=True)
        risk = self._quoted.pillar_risk(rate_risk=True)
        by_spread, by_forward = np.nan_to_num(risk.by_spread), np.nan_to_num(risk.quote_by_forward)
        return np.tensordot(shares, by_spread, 2), np.tensordot(shares, by_forward, 2)

    def _widened(self, shifts: Floats) -> Portfolio:
        if not self.index:
            return self.portfolio.on(self.portfolio.curves.widened(shifts))
        index = self.index.widened(dict(zip(self.tenors, shifts[0].tolist(), strict=True)))
        return self._adjusted(self.portfolio.curves, index)

    def _on_rates(self, rates: DiscountCurve) -> Portfolio:
        own = self.portfolio.curves
        curves = CurveSet(rates, own.quotes, own.negative_hazard, conversion=own.conversion)
        if not self.index:
            return self.portfolio.on(curves)
        terms = self.index.recovery, self._quoted.negative_hazard, self._quoted.conversion
        return self._adjusted(curves, CreditCurve.from_pillars(rates, self.index.pillars, *terms))

    def _adjusted(self, curves: CurveSet, index: CreditCurve) -> Portfolio:
        quoted = self.portfolio if self.as_quoted is None else self.as_quoted
        return replace(
            self.portfolio, curves=curves, multipliers=quoted.on(curves).adjusted_to(index).multipliers
        )
