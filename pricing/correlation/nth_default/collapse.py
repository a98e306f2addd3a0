"""The collapse of a pool, which Rutkowski's index option treats apart from every other outcome."""

from datetime import date

import numpy as np

from pricing.correlation.nth_default.loadings import Correlation, live_loadings
from pricing.correlation.nth_default.trigger import Trigger
from pricing.correlation.portfolio import Portfolio


def collapse_probability(portfolio: Portfolio, correlation: Correlation, day: date) -> float:
    """That every name with a weight defaults by `day`, in the one-factor Gaussian model.

    Its error is absolute, about 1e-10, so a smaller result says only that a collapse is remote.
    """
    years, alive = portfolio.rates.years_to(day), portfolio.weights > 0
    loadings = live_loadings(portfolio, correlation)
    if not alive.any():
        return 1.0
    probabilities = portfolio.default_probabilities(np.array([years]))[alive]
    found = Trigger(loadings, len(loadings)).probability(probabilities)
    return float(min(found[0], probabilities.min()))
