"""The names behind a basket or a tranche: their curves, their weights, and the defaults so far."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.cds import CreditCurve, CurveSet
from pricing.checks import as_numbers, check_between, check_count, check_date, check_number
from pricing.curves import DiscountCurve
from pricing.errors import PricingError
from pricing.index import adjust_to_index
from pricing.index.constituents import Constituents, check_fitted, weighted

_ROUNDING = 1e-9

Kept = TypeVar("Kept")


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`weights`, `loss` and `recovered` are shares of the original notional, and add up to one.

    A name that has defaulted keeps its place, with no weight. `multipliers` scale every hazard rate, each
    up to its date and the last for ever: they are the adjustment to an index, and all risk holds them.
    Models keep what they share, such as loss distributions, in `cache`.
    """

    curves: CurveSet
    weights: Floats
    loss: float = 0.0
    recovered: float = 0.0
    multipliers: tuple[tuple[date, float], ...] = ()
    cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        parts = np.append(self.weights, [self.loss, self.recovered])
        if np.shape(self.weights) != (len(self.curves),):
            raise PricingError(
                f"{np.size(self.weights)} weights: expected one for each of {len(self)} curves"
            )
        if not ((parts >= 0).all() and abs(parts.sum() - 1) < _ROUNDING):
            raise PricingError(
                f"weights, loss and recoveries add up to {parts.sum():g}: expected 1, none negative"
            )
        for day, multiplier in self.multipliers:
            check_date("a multiplier's date", day)
            check_number(f"the multiplier to {day}", multiplier, 0, expected="a finite number, zero or more")
        check_fitted(self.curves, self.weights, "constituent")

    @classmethod
    def of(cls, constituents: Constituents, weights: ArrayLike | None = None) -> "Portfolio":
        """With no defaults so far. Weights are scaled to add up to one, and by default are equal."""
        return cls(*weighted(constituents, np.ones(len(constituents)) if weights is None else weights))

    def __len__(self) -> int:
        return len(self.curves)

    @property
    def rates(self) -> DiscountCurve:
        return self.curves.rates

    @property
    def recoveries(self) -> Floats:
        return self.curves.quotes.recoveries

    @cached_property
    def losses(self) -> Floats:
        """(names,): what each one's default would add to `loss`."""
        return self.weights * (1 - self.recoveries)

    def default_probabilities(self, times: Floats) -> Floats:
        """(names, times), for years from today. Zero for a name with no weight, and never below."""
        return np.asarray(-np.expm1(-np.maximum(self.cumulative_hazards(times), 0.0)))

    def by_hazard(self, times: Floats, by_probability: Floats) -> Floats:
        """(names, pillars): a derivative by `default_probabilities`, as one by the curves' hazard rates."""
        cumulative = self.cumulative_hazards(times)
        by_cumulative = by_probability * np.exp(-cumulative) * (cumulative >= 0)
        return np.asarray(np.einsum("nt,npt->np", by_cumulative, self._exposures(times)))

    def adjusted_to(self, index: CreditCurve) -> "Portfolio":
        """With the hazard multipliers at which the surviving names reprice the index (section 10.6.3)."""
        found = adjust_to_index(self.curves, self.weights, index).multipliers.values()
        maturities = (pillar.schedule.maturity for pillar in index.pillars)
        return replace(self, multipliers=tuple(zip(maturities, found, strict=True)))

    def after_default(self, name: int, recovery: float | None = None) -> "Portfolio":
        """At its curve's recovery, unless another is given."""
        check_count("the name's place", name, 0, len(self) - 1)
        recovery = float(self.recoveries[name]) if recovery is None else recovery
        check_between("the recovery", recovery, 0, 1)
        weight, weights = float(self.weights[name]), self.weights.copy()
        weights[name] = 0.0
        loss, recovered = self.loss + weight * (1 - recovery), self.recovered + weight * recovery
        return replace(self, weights=weights, loss=loss, recovered=recovered)

    def on(self, curves: CurveSet) -> "Portfolio":
        """The same names on other curves, such as `curves.widened(1e-4)`."""
        return replace(self, curves=curves)

    def cumulative_hazards(self, times: Floats) -> Floats:
        """(names, times): minus the logarithm of survival, with the multipliers."""
        rates = np.where(self.weights[:, None] > 0, self.curves.hazards.rates, 0.0)
        return np.asarray(np.einsum("np,npt->nt", rates, self._exposures(times)))

    def kept(self, key: Hashable, compute: Callable[[], Kept]) -> Kept:
        """What `compute` gives, which is worked out once for this portfolio and `key`."""
        if key not in self.cache:
            self.cache[key] = compute()
        found: Kept = self.cache[key]
        return found

    def _exposures(self, times: Floats) -> Floats:
        """(names, pillars, times): the years for which each hazard rate has run, times the multipliers."""

        def exposures() -> Floats:
            hazards, years = self.curves.hazards, as_numbers("the times", times)
            is_inner = np.arange(hazards.knots.shape[1]) < hazards.counts[:, None] - 1
            ends = self._clock(np.minimum(np.where(is_inner, hazards.knots, np.inf)[:, :, None], years))
            return np.asarray(np.diff(ends, axis=1, prepend=0.0) * (self.weights > 0)[:, None, None])

        return self.kept(("exposures", times.tobytes()), exposures)

    def _clock(self, times: Floats) -> Floats:
        """The integral of the multipliers."""
        scaled, start = np.zeros(times.shape) if self.multipliers else times, 0.0
        for place, (day, multiplier) in enumerate(self.multipliers, 1):
            end = (
                np.inf if place == len(self.multipliers) else max((day - self.rates.today).days / 365, start)
            )
            scaled += multiplier * (np.clip(times, start, end) - start)
            start = end
        return scaled
