"""What a simulation gives: a mean, and its standard error."""

import math
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_count

_ROUNDING = 1e-12


class Estimate(NamedTuple):
    value: float
    standard_error: float

    @classmethod
    def of(cls, samples: Floats, *, fitted: int = 0) -> "Estimate":
        """From independent samples, to which some number of weights may have been `fitted`."""
        return cls(float(samples.mean()), float(samples.std(ddof=1 + fitted)) / math.sqrt(len(samples)))

    @classmethod
    def of_pairs(cls, samples: Floats) -> "Estimate":
        """From paths in antithetic pairs, side by side."""
        return cls.of((samples[::2] + samples[1::2]) / 2)


def controlled_mean(values: Floats, *controls: Floats) -> Estimate:
    """The mean of `values`, less the part that `controls` explain. Each is (paths,), with a true mean of 0.

    The weights are fitted on the same paths, which biases the mean by the order of 1 / paths (Brigo's lecture
    on reduced form models, "Monte Carlo pricing: Control Variate").
    """
    check_count("the number of paths", len(values), len(controls) + 2)
    varying = [control for control in controls if np.ptp(control) > _ROUNDING]
    if varying:
        known = np.column_stack(varying)
        weights = np.linalg.lstsq(known - known.mean(axis=0), values - values.mean(), rcond=None)[0]
        values = values - known @ weights
    return Estimate.of(values, fitted=len(varying))
