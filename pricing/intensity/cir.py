"""The square-root process with exponential jumps (Brigo and El-Bachir 2006, equations 13 to 18).

    dy = kappa (mu - y) dt + nu sqrt(y) dW + dJ

With Y the integral of y over t years, E exp(-s Y) = exp(log_a - b y0). The paper's formulas divide by nu^2,
and by a term that is zero where the mean jump is (h - kappa) / 2. These forms divide by neither:

    h = sqrt(kappa^2 + 2 s nu^2)      d = s nu^2 / (h + kappa)      e = (1 - exp(-h t)) / h
    b = s e / (1 - d e)
    log_a = -kappa mu s I(d) - jump_rate jump_mean s I(d - jump_mean s)
    I(c) = (t + log(1 - c e) / c) / (h - c), which is the integral of e / (1 - c e)
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq
from scipy.special import expm1, log1p

from pricing.arrays import Floats
from pricing.checks import as_numbers, check_between
from pricing.errors import PricingError

LARGEST = {"y0": 10.0, "kappa": 50.0, "mu": 10.0, "nu": 5.0, "jump_rate": 50.0, "jump_mean": 10.0}
"""Of each parameter. None may be negative."""
JUMPS = ("jump_rate", "jump_mean")


class Affine(NamedTuple):
    """An expectation of the form exp(log_a - b y)."""

    log_a: NDArray[Any]
    b: NDArray[Any]


@dataclass(frozen=True, slots=True)
class Cir:
    """An intensity that starts at `y0` and reverts to `mu`. Times are ACT/365F years.

    It jumps `jump_rate` times a year on average, by exponential amounts with the mean `jump_mean`.
    """

    y0: float
    kappa: float
    mu: float
    nu: float
    jump_rate: float = 0.0
    jump_mean: float = 0.0

    def __post_init__(self) -> None:
        for name, largest in LARGEST.items():
            check_between(name, getattr(self, name), 0, largest)

    @property
    def jumps(self) -> bool:
        return self.jump_rate * self.jump_mean > 0

    @property
    def feller(self) -> bool:
        """Whether the process stays off zero. The formulas hold either way."""
        return 2 * self.kappa * self.mu >= self.nu**2

    def affine(self, years: ArrayLike, s: ArrayLike = 1.0) -> Affine:
        """Of E exp(-s Y). `years` and `s` broadcast. A complex `s` may lie 0.22 radians past imaginary."""
        t, scale = np.asarray(years, float), np.asarray(s)
        if not (np.isfinite(t) & (t >= 0)).all():
            raise PricingError("expected times in years, from 0 on")
        h = np.sqrt(self.kappa**2 + 2 * scale * self.nu**2)
        d = _ratio(scale * self.nu**2, h + self.kappa, 0.0)
        e = t * _ratio(-expm1(-h * t), h * t, 1.0)

        def integral(c: NDArray[Any]) -> NDArray[Any]:
            return _ratio(t - e * _ratio(log1p(-c * e), -c * e, 1.0), h - c, 0.0)

        log_a = -self.kappa * self.mu * scale * integral(d)
        if self.jumps:
            log_a = log_a - self.jump_rate * self.jump_mean * scale * integral(d - self.jump_mean * scale)
        return Affine(log_a, scale * e / (1 - d * e))

    def survival(self, years: ArrayLike, y: ArrayLike | None = None) -> Floats:
        """E exp(-Y), from `y0` or from the levels `y`."""
        return np.asarray(np.exp(self.log_survival(years, y)))

    def log_survival(self, years: ArrayLike, y: ArrayLike | None = None) -> Floats:
        log_a, b = self.affine(years)
        return np.asarray(log_a - b * self._start(y))

    def hazard(self, years: ArrayLike, y: ArrayLike | None = None) -> Floats:
        """The forward hazard rate, -d log survival / dt, from the Riccati equations."""
        return self._hazard_at(self.affine(years).b, self._start(y))

    def highest_hazard(self, years: ArrayLike) -> Floats:
        """The most that `hazard` reaches between each of the rising `years` and the next.

        It is concave in b, and b rises with time, so it has one peak.
        """

        def slope(b: float) -> float:
            jumps = self.jump_rate * self.jump_mean / (1 + self.jump_mean * b) ** 2
            return self.kappa * (self.mu - self.y0) - self.y0 * self.nu**2 * b + jumps

        b = self.affine(years).b
        peak = b[0] if slope(b[0]) <= 0 else b[-1] if slope(b[-1]) >= 0 else brentq(slope, b[0], b[-1])
        return self._hazard_at(np.clip(peak, b[:-1], b[1:]), self.y0)

    def _start(self, y: ArrayLike | None) -> Floats | float:
        if y is None:
            return self.y0
        levels = as_numbers("the levels", y)
        if (levels < 0).any():
            raise PricingError(f"a level is {levels.min():g}: expected zero or more")
        return levels

    def _hazard_at(self, b: Floats, y: Floats | float) -> Floats:
        slope = 1 - self.kappa * b - self.nu**2 * b * b / 2
        jumps = self.jump_rate * self.jump_mean * b / (1 + self.jump_mean * b)
        return np.asarray(y * slope + self.kappa * self.mu * b + jumps)


def _ratio(top: NDArray[Any], bottom: NDArray[Any], at_zero: float) -> NDArray[Any]:
    return np.asarray(np.where(bottom == 0, at_zero, top / np.where(bottom == 0, 1, bottom)))
