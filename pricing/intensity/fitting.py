"""What the fits of a process to a curve and to options have in common."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.checks import check_between, check_flag
from pricing.errors import PricingError
from pricing.intensity.cir import JUMPS, LARGEST, Cir
from pricing.intensity.shifted import ShiftedCir

BOUNDS = {
    "y0": (0.0, 10.0),
    "kappa": (0.01, 5.0),
    "mu": (0.0, 10.0),
    "nu": (0.0, 2.0),
    "jump_rate": (0.01, 10.0),
    "jump_mean": (0.0, 1.0),
}
"""Of the search. A parameter that is held may lie outside them."""


@dataclass(frozen=True, eq=False)
class ProcessFit:
    """What any calibration gives. It has looked at the shift up to `until` years."""

    model: ShiftedCir
    until: float
    notes: tuple[str, ...]

    @property
    def process(self) -> Cir:
        return self.model.process

    def doubts(self) -> list[str]:
        """The model's, then the search's."""
        return [*self.model.doubts(self.until), *self.notes]


class HazardSteps(NamedTuple):
    """A curve's hazard rates up to a horizon, between `edges`. Their mean size, `level`, scales a search."""

    edges: Floats
    hazards: Floats
    level: float

    @classmethod
    def of(cls, batch: CurveBatch, until: float) -> "HazardSteps":
        edges = np.array([0.0, *batch.knots[:-1][batch.knots[:-1] < until], until])
        hazards = batch.hazards[0, : len(edges) - 1]
        return cls(edges, hazards, max(float(np.abs(hazards) @ np.diff(edges)) / until, 1e-4))


def held_parameters(held: Mapping[str, float], jumps: bool) -> dict[str, float]:
    """With the jumps held at zero, unless they are wanted."""
    check_flag("`jumps`", jumps)
    for name, value in held.items():
        if name not in LARGEST:
            raise PricingError(f"there is no parameter {name!r}: expected one of {', '.join(LARGEST)}")
        check_between(name, value, 0, LARGEST[name])
    given = [held[name] for name in JUMPS if name in held]
    wanted = all(given) if given else jumps
    return dict(held) if wanted else {**dict.fromkeys(JUMPS, 0.0), **held}


def notes_on_bounds(process: Cir, free: Iterable[str], tolerance: float) -> list[str]:
    """On the parameters that a search has left at a bound other than zero, to a relative `tolerance`."""
    return [
        f"{name} is at the search's bound of {bound:g}"
        for name in free
        for bound in BOUNDS[name]
        if bound and math.isclose(getattr(process, name), bound, rel_tol=tolerance)
    ]
