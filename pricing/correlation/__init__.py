"""Baskets and tranches under the Gaussian and Student-t copulas (O'Kane 2008, chapters 12 to 18).

    skew              base and compound correlation
    models            the models that fit the skew, and their calibration
    dependence        measures of dependence between two names
    squared           the CDO-squared
    dynamic_tranches  forward tranches, tranche options and leveraged super seniors

The other subpackages are the engines behind these, and have no public names.
"""

from pricing.correlation.base_tranche import base_loss, loss_distribution
from pricing.correlation.basket import Basket
from pricing.correlation.copulas.copula import Copula
from pricing.correlation.copulas.factors import Factors
from pricing.correlation.copulas.simulation import Sampling
from pricing.correlation.copulas.tranches import simulate_tranche
from pricing.correlation.losses.large_pool import LargePoolPlus, StudentPool
from pricing.correlation.losses.methods import LossMethod
from pricing.correlation.measures import Risk, Value
from pricing.correlation.nth_default.collapse import collapse_probability
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.systemic import systemic_risk
from pricing.correlation.tranche import Tranche

__all__ = [
    "Basket",
    "Copula",
    "Factors",
    "LargePoolPlus",
    "LossMethod",
    "Portfolio",
    "Risk",
    "Sampling",
    "StudentPool",
    "Tranche",
    "Value",
    "base_loss",
    "collapse_probability",
    "loss_distribution",
    "simulate_tranche",
    "systemic_risk",
]
