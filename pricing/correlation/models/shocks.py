"""Models in which Poisson shocks bring names down together (O'Kane 2008, sections 21.7 and 21.8).

A name's cumulative hazard H is shared among independent causes, and the last of them takes what is left. The
book's models fail for a name whose H is less than its shocks'. Here a cause gets all that it asks for up to
90% of what is left, and then tends smoothly to 99%: a shock may spare such a name.
"""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np
from scipy.special import gammaln, ndtri, xlogy

from pricing.arrays import Floats
from pricing.checks import check_date
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.model import Range
from pricing.correlation.models.states import States
from pricing.correlation.models.thresholds import NormalFactor, Probit
from pricing.correlation.portfolio import Portfolio

_IN_FULL, _AT_MOST = 0.9, 0.99
_NEGLIGIBLE = 1e-18


@dataclass(frozen=True)
class _SystemicShock(FactorModel):
    """A shock that takes every name comes at `systemic_hazard` a year."""

    systemic_hazard: float

    @abstractmethod
    def _otherwise(self, hazards: Floats, years: float, names: int) -> States:
        """The states of the other causes, which share cumulative `hazards`. Its slopes are by those."""

    @property
    def _least_hazard(self) -> float:
        """That of the tightest name to take its shocks in full."""
        return self.systemic_hazard / _IN_FULL

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        hazards, asked = -np.log1p(-probabilities), self.systemic_hazard * years
        taken, by_hazard = _granted(asked, hazards)
        weights, calm, slopes = self._otherwise(hazards - taken, years, names)
        slopes = slopes * ((1 - by_hazard) / (1 - probabilities))[:, None]
        if (chance := -math.expm1(-asked)) < _NEGLIGIBLE**2:
            return States(weights, calm, slopes)
        if (taken == asked).all():
            shocked = States(np.ones(1), np.ones((len(taken), 1)), np.zeros((len(taken), 1)))
        else:
            hit = np.minimum(-np.expm1(-taken) / chance, 1.0)[:, None]
            hit_slopes = (np.exp(-taken) * by_hazard / (chance * (1 - probabilities)))[:, None]
            shocked = States(weights, calm + hit * (1 - calm), slopes * (1 - hit) + hit_slopes * (1 - calm))
        return States(
            np.append(weights * math.exp(-asked), shocked.weights * chance),
            np.hstack([calm, shocked.probabilities]),
            np.hstack([slopes, shocked.slopes]),
        )

    def doubts(self, portfolio: Portfolio, until: date) -> list[str]:
        check_date("the horizon", until)
        horizon = (until - portfolio.rates.today).days / 365
        times = np.linspace(0, max(horizon, 0.0), 41)[1:]
        is_tight = (portfolio.cumulative_hazards(times) < self._least_hazard * times).any(axis=1)
        if not (count := int((is_tight & (portfolio.weights > 0)).sum())):
            return []
        return [
            f"the {self.NAME} model scales its shocks down for {count} of the names, "
            f"whose hazard rates are below {self._least_hazard:.3%}"
        ]


@dataclass(frozen=True)
class CompositeBasket(_SystemicShock):
    """Tavares and others' model: the systemic shock, a shock of each name's own, and a Gaussian copula.

    The book writes Q_i for both a name's market survival and that of its own shock. The copula has the first,
    divided by the second and by the systemic shock's.
    """

    idiosyncratic_hazard: float
    correlation: float

    NAME: ClassVar[str] = "composite_basket"
    RANGES: ClassVar[Mapping[str, Range]] = {
        "systemic_hazard": Range(0.0, 0.1, (0.0005, 0.004)),
        "idiosyncratic_hazard": Range(0.0, 0.2, (0.001, 0.004)),
        "correlation": Range(0.0, 0.99, (0.15, 0.4)),
    }

    @property
    def _least_hazard(self) -> float:
        return max(super()._least_hazard, self.systemic_hazard + self.idiosyncratic_hazard / _IN_FULL)

    def _otherwise(self, hazards: Floats, years: float, names: int) -> States:
        own, by_hazard = _granted(self.idiosyncratic_hazard * years, hazards)
        left, rest = -np.expm1(own - hazards), math.sqrt(1 - self.correlation)
        factor = NormalFactor(math.sqrt(self.correlation) / rest)
        weights, copula, slopes = Probit().states(factor, ndtri(left) / rest, left, names)
        by_own, by_left = np.exp(-own) * by_hazard, np.exp(-hazards) * (1 - by_hazard)
        return States(
            weights,
            copula - np.expm1(-own)[:, None] * (1 - copula),
            by_own[:, None] * (1 - copula) + by_left[:, None] * slopes,
        )


@dataclass(frozen=True)
class MarshallOlkin(_SystemicShock):
    """The systemic shock, lesser shocks that come at `shock_rate` a year, and a shock of each name's own.

    A lesser shock takes each name independently, with the chance that makes such shocks `shock_share` of its
    remaining hazard. So every subset of the names has a Poisson shock, as in the book's matrix.
    """

    shock_rate: float
    shock_share: float

    NAME: ClassVar[str] = "marshall_olkin"
    RANGES: ClassVar[Mapping[str, Range]] = {
        "systemic_hazard": Range(0.0, 0.1, (0.0005, 0.0005, 0.004)),
        "shock_rate": Range(1e-4, 2.0, (0.01, 0.1, 0.03)),
        "shock_share": Range(0.0, 1.0, (0.15, 0.6, 0.4)),
    }

    def _otherwise(self, hazards: Floats, years: float, names: int) -> States:
        mean = max(self.shock_rate * years, _NEGLIGIBLE)
        # A shock cannot take a name more than surely, which bounds the share of a wide name.
        common, by_asked = _granted_to(self.shock_share * hazards, mean)
        by_hazard, hit = (self.shock_share * by_asked)[:, None], (common / mean)[:, None]
        counts = np.arange(math.ceil(mean + 10 * math.sqrt(mean) + 12))
        weights = np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))
        kept = (weights > _NEGLIGIBLE * min(mean, 1.0)) | (counts < mean)
        logs = counts[kept] * np.log1p(-hit) - (hazards - common)[:, None]
        slopes = np.exp(logs) * (1 - by_hazard + counts[kept] * by_hazard / (mean * (1 - hit)))
        return States(weights[kept] / weights[kept].sum(), -np.expm1(logs), slopes)


def _granted_to(asked: Floats | float, available: Floats | float) -> tuple[Floats, Floats]:
    """What a cause gets of the hazard `available`, and its derivative by what it `asked` for."""
    room = _AT_MOST - _IN_FULL
    bend = np.tanh(np.maximum(np.divide(asked, available) - _IN_FULL, 0.0) / room)
    return np.where(bend > 0, available * (_IN_FULL + room * bend), asked), 1 - bend * bend


def _granted(asked: float, available: Floats) -> tuple[Floats, Floats]:
    """The same, with its derivative by what is `available`: by Euler's theorem, as it scales with both."""
    granted, by_asked = _granted_to(asked, available)
    return granted, (granted - asked * by_asked) / available
