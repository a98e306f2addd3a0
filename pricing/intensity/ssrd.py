"""The SSRD model of Brigo's lecture: a CIR++ short rate, correlated with a CIR++ or JCIR++ intensity.

    r = x + phi(t)        intensity = y + psi(t)        dW_x dW_y = correlation dt

Each shift fits its own curve. As in the lecture, the credit curve is the one fitted with no correlation.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_between
from pricing.errors import PricingError
from pricing.intensity.cir import Cir
from pricing.intensity.cir_paths import Scheme, checked_times, simulate
from pricing.intensity.cox import CoxPaths
from pricing.intensity.gaussian_mapping import gaussian_mapping
from pricing.intensity.shifted import ShiftedCir


class SsrdPaths(NamedTuple):
    """The integrals of the short rate and the intensity, and the two processes unshifted: (paths, times)."""

    cox: CoxPaths
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Ssrd:
    """`rate` is the process x, which is shifted to fit the discount curve under `intensity`."""

    rate: Cir
    intensity: ShiftedCir
    correlation: float

    def __post_init__(self) -> None:
        check_between("the correlation", self.correlation, -1, 1)
        if self.rate.jumps:
            raise PricingError(f"the short rate is {self.rate}: expected one with no jumps")

    def integrated_rate_shift(self, years: Floats) -> Floats:
        log_a, b = self.rate.affine(years)
        return np.asarray(self.intensity.batch.interest(years)[0] + log_a - b * self.rate.y0)

    def integrals(self, years: Floats, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Minus the logarithms of discount and survival, from `years[0]` with the processes at `x`, `y`."""

        def integral(process: Cir, shift: Floats, level: ArrayLike) -> Floats:
            log_a, b = process.affine(years - years[0])
            return np.asarray(shift - shift[0] - log_a + b * np.asarray(level, float))

        interest = integral(self.rate, self.integrated_rate_shift(years), x)
        return interest, integral(self.intensity.process, self.intensity.integrated_shift(years), y)

    def mapped(self, years: Floats, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """What correlation adds, by the Gaussian mapping, seen from `years[0]` as in `integrals`.

        First to a unit paid on survival to each of `years`, then to one paid at a default in each step.
        """
        times = np.interp(np.arange(2 * len(years) - 1) / 2, np.arange(len(years)), years)
        ends, middles = np.s_[..., ::2], np.s_[..., 1::2]
        risky = np.exp(-np.add(*self.integrals(times, x, y)))
        added = gaussian_mapping(self.rate, self.intensity.process, self.correlation, times - times[0], x, y)
        density = risky * (added.density + added.bond * self.intensity.shift(times))
        return (risky * added.bond)[ends], density[middles] * np.diff(years)

    def simulate(
        self, years: ArrayLike, paths: int, rng: np.random.Generator, *, scheme: Scheme = Scheme.QUADRATIC
    ) -> SsrdPaths:
        """The joint law is unknown, so exact transitions serve only where there is no correlation."""
        times = checked_times(years, paths, rng)
        first = second = None
        if self.correlation:
            first, other = (rng.standard_normal((len(times) - 1, paths)).T for _ in range(2))
            second = self.correlation * first + math.sqrt(1 - self.correlation**2) * other
        x = simulate(self.rate, times, paths, rng, scheme=scheme, normals=first)
        y = simulate(self.intensity.process, times, paths, rng, scheme=scheme, normals=second)
        interest = x.integrals + self.integrated_rate_shift(times)
        exposure = y.integrals + self.intensity.integrated_shift(times)
        return SsrdPaths(CoxPaths(times, interest, exposure), x.levels, y.levels)

    def doubts(self, until: float | None = None) -> list[str]:
        """The intensity's, and the short rate's Feller condition. A negative rate is no fault."""
        own = [] if self.rate.feller else ["the short rate's process breaks the Feller condition"]
        return self.intensity.doubts(until) + own
