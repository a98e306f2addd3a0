"""What losses and recoveries are expected to take of the super-tranche, date by date (equation 22.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_count
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.states import States
from pricing.correlation.squared.circles import Circles, draw_starts
from pricing.correlation.squared.enumeration import MOST_NAMES, Enumeration
from pricing.correlation.squared.payoff import Layers, Outlook
from pricing.correlation.squared.pools import Pools
from pricing.errors import PricingError

PATHS = 4096

_FEWEST_PATHS, _MOST_DRAWS = 64, 2**28


@dataclass(frozen=True)
class Sampling:
    paths: int
    seed: int
    with_risk: bool

    def check(self, names: int) -> None:
        check_count("the number of paths", self.paths, _FEWEST_PATHS, _MOST_DRAWS // names)
        check_count("the seed", self.seed, 0)


class Outlooks(NamedTuple):
    """The fields of `Outlook`, with the dates as a last axis."""

    taken: Floats
    noise: Floats
    by_probability: Floats
    after_default: Floats


def outlooks(
    layers: tuple[Layers, Layers], pools: Pools, model: FactorModel, times: Floats, sampling: Sampling
) -> tuple[Outlooks, Outlooks]:
    """From the bottom and from the top. `times` start at zero."""
    _check_model(model)
    sampling.check(len(pools))
    recoveries = np.where(pools.weights > 0, pools.recoveries, 0.0)
    jumps = np.array([[1 - recoveries, np.ones(len(pools))], [recoveries, np.zeros(len(pools))]])
    is_simulated = len(pools) > MOST_NAMES  # defaulted names count, so a default never changes the method
    starts = draw_starts(sampling.paths, pools.ranks, sampling.seed) if is_simulated else None
    ends = [_End(*each, starts, sampling.with_risk) for each in zip(layers, jumps, strict=True)]
    for dates_left, years in zip(range(len(times) - 2, -1, -1), times[1:].tolist(), strict=True):
        states = model.states_of(pools, years)
        for end in ends:
            end.add_date(states, dates_left)
    bottom, top = (Outlooks(*(np.stack(f, axis=-1) for f in zip(*end.dates, strict=True))) for end in ends)
    return bottom, top


class _End:
    """`dates` begin with today. Mostly, recoveries cannot reach the super-tranche, and the top stays so."""

    def __init__(self, layers: Layers, jumps: Floats, starts: Floats | None, with_risk: bool) -> None:
        noise, flat = np.zeros(1 if starts is None else len(starts)), np.zeros(jumps.shape[1])
        today = Outlook(float(layers.taken()), noise, flat, layers.taken(jumps[..., None] * layers.steps.T))
        self.dates = [today]
        self._method: Enumeration | Circles | None = None
        if layers.taken(layers.steps @ jumps.max(axis=0)) > today.taken:
            self._method = (
                Enumeration(layers, jumps) if starts is None else Circles(layers, jumps, starts, with_risk)
            )

    def add_date(self, states: States, dates_left: int) -> None:
        self.dates.append(self._method.outlook(states, dates_left) if self._method else self.dates[0])


def _check_model(model: FactorModel) -> None:
    if not isinstance(model, FactorModel):
        name = getattr(model, "NAME", repr(model))
        raise PricingError(f"the model is {name}: expected a factor model, which says which names default")
