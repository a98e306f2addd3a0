"""CIR++ and JCIR++: a square-root intensity, shifted to fit a credit curve (Brigo and El-Bachir 2006).

intensity(t) = y(t) + shift(t)        integral of the shift = log(survival of y alone / market survival)
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.cds.batch import CurveBatch
from pricing.checks import check_kind, check_number
from pricing.intensity.cir import Cir

_ROUNDING = 1e-9


def integrated_shift(process: Cir, batch: CurveBatch, years: ArrayLike) -> Floats:
    """(states, times): the integral of the shift that fits each state, up to each of `years` (times,)."""
    times = np.asarray(years, float)
    log_a, b = process.affine(times)
    return np.asarray(batch.exposure(times) + log_a - b * process.y0)


@dataclass(frozen=True, eq=False)
class ShiftedCir:
    """`process`, plus the shift at which survival is that of `credit`. Times are ACT/365F years."""

    process: Cir
    credit: CreditCurve

    def __post_init__(self) -> None:
        check_kind("the process", self.process, Cir)
        check_kind("the curve", self.credit, CreditCurve)

    @cached_property
    def batch(self) -> CurveBatch:
        return CurveBatch.of(self.credit)

    def shift(self, years: ArrayLike) -> Floats:
        """At a knot, this is the shift that runs up to it."""
        times, knots = np.asarray(years, float), self.batch.knots
        segments = np.minimum(np.searchsorted(knots, times), len(knots) - 1)
        return np.asarray(self.batch.hazards[0, segments] - self.process.hazard(times))

    def integrated_shift(self, years: ArrayLike) -> Floats:
        times = np.asarray(years, float)
        return integrated_shift(self.process, self.batch, times.ravel()).reshape(times.shape)

    def survival(self, years: ArrayLike, start: float = 0.0, y: ArrayLike | None = None) -> Floats:
        """To `years`, given survival to `start` with the process then at `y`. By default, from today."""
        shift = self.integrated_shift(years) - self.integrated_shift(start)
        return np.asarray(np.exp(-shift) * self.process.survival(np.asarray(years, float) - start, y))

    def lowest_shift(self, until: float | None = None) -> tuple[float, float]:
        """The lowest shift on any day up to `until` or the last quote, and when it is."""
        until = float(self.batch.knots[-1]) if until is None else until
        check_number("the horizon", until, expected="years from today")
        days = max(round(365 * until), 1)
        times = np.append(0.0, (np.arange(days) + 0.5) / 365)
        shifts = self.shift(times)
        return float(shifts.min()), float(times[shifts.argmin()])

    def doubts(self, until: float | None = None) -> list[str]:
        """What a user should know: a negative shift up to `until`, or a process that reaches zero."""
        lowest, when = self.lowest_shift(until)
        process, found = self.process, []
        if lowest < -_ROUNDING:
            found.append(
                f"the shift is {lowest * 1e4:.3g} bp at {when:.1f} years, so the intensity can be negative"
            )
        if not process.feller:
            drift, variance = 2 * process.kappa * process.mu, process.nu**2
            found.append(f"the Feller condition is broken: 2 kappa mu is {drift:.3g}, nu^2 {variance:.3g}")
        return found
