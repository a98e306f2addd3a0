"""Curves through a few points in strike, flat beyond them, with derivatives by each point's level."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator, make_interp_spline

from pricing.arrays import Floats

_STEP = 1e-5


class Interpolation(StrEnum):
    """Of base correlation, between two strikes."""

    LINEAR = "linear"
    SPLINE = "spline"
    """The natural cubic spline. It can overshoot its points."""
    MONOTONE = "monotone"
    """The piecewise cubic of SciPy's PCHIP, which stays between each two points."""


@dataclass(frozen=True, eq=False)
class StrikeCurve:
    """`strikes` rise, and `levels` has one for each."""

    strikes: Floats
    levels: Floats
    interpolation: Interpolation

    def __call__(self, strike: float) -> float:
        if self.interpolation is Interpolation.LINEAR or not self._is_between_points(strike):
            return float(np.interp(strike, self.strikes, self.levels))
        return float(self._curve(strike))

    def weights(self, strike: float) -> Floats:
        """(points,): the derivative by each level. They add up to one."""
        if not self._is_between_points(strike):
            return np.asarray(np.eye(len(self.strikes))[np.abs(self.strikes - strike).argmin()])
        if self.interpolation is not Interpolation.MONOTONE:
            return np.asarray(self._units(strike))
        steps, moved = self._moved
        up, down = moved(strike)
        return np.asarray(-np.diff([1.0, *((up - down) / (2 * steps)), 0.0]))

    def slope(self, strike: float) -> float:
        """The derivative by the strike: from above, where there is a corner."""
        return float(self._curve(strike, 1)) if self.strikes[0] <= strike < self.strikes[-1] else 0.0

    def _is_between_points(self, strike: float) -> bool:
        return bool(self.strikes[0] < strike < self.strikes[-1]) and strike not in self.strikes

    @cached_property
    def _curve(self) -> Any:
        return self._through(self.levels)

    @cached_property
    def _units(self) -> Any:
        return self._through(np.eye(len(self.strikes)))

    @cached_property
    def _moved(self) -> tuple[Floats, Any]:
        """A monotone curve is not linear in its levels, so each rise between two is moved up and down."""
        steps = _STEP * np.maximum(np.abs(np.diff(self.levels)), _STEP)
        moves = np.tri(len(self.strikes), len(steps), -1) * steps
        return steps, self._through(self.levels[:, None, None] + np.stack([moves, -moves], axis=1))

    def _through(self, levels: Floats) -> Any:
        match self.interpolation:
            case Interpolation.LINEAR:
                return make_interp_spline(self.strikes, levels, k=1)
            case Interpolation.SPLINE:
                return CubicSpline(self.strikes, levels, bc_type="natural")
            case Interpolation.MONOTONE:
                return PchipInterpolator(self.strikes, levels)
