"""Models in which names are independent given some common state. They share the recursion, and its risk."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_number
from pricing.correlation.losses.factor import bounded
from pricing.correlation.measures import Risk, Value
from pricing.correlation.models.conditional import Conditional, kept_for
from pricing.correlation.models.model import LossModel
from pricing.correlation.models.states import SharedStates, States, certain, checked
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.tranche import Tranche
from pricing.correlation.write_down import CappedRisk, WriteDown

_LARGEST_KEPT = 50_000  # conditional probabilities of one date


@dataclass(frozen=True)
class FactorModel(LossModel):
    """A new one gives its `NAME`, its `RANGES` and its `states`, and has values and risk from those."""

    @abstractmethod
    def states(self, probabilities: Floats, years: float, names: int) -> States:
        """For default `probabilities` (distinct names,) by `years` from today, in a pool of `names`.

        Each is within 1e-15 of neither 0 nor 1. Names that share a probability come once. `years` is
        positive, and `names` counts those that have defaulted too, so that a default moves no state.
        """

    def states_of(self, portfolio: Portfolio, years: float) -> States:
        """With a row for every name, which is zero for one with no weight."""
        check_number("the time", years, 0, expected="years from today")
        live = portfolio.weights > 0
        defaults = portfolio.default_probabilities(np.array([float(years)]))[live, 0]
        states, rows = self.shared_states(defaults, float(years), len(portfolio))
        probabilities, slopes = np.zeros((2, len(portfolio), len(states.weights)))
        probabilities[live], slopes[live] = states.probabilities[rows], states.slopes[rows]
        return States(states.weights, probabilities, slopes)

    def value(self, tranche: Tranche, portfolio: Portfolio) -> Value:
        return tranche.value_from(portfolio, self.capped)

    def risk(self, tranche: Tranche, portfolio: Portfolio) -> Risk:
        """By name, with the parameters held."""
        return replace(tranche.risk_from(portfolio, self.capped_risk), value=self.value(tranche, portfolio))

    def capped(self, write_down: WriteDown, times: Floats, cap: float) -> Floats:
        """E[min(what defaults take from one end of the pool, cap)], (times,)."""
        return self._conditional(write_down).expected(times, cap)

    def capped_risk(self, write_down: WriteDown, times: Floats, cap: float) -> CappedRisk:
        return self._conditional(write_down).risk(times, cap)

    def shared_states(self, probabilities: Floats, years: float, names: int) -> SharedStates:
        """`states`, for any probabilities in any order."""
        if not years or not len(probabilities):
            distinct, rows = np.unique(probabilities, return_inverse=True)
            return SharedStates(certain(distinct), rows)
        distinct, rows = np.unique(bounded(probabilities), return_inverse=True)
        return SharedStates(checked(self.states(distinct, years, names), self), rows)

    def _conditional(self, write_down: WriteDown) -> Conditional:
        states = partial(self._kept_states, write_down.portfolio)
        return Conditional(write_down, self, write_down.lattice, write_down.reach(), states)

    def _kept_states(self, portfolio: Portfolio, probabilities: Floats, years: float) -> SharedStates:
        """Strikes, and both ends of the pool, share them."""
        known: dict[float, SharedStates] = kept_for(portfolio, "states", self, 1)
        found = known.get(years) or self.shared_states(probabilities, years, len(portfolio))
        if found.states.probabilities.size <= _LARGEST_KEPT:
            known[years] = found
        return found
