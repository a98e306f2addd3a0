"""Loss units: the lattice that an exact loss distribution lies on (O'Kane 2008, section 18.3.2).

Where the names' amounts have no common unit of a workable size, each default falls on the two lattice
points around its amount, with the odds that keep its mean. That adds a variance of unit² / 4 at most.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.arrays import Flags, Floats, Ints

_ROUNDING = 1e-8  # of a unit


class Lattice(NamedTuple):
    """Name i loses `steps[i]` units, and one more with probability `fractions[i]`."""

    unit: float
    steps: Ints
    fractions: Floats

    @classmethod
    def of(cls, amounts: Floats, names: int) -> "Lattice":
        """`names` counts those that have defaulted too, so that a default leaves the unit as it was."""
        spacing = min(max(names, 16), 128) / 2**19
        unit = _common_unit(amounts, spacing / 4) or _majority_unit(amounts, spacing) or spacing
        units = amounts / unit
        units = np.where(_is_whole(units), units.round(), units)
        return cls(unit, units.astype(np.int64), units % 1)

    @property
    def exact(self) -> bool:
        return not self.fractions.any()

    @property
    def size(self) -> int:
        """The largest loss, in units."""
        return int(self.steps.sum() + np.count_nonzero(self.fractions))


def _common_unit(amounts: Floats, finest: float) -> float | None:
    """Euclid's algorithm, stopped at remainders under `finest`."""
    unit = 0.0
    for amount in np.unique(amounts).tolist():
        while amount >= finest:
            unit, amount = amount, abs(math.remainder(unit, amount))
    if not unit:
        return None
    largest = float(amounts.max())
    unit = largest / round(largest / unit)  # sheds the remainders' rounding
    return unit if _is_whole(amounts / unit).all() else None


def _majority_unit(amounts: Floats, spacing: float) -> float | None:
    """One that is exact for an amount that most names share."""
    middle = float(np.sort(amounts)[len(amounts) // 2])
    is_shared = np.count_nonzero(amounts == middle) > max(len(amounts) / 2, 1)
    return middle / math.ceil(middle / spacing) if is_shared and middle >= spacing else None


def _is_whole(units: Floats) -> Flags:
    return np.asarray(np.abs(units - units.round()) < _ROUNDING)
