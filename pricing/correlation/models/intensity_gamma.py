"""The intensity gamma model of Joshi and Stacey (O'Kane 2008, section 23.3).

Names default independently, each at its own rate c per unit of business time I(t), which is calendar time
plus two gamma processes. With c flat, equation 23.2 gives the hazard rate:

    c + gamma1 log(1 + c / lambda1) + gamma2 log(1 + c / lambda2)

Prices give every name's c one shape in time, flat unless it has a `step`, and at each date the level that
gives its survival to that date. That is the book's model on curves of that shape. `default_times` follows the
book on any curves, with each name's own c along the path.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import log1p

from pricing.arrays import Floats
from pricing.checks import check_date
from pricing.correlation.models.dynamic import DynamicModel
from pricing.correlation.models.joint_defaults import Move, first_passages, hazard_grid
from pricing.correlation.models.loadings import loaded_states, no_own_hazard, sloped, solve_loadings
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import States, certain
from pricing.correlation.models.transform_rule import Rule, gauss_rule, node_count
from pricing.correlation.portfolio import Portfolio
from pricing.errors import PricingError


@dataclass(frozen=True)
class IntensityGamma(DynamicModel):
    """In a year, process j adds a gamma variable of shape `gamma<j>` and inverse scale `lambda<j>`.

    With `gamma2` at zero there is one process. The drift is 1: any other only rescales c (section 23.3.7).
    After `step_years`, prices take each c as `step` times what it was before.
    """

    gamma1: float = 0.02
    lambda1: float = 0.05
    gamma2: float = 0.0
    lambda2: float = 1.0
    step: float = 1.0
    step_years: float = 3.0

    NAME: ClassVar = "intensity_gamma"
    RANGES: ClassVar = {
        "gamma1": Range(0.0, 5.0, (2e-4, 0.01)),
        "lambda1": Range(1e-4, 100.0, (2e-4, 0.003)),
        "gamma2": Range(0.0, 5.0, (0.05, 0.2)),
        "lambda2": Range(1e-4, 100.0, (0.1, 0.05)),
        "step": Range(0.05, 20.0),
        "step_years": Range(0.0, 30.0),
    }

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        if not self._processes:
            return certain(probabilities)
        rule = self._business_time(years, node_count(names))
        return loaded_states(rule, probabilities, no_own_hazard, float(rule.weights @ rule.nodes))

    def stepped_as(self, portfolio: Portfolio, at: date, until: date) -> Self:
        """With the `step` of a name that has the pool's average hazard rates, before `at` and after it."""
        check_date("the step's date", at)
        check_date("the horizon", until)
        if not portfolio.rates.today < at < until:
            raise PricingError(
                f"the step is on {at}: expected a date between {portfolio.rates.today} and {until}"
            )
        times = np.array([0.0, portfolio.rates.years_to(at), portfolio.rates.years_to(until)])
        rates = np.diff(portfolio.weights @ portfolio.cumulative_hazards(times)) / np.diff(times)
        if not (rates > 0).all():
            raise PricingError(
                f"the pool's hazard rate is {rates.min():g} on one side of {at}: expected one above 0"
            )
        before, after = self._per_business_time(rates / portfolio.weights.sum())
        return replace(self, step=float(after / before), step_years=float(times[1]))

    def default_times(
        self, portfolio: Portfolio, until: date, paths: int, rng: np.random.Generator, *, steps: int = 60
    ) -> Floats:
        """(paths, names), in years, and infinite past the horizon.

        Who has defaulted by the end of each step is exact. Within a step, all its jumps come at one moment.
        """
        times, hazards = hazard_grid(portfolio, until, steps)
        spans = np.diff(times)

        def moves(count: int) -> Iterator[Move]:
            for span in spans.tolist():
                jump = np.zeros((count, 1))
                for shape, inverse_scale in self._processes:
                    jump += rng.standard_gamma(shape * span, (count, 1)) / inverse_scale
                yield Move(span, jump, rng.random((count, 1)))

        return first_passages(times, self._per_business_time(np.diff(hazards) / spans), moves, paths, rng)

    @property
    def _processes(self) -> list[tuple[float, float]]:
        return [each for each in ((self.gamma1, self.lambda1), (self.gamma2, self.lambda2)) if each[0] > 0]

    def _hazard_rate(self, c: NDArray[Any]) -> NDArray[Any]:
        jumps = sum(shape * log1p(c / inverse_scale) for shape, inverse_scale in self._processes)
        return np.asarray(c + jumps)

    def _per_business_time(self, hazard_rates: Floats) -> Floats:
        return solve_loadings(sloped(self._hazard_rate), hazard_rates, 0 * hazard_rates)

    def _business_time(self, years: float, count: int) -> Rule:
        """What passes after the step counts `step` times."""
        early, late = min(years, self.step_years), max(years - self.step_years, 0.0)

        def exponent(s: NDArray[Any]) -> NDArray[Any]:
            if self.step == 1:
                return np.asarray(years * self._hazard_rate(s))
            return np.asarray(early * self._hazard_rate(s) + late * self._hazard_rate(self.step * s))

        drift = early + self.step * late
        pace = 1 + sum(shape / inverse_scale for shape, inverse_scale in self._processes)
        tail = sum(1 / inverse_scale for _, inverse_scale in self._processes)
        return gauss_rule(exponent, drift, drift * pace, tail * max(self.step, 1.0), count)
