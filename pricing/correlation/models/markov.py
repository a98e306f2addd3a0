"""Schönbucher's Markov chain of a pool's loss (O'Kane 2008, chapter 24). It is top-down: it has no names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.chain.fitting import fitted_shapes
from pricing.correlation.chain.generator import Shape, distributions
from pricing.correlation.chain.pool import AveragePool
from pricing.correlation.chain.spot import SpotTranches
from pricing.correlation.legs import LegWeights
from pricing.correlation.measures import Value
from pricing.correlation.models.model import LossModel, Range
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import TrancheQuote
from pricing.correlation.tranche import Tranche
from pricing.dates import Schedule
from pricing.errors import PricingError

_UNEVEN = 1.5
_UNSETTLED = "the fit of the markov model stopped before it settled, so values may jump from tick to tick"


@dataclass(frozen=True)
class Markov(LossModel):
    """`shapes` say how defaults breed defaults. With none, average names default independently.

    All the rates move with one lognormal factor, which has a `volatility` and a `mean_reversion` a year.
    Neither moves a tranche that runs from today, so no fit gives them. A product that needs the volatility
    refuses a chain without one.
    """

    NAME: ClassVar[str] = "markov"
    RANGES: ClassVar[Mapping[str, Range]] = {"volatility": Range(0.0, 2.0), "mean_reversion": Range(0.0, 5.0)}

    shapes: tuple[Shape, ...] = ()
    volatility: float | None = None
    mean_reversion: float = 0.3
    is_settled: bool = True

    def __post_init__(self) -> None:
        volatility = 0.0 if self.volatility is None else self.volatility
        self.check_parameters({"volatility": volatility, "mean_reversion": self.mean_reversion})
        if any(first.until >= second.until for first, second in pairwise(self.shapes)):
            ends = ", ".join(str(shape.until) for shape in self.shapes)
            raise PricingError(f"the shapes end on {ends}: expected rising dates")

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name in self.RANGES if (value := getattr(self, name)) is not None}

    @classmethod
    def solve(cls, portfolio: Portfolio, quotes: Sequence[TrancheQuote], held: Mapping[str, float]) -> Self:
        cls.check_parameters(held)
        unfitted = cls((), held.get("volatility"), held.get("mean_reversion", cls.mean_reversion))
        shapes, is_settled = fitted_shapes(portfolio, quotes)
        return replace(unfitted, shapes=shapes, is_settled=is_settled)

    def doubts(self, portfolio: Portfolio, until: date) -> list[str]:
        losses = portfolio.losses[portfolio.weights > 0]
        found = [] if self.is_settled else [_UNSETTLED]
        if not losses.size or losses.max() <= _UNEVEN * losses.min():
            return found
        low, mean, high = (f"{100 * each:.3g}%" for each in (losses.min(), losses.mean(), losses.max()))
        return [
            *found,
            f"the chain takes each default to lose {mean} of the pool, and its names lose {low} to {high}",
        ]

    def value(self, tranche: Tranche, portfolio: Portfolio) -> Value:
        def spot() -> SpotTranches:
            return SpotTranches(
                self.shapes, portfolio, LegWeights.of(Schedule(tranche.maturity), portfolio.rates)
            )

        return portfolio.kept((SpotTranches, self.shapes, tranche.maturity), spot).value(tranche)

    def loss_distribution(self, portfolio: Portfolio, years: float) -> tuple[Floats, Floats]:
        """The loss after each number of further defaults, the realised one included, and its probability."""
        check_number("the time", years, 0, expected="years from today")
        pool = AveragePool.of(portfolio)
        return pool.losses, distributions(self.shapes, pool, np.array([float(years)]))[0]
