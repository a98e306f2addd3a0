"""Default times under a stochastic intensity, with the barrier and the control variate of Brigo's lecture.

Default comes when the integral of the intensity reaches an exponential trigger. Most triggers lie beyond the
horizon, where the payoff is known, so the lecture draws them below a barrier B and weights by 1 - exp(-B).
No one barrier is above every path's integral, so here each path takes its own integral as B. That has no
bias and wastes no draw, and with no volatility it is the lecture's barrier.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.checks import check_flag
from pricing.errors import PricingError
from pricing.estimates import Estimate, controlled_mean
from pricing.intensity.cir_paths import Scheme, simulate
from pricing.intensity.cox import CoxPaths
from pricing.intensity.grid import time_grid
from pricing.intensity.shifted import ShiftedCir

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Defaults:
    """Each of `paths` defaults at its one of `times` with its one of `chances`, and otherwise survives.

    With no barrier a chance is 1, or 0 with an infinite time. `probability` is the chances' true mean.
    """

    paths: CoxPaths
    times: Floats
    chances: Floats
    probability: float

    @classmethod
    def draw(
        cls, paths: CoxPaths, probability: float, rng: np.random.Generator, *, barrier: bool = True
    ) -> "Defaults":
        """On any model's paths. One whose hazard rate turns negative has no default times, and is refused."""
        check_flag("`barrier`", barrier)
        rising = np.maximum.accumulate(paths.exposure, axis=1)
        if (rising - paths.exposure).max() < _ROUNDING:
            # A shift of zero is a difference of two logarithms, which may fall by their rounding.
            paths = replace(paths, exposure=rising)
        uniforms = rng.random(len(rising))
        if not barrier:
            times = paths.default_times(1 - uniforms)
            return cls(paths, times, np.isfinite(times).astype(float), probability)
        chances = -np.expm1(-rising[:, -1])
        return cls(paths, paths.default_times(1 - uniforms * chances), chances, probability)

    def discount(self, times: Floats) -> Floats:
        """(paths,): each path's discount factor to its one of `times`, or to the horizon if that is first."""
        years, interest = self.paths.years, self.paths.interest
        position = np.interp(times, years, np.arange(len(years)))
        rows, step = np.arange(len(interest)), np.minimum(position.astype(int), len(years) - 2)
        before, after = interest[rows, step], interest[rows, step + 1]
        return np.asarray(np.exp(-before - (position - step) * (after - before)))

    def estimate(self, payoff: Callable[[Floats], ArrayLike], *, control: bool = True) -> Estimate:
        """The mean of `payoff`, a function of the paths' default times: infinite if beyond the horizon.

        The control variate is the indicator of a default by the horizon, whose mean the curve gives.
        """
        check_flag("`control`", control)
        survivals = np.full(len(self.times), np.inf)
        defaulted, survived = (np.asarray(payoff(times), float) for times in (self.times, survivals))
        if not all(
            each.shape == survivals.shape and np.isfinite(each).all() for each in (defaulted, survived)
        ):
            raise PricingError("expected a finite payoff for each path, also where its time is infinite")
        controls = [self.chances - self.probability] if control else []
        return controlled_mean(survived + self.chances * (defaulted - survived), *controls)


def simulate_defaults(
    model: ShiftedCir,
    until: date,
    paths: int,
    rng: np.random.Generator,
    *,
    barrier: bool = True,
    scheme: Scheme = Scheme.EXACT,
    steps_per_year: int = 12,
) -> Defaults:
    """Up to the horizon `until`, under the curve's own rates. The intensity is flat within a step."""
    years = time_grid(model.batch, [until], steps_per_year)
    exposure = simulate(model.process, years, paths, rng, scheme=scheme).integrals + model.integrated_shift(
        years
    )
    interest = np.broadcast_to(model.batch.interest(years), exposure.shape)
    return Defaults.draw(
        CoxPaths(years, interest, exposure), 1 - model.credit.survival(until), rng, barrier=barrier
    )
