"""The days on which a model of rates and intensity is simulated."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.checks import check_count
from pricing.errors import PricingError


def time_grid(batch: CurveBatch, days: Iterable[date], steps_per_year: int) -> Floats:
    """Years of whole days, from 0 to the last of `days`. It has each of them, and both curves' knots."""
    check_count("the number of steps a year", steps_per_year, 1, 365)
    wanted = [batch.rates.years_to(day) for day in days]
    if not (end := max(wanted, default=0)):
        raise PricingError(f"expected a date after {batch.today}")
    times = np.concatenate([np.arange(0, end, 1 / steps_per_year), wanted, batch.knots, batch.rates.knots])
    return np.asarray(np.unique(np.rint(365 * times[times <= end])) / 365)
