"""The exact expectation for a few names: a sum over every set of them that might default."""

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.models.states import States
from pricing.correlation.squared.payoff import Layers, Outlook

MOST_NAMES = 10


class Enumeration:
    """`jumps`, (2, names), is what a default takes of a name: at its expected recovery, and at none."""

    def __init__(self, layers: Layers, jumps: Floats) -> None:
        names = jumps.shape[1]
        is_in = np.arange(2**names)[:, None] >> np.arange(names) & 1
        amounts = is_in * jumps[0]
        rises = amounts @ layers.steps.T
        # (3, sets, names): with each name in turn made to survive, or to take one of its jumps.
        forced = np.vstack([np.zeros(names), jumps])[:, None] - amounts
        self._forced = layers.taken(rises[:, None] + forced[..., None] * layers.steps.T)
        self._taken = layers.taken(rises)

    def outlook(self, states: States, dates_left: int) -> Outlook:
        chances = np.ones((1, len(states.weights)))
        for p in states.probabilities:
            chances = np.vstack([chances * (1 - p), chances * p])
        overall = chances @ states.weights
        by_conditional = (self._forced[1] - self._forced[0]).T @ chances
        by_probability = (by_conditional * states.slopes) @ states.weights
        return Outlook(float(overall @ self._taken), np.zeros(1), by_probability, overall @ self._forced[1:])
