"""The jump diffusion of an index's spread (O'Kane 2008, section 22.3.2), with defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from pricing.checks import check_between

RANGES: Mapping[str, tuple[float, float]] = {
    "kappa": (0.0, 10.0),
    "long_run": (0.0, 0.5),
    "sigma": (0.0, 0.2),
    "jump_rate": (0.0, 50.0),
    "jump_size": (0.0, 0.5),
    "default_rate": (0.0, 50.0),
    "paths": (16.0, 1e6),
}
"""The bounds of each parameter of `JumpDiffusion`, and of the number of paths that simulate it."""


@dataclass(frozen=True, slots=True)
class JumpDiffusion:
    """dS = kappa (long_run - S) dt + sigma dW + jump_size (dN - jump_rate dt), in the real world.

    Spreads are decimals, so a `sigma` of 0.002 is 20 bp over a year. `default_rate` is the number of the
    index's names that default in a year, on average. The book has none.
    """

    kappa: float
    long_run: float
    sigma: float
    jump_rate: float
    jump_size: float
    default_rate: float

    def __post_init__(self) -> None:
        for field in fields(self):
            low, high = RANGES[field.name]
            check_between(field.name, getattr(self, field.name), low, high)
