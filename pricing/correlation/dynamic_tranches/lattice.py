"""The stochastic generator (O'Kane 2008, section 24.4), on a lattice of dates, factor nodes and defaults.

The next default comes at the rate g_n(t) exp(X(t)), where X is the factor. Forward induction solves each g_n
so that the number of defaults keeps the distribution of the fitted chain, at every date. That does the work
of the drift in equation 24.7: today's tranches keep their prices at any volatility. Future prices are
conditional expectations under rates that are positive, so they too are free of arbitrage.

Within a step the chain passes on from n to n + 1 with the odds g_n exp(X), and may then pass on again. So a
cascade of any speed fits in a step, and it still meets every state on its way.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Floats
from pricing.compiled import inner_kernel, kernel
from pricing.correlation.chain.generator import distributions
from pricing.correlation.chain.pool import AveragePool
from pricing.correlation.dynamic_tranches.factor import Factor
from pricing.correlation.models.markov import Markov
from pricing.correlation.portfolio import Portfolio
from pricing.errors import PricingError

STEPS = 4
"""Between two dates of the legs, which are a quarter apart or less."""

_LARGEST_ODDS, _LEAST = 1e12, 1e-100


@dataclass(frozen=True, eq=False)
class Lattice:
    """Values on it are (nodes, states, any number of columns)."""

    pool: AveragePool
    steps: int  # from one date of the legs to the next
    times: Floats  # (dates,)
    factor: Factor
    recoveries: Floats  # (dates, states)
    chances: Floats  # (dates, nodes, states)
    passing: Floats  # (steps, nodes, states): the chance of going on to the next state

    @classmethod
    def of(cls, model: Markov, portfolio: Portfolio, leg_times: Floats, steps: int = STEPS) -> "Lattice":
        """Every `steps`-th of its dates is one of `leg_times`."""
        if not isinstance(model, Markov):
            raise PricingError(f"the model is {model!r}: expected Markov, since this needs the loss's path")
        if model.volatility is None:
            raise PricingError(
                "the markov model has no volatility: expected one, since no tranche implies it"
            )
        places = np.arange((len(leg_times) - 1) * steps + 1) / steps
        pool, times = AveragePool.of(portfolio), np.interp(places, np.arange(len(leg_times)), leg_times)
        marginals = distributions(model.shapes, pool, times)
        factor = Factor.of(times, model.volatility, model.mean_reversion)
        return cls(
            pool, steps, times, factor, pool.recoveries(times, marginals), *_induction(marginals, factor)
        )

    def mixed(self, step: int, values: Floats) -> Floats:
        """From values at a step's end, those before the factor's move, and after the step's defaults."""
        return np.reshape(self.factor.moves[step] @ values.reshape(len(values), -1), values.shape)

    def passed(self, step: int, values: Floats) -> Floats:
        """From values after a step's defaults, those at its start. It writes over `values`."""
        pass_back(values, 1 - self.passing[step], self.passing[step])
        return values


def extrapolated(
    value: Callable[[Lattice], Floats], model: Markov, portfolio: Portfolio, leg_times: Floats, steps: int
) -> Floats:
    """The error is in proportion to the step, so a lattice of half the steps shows it (Richardson)."""
    if not (isinstance(steps, int) and 2 <= steps <= 92 and steps % 2 == 0):
        raise PricingError(f"steps is {steps!r}: expected an even number of dates in a quarter, 2 to 92")
    fine, coarse = (value(Lattice.of(model, portfolio, leg_times, each)) for each in (steps, steps // 2))
    return 2 * fine - coarse


def _induction(marginals: Floats, factor: Factor) -> tuple[Floats, Floats]:
    """What leaves a state is the rise in the chance of being beyond it, and what stays is its own chance."""
    beyond = np.zeros(marginals.shape)
    beyond[:, :-1] = np.cumsum(marginals[:, :0:-1], axis=1)[:, ::-1]
    leaving = np.maximum(np.diff(beyond, axis=0), 0.0)
    odds = np.minimum(leaving / np.maximum(marginals[1:], _LEAST), _LARGEST_ODDS)
    chances = np.empty((len(marginals), len(factor.weights), marginals.shape[1]))
    chances[0], passing = np.outer(factor.weights, marginals[0]), np.empty(chances[1:].shape)
    for step, moves in enumerate(factor.moves):
        after = chances[step].copy()
        _pass_on(after, factor.levels[step], odds[step], passing[step])
        chances[step + 1] = moves.T @ after
    return chances, passing


@inner_kernel
def _scale(chances: Floats, levels: Floats, odds: float) -> float:
    """The g at which `chances` leave at these `odds` in all. They are concave in g, so Newton only climbs."""
    scale, total = 0.0, 0.0
    for node in range(len(levels)):
        total += chances[node]
    if total < _LEAST:
        return odds
    for _ in range(50):
        left, stayed, slope = 0.0, 0.0, 0.0
        for node in range(len(levels)):
            stays = 1 / (1 + scale * levels[node])
            share = chances[node] / total * stays
            left += share * scale * levels[node]
            stayed += share
            slope += share * stays * levels[node]
        rise = (odds * stayed - left) * stayed / slope
        scale += rise
        if rise <= 1e-8 * scale:
            break
    return scale


@kernel
def _pass_on(chances: Floats, levels: Floats, odds: Floats, passing: Floats) -> None:
    """One step's defaults, in place. `chances` and `passing` are (nodes, states)."""
    for state in range(len(odds)):
        scale = _scale(chances[:, state], levels, odds[state])
        for node in range(len(levels)):
            own = scale * levels[node]
            passing[node, state] = own / (1 + own)
            if state + 1 < len(odds):
                chances[node, state + 1] += chances[node, state] * passing[node, state]
            chances[node, state] /= 1 + own


@kernel
def pass_back(values: Floats, own: Floats, onward: Floats) -> None:
    """From the last state down, values[n] = own[n] values[n] + onward[n] values[n + 1], at each node."""
    nodes, states, columns = values.shape
    for node in range(nodes):
        for state in range(states - 2, -1, -1):
            here, above = values[node, state], values[node, state + 1]
            kept, taken = own[node, state], onward[node, state]
            for column in range(columns):
                here[column] = kept * here[column] + taken * above[column]
