"""The Student-t copula (O'Kane 2008, section 21.5): p = Φ((C S - βZ) / √(1 - β²)), with S² = χ²/dof.

There are two common factors. The integral over Z blurs a tranche's loss, so the outer rule in S needs few
nodes unless the correlation is low. Each of them has its own rule in Z, which then needs few.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import stdtrit

from pricing.arrays import Floats
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.frailties import LogGamma
from pricing.correlation.models.model import Range
from pricing.correlation.models.quadrature import Rule, Ruler, condensed
from pricing.correlation.models.states import States
from pricing.correlation.models.thresholds import NormalFactor, Probit

_WIDTH, _STATES = 2.2, 3.0  # of the rule in log S², set by measured error


@dataclass(frozen=True)
class StudentT(FactorModel):
    """Names are dependent even with no `correlation`. It tends to the Gaussian model as `dof` grows."""

    correlation: float
    dof: float

    NAME: ClassVar[str] = "student_t"
    RANGES: ClassVar[Mapping[str, Range]] = {
        "correlation": Range(0.0, 0.99, (0.05, 0.4)),
        "dof": Range(2.0, 1000.0, (20.0, 8.0)),
    }

    def states(self, probabilities: Floats, years: float, names: int) -> States:
        link, rest = Probit(), math.sqrt(1 - self.correlation)
        factor, thresholds = (
            NormalFactor(math.sqrt(self.correlation) / rest),
            stdtrit(self.dof, probabilities),
        )
        scales, chances = self._scales(thresholds, names)
        rules = [link.rule(factor, thresholds * scale / rest, names) for scale in scales]
        counts, (points, weights) = [len(each.points) for each in rules], np.hstack(rules)
        both = Rule(points, weights * chances.repeat(counts))
        return link.matched(both, scales.repeat(counts) / rest, thresholds, probabilities)

    def _scales(self, thresholds: Floats, names: int) -> Rule:
        """The rule in S. A name feels S most where C S is about 1.5."""
        blur = math.sqrt(self.correlation + (1 - self.correlation) * 4 / (names + 10))
        ruler = Ruler.around(-np.log((1 + thresholds**2) / 3), _WIDTH)
        logs, weights = condensed(LogGamma(self.dof / 2), ruler, _STATES * (1 + 1 / blur))
        return Rule(np.exp(logs / 2), weights)
