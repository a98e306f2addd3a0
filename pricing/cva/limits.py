"""What the model refuses."""

from datetime import date

import numpy as np
from scipy.special import gammainc

from pricing.checks import check_between
from pricing.errors import PricingError
from pricing.intensity import ShiftedCir
from pricing.intensity.moments import decayed, inflow

LARGEST_CORRELATION = 0.999
POINT = 0.01
_NEGATIVE_PART, _NEGLIGIBLE = 0.25, 1e-4


def check_correlation(correlation: float) -> None:
    check_between("the correlation", correlation, -LARGEST_CORRELATION, LARGEST_CORRELATION)


def either_side(correlation: float) -> tuple[float, float, float]:
    """Two close correlations for a central difference, and the points between them."""
    step = 1e-4
    return correlation - step, correlation + step, 2 * step / POINT


def check_market(name: str, model: ShiftedCir, counterparty: ShiftedCir) -> None:
    found, expected = (each.credit.rates for each in (model, counterparty))
    if (found.today, found.currency) != (expected.today, expected.currency):
        raise PricingError(f"{name} is on {found}: expected the date and currency of {expected}")


def check_intensity(name: str, model: ShiftedCir, until: date) -> None:
    """Refuse an intensity whose negative part is over a quarter of its positive part, on average.

    The process is taken as gamma distributed, with its true mean and variance.
    """
    process, end = model.process, model.credit.rates.years_to(until)
    years = end * (np.arange(120) + 0.5) / 120
    debt = -model.shift(years)
    if debt.max() <= 0:
        return
    kept, memory = np.exp(-process.kappa * years), decayed(process.kappa, years)
    mean = np.maximum(process.y0 * kept + inflow(process) * memory, 1e-12)
    variance = process.nu**2 * memory * (process.y0 * kept + inflow(process) * memory / 2)
    variance += 2 * process.jump_rate * process.jump_mean**2 * decayed(2 * process.kappa, years)
    scale = np.maximum(variance / mean, 1e-6 * mean)
    shape, reach = mean / scale, debt.clip(0) / scale
    negative = end * (debt * gammainc(shape, reach) - mean * gammainc(shape + 1, reach)).mean()
    positive = end * (mean - debt).mean() + negative
    if negative > _NEGATIVE_PART * positive + _NEGLIGIBLE:
        raise PricingError(
            f"the intensity of {name} is too often negative: its shift falls to {-debt.max() * 1e4:.0f} bp, "
            f"and takes back {negative:.2%} of {positive:.2%} by {until}: expected a quarter at most, "
            "from a lower process or a curve with no negative hazard rate"
        )
