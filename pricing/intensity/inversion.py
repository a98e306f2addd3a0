"""Simulating the time of default (O'Kane 2008, sections 3.6 and 3.7)."""

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.checks import as_probabilities
from pricing.errors import PricingError


def default_times(credit: CreditCurve, uniforms: ArrayLike) -> Floats:
    """The ACT/365F years at which survival falls to each of `uniforms`, or infinity if it never does.

    The caller draws them: independent for one name, or through a copula for several. Inverting the curve is
    exact, so there is no time step.
    """
    draws = as_probabilities("the uniform numbers", uniforms)
    hazards = np.array(list(credit.hazards.values()))
    if (hazards < 0).any():
        raise PricingError(f"a negative hazard rate has no default times: {credit.reason}")
    starts = np.append(0.0, credit.curve_set.hazards.knots[0][:-1])
    exposures = np.append(0.0, np.cumsum(hazards[:-1] * np.diff(starts)))
    with np.errstate(divide="ignore", invalid="ignore"):
        targets = -np.log(draws)
        segments = np.searchsorted(exposures, targets, side="right") - 1
        waits = np.where(hazards[segments] > 0, (targets - exposures[segments]) / hazards[segments], np.inf)
    return np.asarray(starts[segments] + waits)
