"""Base tranches on any factor model's states, by the same recursion and adjoint as under the Gaussian."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.losses.mixture import capped, mixed_distribution
from pricing.correlation.losses.nodes import Nodes, sum_by_date
from pricing.correlation.losses.recursion import Recursion
from pricing.correlation.losses.units import Lattice
from pricing.correlation.models.states import SharedStates
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.write_down import CappedRisk, WriteDown
from pricing.errors import PricingError

_BATCH = 500_000  # conditional probabilities held at once
_MODELS_KEPT = 8
_LEAST_WEIGHT = 1e-300  # the recursion takes a weight's logarithm


@dataclass(frozen=True, eq=False)
class Conditional:
    """One end of a pool, from which each live name takes an amount on `lattice`, or nothing.

    `states(probabilities, years)` has the chances of that, for the live names' default probabilities.
    `model` tells it from others on the same portfolio, and `reach` is the most that can still be taken.
    """

    write_down: WriteDown
    model: Hashable
    lattice: Callable[[], Lattice]
    reach: float
    states: Callable[[Floats, float], SharedStates]

    def expected(self, times: Floats, cap: float) -> Floats:
        """E[min(realised + future amounts, cap)], (times,)."""
        if (found := self.write_down.plain(times, cap, self.reach)) is not None:
            return found
        lattice, known = self.lattice(), self._kept("chances")
        strike = (cap - self.write_down.realised) / lattice.unit
        size, dates = int(strike) + 1, times.tolist()
        # Recoveries' caps come in rising order, and are all near the whole pool.
        ample = max(size, lattice.size + 1) if size > 2 / 3 * lattice.size else size
        for batch, shared in self._batches(times, lambda years: len(known.get(years, ())) < size):
            chances = mixed_distribution(lattice, _nodes(shared), shared[0].rows, ample)
            known.update(zip(batch, chances, strict=True))
        chances = np.array([known[years][:size] for years in dates])
        return self.write_down.realised + capped(chances, strike) * lattice.unit

    def risk(self, times: Floats, cap: float) -> CappedRisk:
        write_down = self.write_down
        if (found := write_down.plain_risk(times, cap, self.reach)) is not None:
            return found
        engine = Recursion(self.lattice(), cap - write_down.realised, write_down.jumps[:, write_down.live])
        known = self._kept(cap)
        for batch, shared in self._batches(times, lambda years: years not in known, by_name=True):
            known.update(zip(batch, write_down.rows_of(self._risk(engine, shared)), strict=True))
        return write_down.risk_of(np.array([known[years] for years in times.tolist()]))

    def _risk(self, engine: Recursion, shared: list[SharedStates]) -> CappedRisk:
        nodes, rows = _nodes(shared), shared[0].rows
        weights = np.maximum(nodes.weights, _LEAST_WEIGHT)
        expected, by_conditional, after_default = engine.with_risk(
            Nodes(nodes.probabilities[rows], weights, nodes.starts)
        )
        by_conditional *= np.hstack([each.states.slopes for each in shared])[rows]
        by_probability = sum_by_date(by_conditional, nodes.weights, nodes.starts)
        if not np.isfinite(by_probability).all():
            raise PricingError(f"{self.model} has no finite derivative by a name's default probability")
        return CappedRisk(expected, 0 * expected, by_probability, after_default)

    def _batches(
        self, times: Floats, is_wanted: Callable[[float], bool], by_name: bool = False
    ) -> Iterator[tuple[list[float], list[SharedStates]]]:
        """Dates whose names share rows in the same way, with their states."""
        dates: list[float] = []
        batch: list[SharedStates] = []
        size, probabilities = 0, self.write_down.probabilities(times)
        for place, years in enumerate(times.tolist()):
            if not is_wanted(years):
                continue
            shared = self.states(probabilities[self.write_down.live, place], years)
            if batch and (size > _BATCH or not np.array_equal(shared.rows, batch[0].rows)):
                yield dates, batch
                dates, batch, size = [], [], 0
            dates.append(years)
            batch.append(shared)
            size += len(shared.states.weights) * len(shared.rows if by_name else shared.states.probabilities)
        if batch:
            yield dates, batch

    def _kept(self, what: Hashable) -> dict[float, Floats]:
        """By date."""
        kept = kept_for(self.write_down.portfolio, "results", self.model, _MODELS_KEPT)
        found: dict[float, Floats] = kept.setdefault((self.write_down.end, what), {})
        return found


def mixed_risk(parts: list[tuple[float, CappedRisk]]) -> CappedRisk:
    """Of models that each hold with some chance."""
    weights, risks = zip(*parts, strict=True)
    return CappedRisk(*(np.tensordot(weights, field, 1) for field in zip(*risks, strict=True)))


def kept_for(portfolio: Portfolio, what: str, model: Hashable, models: int) -> dict[Any, Any]:
    """A model's own part of the portfolio's cache. A search tries many, so only the latest few are kept."""
    by_model = portfolio.cache.setdefault((Conditional, what), {})
    found: dict[Any, Any] = by_model.pop(model, {})
    by_model[model] = found
    if len(by_model) > models:
        del by_model[next(iter(by_model))]
    return found


def _nodes(shared: list[SharedStates]) -> Nodes:
    weights, probabilities, _ = zip(*(each.states for each in shared), strict=True)
    starts = np.cumsum([0, *map(len, weights)])
    return Nodes(np.ascontiguousarray(np.hstack(probabilities)), np.concatenate(weights), starts)
