"""Default as a Cox process, on simulated paths of the short rate and the hazard rate (O'Kane 2008, 3.7)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid
from scipy.special import exprel

from pricing.arrays import Floats
from pricing.checks import as_probabilities
from pricing.errors import PricingError
from pricing.estimates import Estimate


@dataclass(frozen=True, eq=False)
class CoxPaths:
    """`interest` and `exposure` are the integrals of the two rates up to each of `years`: (paths, times).

    Values average the default out of each path, as the second algorithm of section 3.7.1 does.
    """

    years: Floats
    interest: Floats
    exposure: Floats

    def __post_init__(self) -> None:
        _check_paths(self.years, self.interest, self.exposure)
        if self.interest[:, 0].any() or self.exposure[:, 0].any():
            raise PricingError("expected integrals that start at 0: `from_rates` takes the rates themselves")

    @classmethod
    def from_rates(cls, years: ArrayLike, rates: ArrayLike, hazards: ArrayLike) -> "CoxPaths":
        """From any model's paths (paths, times), linear between `years`. `rates` may be one number."""
        times, short, hazard = (np.asarray(each, float) for each in (years, rates, hazards))
        short = short if short.ndim else np.full_like(hazard, short)
        _check_paths(times, short, hazard)
        return cls(times, *(cumulative_trapezoid(each, times, initial=0) for each in (short, hazard)))

    def survival(self) -> Estimate:
        """To the last time."""
        return Estimate.of(np.exp(-self.exposure[:, -1]))

    def risky_discount(self) -> Estimate:
        """The value of one unit at the last time, lost in a default (section 3.7.1)."""
        return Estimate.of(np.exp(-self.interest[:, -1] - self.exposure[:, -1]))

    def paid_at_default(self) -> Estimate:
        """The value of one unit at a default by the last time (3.7.2). Rates are flat within a step."""
        total = self.interest + self.exposure
        return Estimate.of(
            (np.exp(-total[:, :-1]) * np.diff(self.exposure) * exprel(-np.diff(total))).sum(axis=1)
        )

    def default_times(self, uniforms: ArrayLike) -> Floats:
        """(paths,): when each path's survival falls to its uniform number, or infinity if not by the end."""
        draws, steps = as_probabilities("the uniform numbers", uniforms), np.diff(self.exposure)
        if draws.shape != (len(steps),):
            raise PricingError(
                f"uniform numbers of shape {draws.shape}: expected one for each of {len(steps)} paths"
            )
        if falling := int((steps < 0).any(axis=1).sum()):
            raise PricingError(f"{falling} paths have a negative hazard rate, which has no default times")
        with np.errstate(divide="ignore"):
            targets = -np.log(draws)
        paths = np.flatnonzero(self.exposure[:, -1] > targets)
        step = (self.exposure[paths, 1:] > targets[paths, None]).argmax(axis=1)
        part = (targets[paths] - self.exposure[paths, step]) / steps[paths, step]
        times = np.full(len(draws), np.inf)
        times[paths] = self.years[step] + part * np.diff(self.years)[step]
        return times


def _check_paths(years: Floats, first: Floats, second: Floats) -> None:
    if years.ndim != 1 or len(years) < 2 or years[0] != 0 or not (np.diff(years) > 0).all():
        raise PricingError("expected two times or more, in years that rise from 0")
    if first.shape != second.shape or first.shape[1:] != years.shape or len(first) < 2:
        raise PricingError(
            f"paths of shapes {first.shape} and {second.shape}: "
            f"expected (2 paths or more, {len(years)}) for both"
        )
    if not all(np.isfinite(each).all() for each in (years, first, second)):
        raise PricingError("expected finite numbers on every path")
