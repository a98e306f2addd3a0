"""What a model of a portfolio's loss provides, so that one calibrator and one pricer serve them all."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, NamedTuple, Self

from pricing.checks import check_between
from pricing.correlation.measures import Value
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import TrancheQuote
from pricing.correlation.tranche import Tranche
from pricing.errors import PricingError


class Range(NamedTuple):
    """A parameter's bounds, and its value at each of the calibrator's starting points.

    One with no `starts` is not searched for, and stays at its default unless it is held.
    """

    low: float
    high: float
    starts: tuple[float, ...] = ()


@dataclass(frozen=True)
class LossModel(ABC):
    """Its fields are its parameters, as decimals. It is hashable, and keeps the pool's expected loss."""

    NAME: ClassVar[str]
    RANGES: ClassVar[Mapping[str, Range]]

    def __post_init__(self) -> None:
        self.check_parameters({name: getattr(self, name) for name in self.RANGES})

    @classmethod
    def check_parameters(cls, levels: Mapping[str, float]) -> None:
        for name, level in levels.items():
            if name not in cls.RANGES:
                expected = f"one of {', '.join(cls.RANGES)}" if cls.RANGES else "none"
                raise PricingError(f"the {cls.NAME} model has no parameter {name!r}: expected {expected}")
            low, high, _ = cls.RANGES[name]
            check_between(f"{name} of the {cls.NAME} model", level, low, high)

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in self.RANGES}

    @classmethod
    def solve(
        cls, portfolio: Portfolio, quotes: Sequence[TrancheQuote], held: Mapping[str, float]
    ) -> Self | None:
        """A model with too many unknowns for the calibrator's search fits itself here."""
        return None

    def doubts(self, portfolio: Portfolio, until: date) -> list[str]:
        """What a user should know of this model on these names."""
        return []

    @abstractmethod
    def value(self, tranche: Tranche, portfolio: Portfolio) -> Value:
        """Of what is left of bought protection."""
