"""Models of the time of default (O'Kane 2008, chapters 3 and 7; Brigo and El-Bachir). Times are in years."""

from pricing.intensity.barrier import simulate_defaults
from pricing.intensity.calibration import Criterion, fit_to_curve
from pricing.intensity.cir import Cir
from pricing.intensity.cir_paths import Scheme, simulate
from pricing.intensity.cox import CoxPaths
from pricing.intensity.gaussian import GaussianModel
from pricing.intensity.interpolation import InterpolatedCurve, Interpolation
from pricing.intensity.inversion import default_times
from pricing.intensity.merton import Merton
from pricing.intensity.shifted import ShiftedCir
from pricing.intensity.spreads import (
    RiskPremium,
    approximate_arbitrage_bound,
    arbitrage_bound,
    expected_loss,
    subordinated_recovery,
    subordinated_spread,
)
from pricing.intensity.ssrd import Ssrd
from pricing.intensity.ssrd_claims import SsrdClaim

__all__ = [
    "Cir",
    "CoxPaths",
    "Criterion",
    "GaussianModel",
    "InterpolatedCurve",
    "Interpolation",
    "Merton",
    "RiskPremium",
    "Scheme",
    "ShiftedCir",
    "Ssrd",
    "SsrdClaim",
    "approximate_arbitrage_bound",
    "arbitrage_bound",
    "default_times",
    "expected_loss",
    "fit_to_curve",
    "simulate",
    "simulate_defaults",
    "subordinated_recovery",
    "subordinated_spread",
]
