"""Recoveries that fall when defaults are many, which O'Kane (2008, section 21.4) describes with no model.

Ours has two regimes. In one, each name recovers its expected R. In the other, which has the chance
`all_or_nothing`, a name with default probability P recovers nothing if it would have defaulted even with the
probability P (1 - R), and everything otherwise. So, with p(P) its default probability in a common state,

    all is lost with probability p(P (1 - R))        all is recovered with probability p(P) - p(P (1 - R))

Both regimes keep each name's default probability and expected loss. In the second the whole pool can be
lost, and the mean recovery goes to zero in the worst states. Each end of the pool still takes one amount or
nothing from each name, so the recursion and its adjoint are exact.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.losses.units import Lattice
from pricing.correlation.models.conditional import Conditional, mixed_risk
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.gaussian import Gaussian
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import SharedStates, States, checked
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.write_down import CappedRisk, WriteDown
from pricing.errors import PricingError

_RANGES = {"all_or_nothing": Range(0.0, 1.0, (0.3, 0.7))}


@dataclass(frozen=True)
class _AllOrNothing(FactorModel):
    """Goes before a factor model in a class's bases. That model's `states` say which names default."""

    all_or_nothing: float = 0.5

    def states_of(self, portfolio: Portfolio, years: float) -> States:
        """States do not say what is recovered, and a caller would take it to be fixed."""
        if self.all_or_nothing:
            raise PricingError(
                f"the {self.NAME} model has random recoveries, which only a tranche can be valued on: "
                "expected a model with fixed recoveries"
            )
        return super().states_of(portfolio, years)

    def capped(self, write_down: WriteDown, times: Floats, cap: float) -> Floats:
        fixed = super().capped(write_down, times, cap)
        return fixed + self.all_or_nothing * (self._random(write_down).expected(times, cap) - fixed)

    def capped_risk(self, write_down: WriteDown, times: Floats, cap: float) -> CappedRisk:
        fixed, random = super().capped_risk(write_down, times, cap), self._random(write_down).risk(times, cap)
        return mixed_risk([(1 - self.all_or_nothing, fixed), (self.all_or_nothing, random)])

    def _random(self, write_down: WriteDown) -> Conditional:
        portfolio, states = write_down.portfolio, partial(self._random_states, write_down)
        lattice = partial(Lattice.of, portfolio.weights[write_down.live], len(portfolio))
        return Conditional(write_down, (self, "all or nothing"), lattice, portfolio.weights.sum(), states)

    def _random_states(self, write_down: WriteDown, probabilities: Floats, years: float) -> SharedStates:
        """The chances that a name's whole weight is taken from this end."""
        portfolio = write_down.portfolio
        # As complex numbers, the pairs are told apart many times as fast as rows of a table.
        pairs, rows = np.unique(
            probabilities + 1j * portfolio.recoveries[write_down.live], return_inverse=True
        )
        shares = np.array(
            [1 - pairs.imag] if write_down.end == "bottom" else [1 + 0 * pairs.imag, 1 - pairs.imag]
        )
        signs = np.array([1.0, -1.0])[: len(shares), None, None]
        states, places = self.shared_states((shares * pairs.real).ravel(), years, len(portfolio))
        places = places.reshape(shares.shape)
        chances = (signs * states.probabilities[places]).sum(axis=0)
        slopes = (signs * shares[:, :, None] * states.slopes[places]).sum(axis=0)
        return SharedStates(checked(States(states.weights, chances, slopes), self), rows)


@dataclass(frozen=True)
class RandomRecovery(_AllOrNothing, Gaussian):
    """On the Gaussian copula."""

    NAME = "random_recovery"
    RANGES = Gaussian.RANGES | _RANGES


@cache
def with_random_recovery(kind: type[FactorModel]) -> type[FactorModel]:
    """That kind of model with one more parameter, `all_or_nothing`. `calibrate` fits it as any other."""
    if not issubclass(kind, FactorModel) or issubclass(kind, _AllOrNothing) or "solve" in vars(kind):
        raise PricingError(
            f"the model is {kind.NAME}: expected a factor model with fixed recoveries, fitted by a search"
        )
    members = {"NAME": f"{kind.NAME} with random recovery", "RANGES": {**kind.RANGES, **_RANGES}}
    return dataclass(frozen=True)(type(f"{kind.__name__}WithRandomRecovery", (_AllOrNothing, kind), members))
