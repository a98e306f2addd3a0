"""What one default does to a survivor's curve, in the Gaussian model (O'Kane 2008, section 13.6)."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from scipy.special import log_ndtr, ndtri

from pricing.arrays import Floats
from pricing.cds import CreditCurve
from pricing.checks import check_date, check_number
from pricing.errors import PricingError
from pricing.variants import ForwardCds

_KNOTS = 40
_LEAST_SURVIVAL = 1e-12


def survival_after_default(
    survivor: CreditCurve, defaulter: CreditCurve, correlation: float, default: date, days: Sequence[date]
) -> Floats:
    """(days,): given that one name defaults on `default`, and that the other is then alive (equation 13.3).

    It is S(T) / S(t), with S(T) = N((rho C_defaulter(t) - C_survivor(T)) / sqrt(1 - rho^2)).
    """
    inside = math.nextafter(1, 0)
    check_number("the correlation", correlation, -inside, inside, "a decimal above -1 and below 1")
    if survivor.today != defaulter.today:
        raise PricingError(f"the curves are of {survivor.today} and {defaulter.today}: expected one date")
    if not 0 < defaulter.survival(default) < 1:
        raise PricingError(
            f"the defaulter's survival to {default} is {defaulter.survival(default):g}: expected one between "
            "0 and 1, on a date after today"
        )
    survival = np.array([survivor.survival(day) for day in (default, *days)])
    if min(days, default=default) < default:
        raise PricingError(f"{min(days)} is before the default, on {default}")
    if not survival[0] > 0 or survival.max() > 1:
        raise PricingError(f"the survivor's survival is {survival}: expected probabilities above zero")
    gaps = ndtri(survival) - correlation * ndtri(defaulter.survival(default))
    logs = log_ndtr(gaps / math.sqrt(1 - correlation**2))
    return np.asarray(np.exp(logs[1:] - logs[0]))


def spread_after_default(
    survivor: CreditCurve, defaulter: CreditCurve, correlation: float, default: date, maturity: date
) -> float:
    """The par spread of the survivor's CDS to `maturity`, as traded on that day at today's forward rates.

    The jump in its hazard rate fades, so the curve's knots are closest together just after the default.
    """
    check_date("the default", default)
    contract = ForwardCds(default + timedelta(1), maturity, 0.0)
    waits = np.unique(np.ceil((maturity - default).days * (np.arange(_KNOTS + 1) / _KNOTS) ** 2))
    days = [default + timedelta(wait) for wait in waits]
    survival = survival_after_default(survivor, defaulter, correlation, default, days)
    if not survival[-1] > _LEAST_SURVIVAL:
        raise PricingError(f"at a correlation of {correlation:g} the survivor is all but sure to follow")
    points = dict(zip(days, survival.tolist(), strict=True))
    return contract.breakeven(CreditCurve.from_survival(survivor.rates, points, survivor.recovery))
