"""The implied copula (O'Kane 2008, section 21.11): the tranche quotes choose a distribution of hazard rates.

In state k, a name survives with probability exp(-m_k a). The multiples m are fixed, and each name's a is
solved date by date to give back its curve. The book has one flat hazard rate for all names instead.

Many weights meet the quotes. We take those that minimise error² + regularisation * KL(weights ‖ prior),
where the book penalises second differences: relative entropy keeps every weight positive, needs no bounds,
and does not depend on the grid. Under the prior, the chance of a multiple over m is 1 / (1 + m)².
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import ClassVar, Self

import numpy as np

from pricing.arrays import Floats
from pricing.correlation.losses.mixture import capped, mixed_distribution
from pricing.correlation.losses.nodes import Nodes
from pricing.correlation.models.entropy import nearest
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.loadings import loaded_states, no_own_hazard
from pricing.correlation.models.model import Range
from pricing.correlation.models.objective import Objective
from pricing.correlation.models.states import States
from pricing.correlation.models.transform_rule import Rule
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import TrancheQuote
from pricing.correlation.write_down import WriteDown
from pricing.errors import CalibrationError, PricingError

_LOGS = np.arange(-40, 65) / 8
MULTIPLES = np.exp(_LOGS)
_PRIOR = MULTIPLES / (1 + MULTIPLES) ** 3 / (MULTIPLES / (1 + MULTIPLES) ** 3).sum()
_MEAN_LOG, _PINNING = -1.0, 10.0  # the prior's mean, and the entropy that a squared gap from it counts as
_LEAST_WEIGHT = 1e-12
_SHOWN = 2, 10, 50


@dataclass(frozen=True)
class ImpliedCopula(FactorModel):
    """`weights` are the chances of `MULTIPLES`."""

    NAME: ClassVar = "implied_copula"
    RANGES: ClassVar = {"regularisation": Range(1e-8, 1.0)}

    regularisation: float = 1e-5
    weights: tuple[float, ...] = field(default=tuple(_PRIOR.tolist()), repr=False)
    is_settled: bool = field(default=True, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        weights = np.array(self.weights, float)
        if not (weights.shape == _LOGS.shape and weights.min() >= 0 and abs(weights.sum() - 1) < 1e-9):
            raise PricingError(
                f"the implied copula has {weights.size} weights that add up to {weights.sum():g}: "
                f"expected {len(_LOGS)} that add up to 1, none negative"
            )
        object.__setattr__(self, "weights", tuple(weights.tolist()))

    @property
    def parameters(self) -> dict[str, float]:
        """In place of the weights, the chances that hazard rates are over some multiples of their median."""
        under = np.cumsum(self.weights) - np.array(self.weights) / 2
        median = np.interp(0.5, under, _LOGS)
        tails = {f"over_{n}x_median": 1 - float(np.interp(median + np.log(n), _LOGS, under)) for n in _SHOWN}
        return super().parameters | tails

    @classmethod
    def solve(cls, portfolio: Portfolio, quotes: Sequence[TrancheQuote], held: Mapping[str, float]) -> Self:
        if not quotes:
            raise CalibrationError("the implied_copula model has no live tranche quote to fit: expected one")
        start = cls(held.get("regularisation", cls.regularisation))
        objective = Objective.of(portfolio, sorted(quotes, key=lambda quote: -quote.tranche.detach))
        weights, is_settled = nearest(
            lambda trial: _Linearised(start._with(trial), portfolio).table(objective),
            _PRIOR,
            start.regularisation,
        )
        return replace(start._with(weights), is_settled=is_settled)

    def doubts(self, portfolio: Portfolio, until: date) -> list[str]:
        return (
            [] if self.is_settled else ["the search for the implied_copula model stopped before it settled"]
        )

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        weights = np.array(self.weights)
        rule, mean = Rule(nodes=MULTIPLES, weights=weights), float(weights @ MULTIPLES)
        return loaded_states(rule, probabilities, no_own_hazard, mean)

    def _with(self, weights: Floats) -> Self:
        weights = np.maximum(weights, _LEAST_WEIGHT)
        return replace(self, weights=tuple(weights / weights.sum()))


class _Linearised:
    """The quotes' residuals, as linear in the weights near a model's own."""

    def __init__(self, model: ImpliedCopula, portfolio: Portfolio) -> None:
        self._portfolio, self._weights = portfolio, np.array(model.weights)
        self._pinning = (_PINNING * model.regularisation) ** 0.5
        self._chances: dict[tuple[str, float], Floats] = {}
        self._probabilities = cache(lambda years: model.states_of(portfolio, years).probabilities)
        self._capped: dict[tuple[str, float, bytes], Floats] = {}

    def table(self, objective: Objective) -> Floats:
        """(quotes + 1, states). Scaling all the multiples changes no price, so the last row pins them."""
        rows = np.array([self._row(quote) for quote in objective.quotes])
        pin = self._pinning * (_LOGS - _MEAN_LOG)
        return np.vstack([rows * objective.weights[:, None], pin])

    def _row(self, quote: TrancheQuote) -> Floats:
        """Its product with the weights is the quote's gap."""
        times, ends = quote.tranche.exposures(self._portfolio)
        slopes = sum(by_end[1:] @ self._slopes(end, times[1:], cap) for end, cap, by_end in ends[::-1])
        value = quote.tranche.value_from(self._portfolio, self._expected)
        return np.asarray(quote.excess(value) + slopes / (value.settlement_discount * value.outstanding))

    def _expected(self, end: WriteDown, times: Floats, cap: float) -> Floats:
        if (found := end.plain(times, cap, end.reach())) is not None:
            return found
        return np.asarray(end.realised + np.append(0.0, self._by_state(end, times[1:], cap) @ self._weights))

    def _slopes(self, end: WriteDown, times: Floats, cap: float) -> Floats:
        """(times, states): the change in a capped amount as weight moves to each state from all.

        The names' a then move to keep their curves. We take them to move in proportion, which is a shift
        along the grid of multiples. Only the direction of a step rests on that, and no residual does.
        """
        if end.plain(times, cap, end.reach()) is not None:
            return np.zeros((len(times), len(_LOGS)))
        amounts = self._by_state(end, times, cap)
        means = np.array([end.amounts @ self._probabilities(years) for years in times.tolist()])
        by_shift, mean_by_shift = np.gradient([amounts, means], axis=2) @ self._weights
        slopes = amounts - (by_shift / np.maximum(mean_by_shift, 1e-300))[:, None] * means
        return np.asarray(slopes - (slopes @ self._weights)[:, None])

    def _by_state(self, end: WriteDown, times: Floats, cap: float) -> Floats:
        """(times, states): the expected future amounts, up to the cap."""
        if (key := (end.end, cap, times.tobytes())) not in self._capped:
            unit = end.lattice().unit
            strike = (cap - end.realised) / unit
            chances = np.vstack([self._distribution(end, years, int(strike) + 1) for years in times.tolist()])
            self._capped[key] = capped(chances, strike).reshape(len(times), -1) * unit
        return self._capped[key]

    def _distribution(self, end: WriteDown, years: float, size: int) -> Floats:
        """(states, size). The engine takes each state for a date of its own."""
        if (key := (end.end, years)) not in self._chances or self._chances[key].shape[1] < size:
            probabilities = self._probabilities(years)[end.live]
            alone = Nodes(probabilities, np.ones(len(_LOGS)), np.arange(len(_LOGS) + 1))
            self._chances[key] = mixed_distribution(end.lattice(), alone, np.arange(len(probabilities)), size)
        return self._chances[key][:, :size]
