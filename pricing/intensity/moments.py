"""Means of the square-root process, in forms that keep their digits where it hardly reverts."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from pricing.arrays import Floats
from pricing.intensity.cir import Cir


def decayed(kappa: float, years: ArrayLike) -> Floats:
    """The integral of exp(-kappa t)."""
    return np.asarray(years * exprel(-kappa * np.asarray(years, float)))


def decayed_twice(kappa: float, years: ArrayLike) -> Floats:
    """The integral of `decayed`."""
    times = np.asarray(years, float)
    x = kappa * times
    return np.asarray(times**2 * np.where(x < 1e-4, 0.5 - x / 6, (1 - exprel(-x)) / np.maximum(x, 1e-4)))


def inflow(process: Cir) -> float:
    """The mean drift at zero, jumps included."""
    return process.kappa * process.mu + process.jump_rate * process.jump_mean


def mean_integral(process: Cir, years: ArrayLike, y: Floats) -> Floats:
    """E Y, from the level `y`."""
    return np.asarray(
        y * decayed(process.kappa, years) + inflow(process) * decayed_twice(process.kappa, years)
    )
