"""The mixing copula (O'Kane 2008, section 21.9): a Gaussian copula whose correlation is uncertain.

It is none, `correlation`, or full. At exactly 100%, names that share a curve have no derivative of their own,
so the full state is at 99.99%, the Gaussian engine's highest.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.losses.factor import MAX_CORRELATION
from pricing.correlation.models.conditional import mixed_risk
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.gaussian import gaussian_states
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import States, certain
from pricing.correlation.write_down import CappedRisk, WriteDown
from pricing.errors import PricingError


@dataclass(frozen=True)
class Mixing(FactorModel):
    """The weights are the chances of no correlation and of full correlation."""

    NAME: ClassVar = "mixing"
    RANGES: ClassVar = {
        "correlation": Range(0.0, 0.99, (0.15, 0.5)),
        "independent_weight": Range(0.0, 1.0, (0.4, 0.15)),
        "systemic_weight": Range(0.0, 1.0, (0.08, 0.3)),
    }

    correlation: float = 0.3
    independent_weight: float = 0.0
    systemic_weight: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if (total := self.independent_weight + self.systemic_weight) > 1 + 1e-15:
            raise PricingError(
                f"independent_weight and systemic_weight of the mixing model add up to {total:g}: "
                "expected at most 1"
            )

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        parts = [
            (weight, gaussian_states(probabilities, level, names) if level else certain(probabilities))
            for weight, level in self._parts
        ]
        return States(
            np.concatenate([weight * states.weights for weight, states in parts]),
            np.hstack([states.probabilities for _, states in parts]),
            np.hstack([states.slopes for _, states in parts]),
        )

    def capped(self, write_down: WriteDown, times: Floats, cap: float) -> Floats:
        """State by state, since the outer two are cached whatever the parameters."""
        return np.asarray(
            sum(weight * write_down.expected(times, cap, level, "recursion") for weight, level in self._parts)
        )

    def capped_risk(self, write_down: WriteDown, times: Floats, cap: float) -> CappedRisk:
        return mixed_risk([(weight, write_down.risk(times, cap, level)) for weight, level in self._parts])

    @property
    def _parts(self) -> list[tuple[float, float]]:
        """The chance and the correlation of each state that can happen."""
        middle = 1 - self.independent_weight - self.systemic_weight
        parts = (
            (self.independent_weight, 0.0),
            (middle, self.correlation),
            (self.systemic_weight, MAX_CORRELATION),
        )
        return [part for part in parts if part[0] > 0]
