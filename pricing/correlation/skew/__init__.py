"""Implied correlation: compound, base, and mapped to other portfolios (O'Kane 2008, chapters 19 and 20)."""

from pricing.correlation.skew.breaches import arbitrage, tranchelet_losses
from pricing.correlation.skew.compound import compound_correlation
from pricing.correlation.skew.hedging import correlation_risk, tranche_hedges
from pricing.correlation.skew.interpolation import Interpolation
from pricing.correlation.skew.ladder import bootstrap
from pricing.correlation.skew.loss_interpolation import by_expected_loss
from pricing.correlation.skew.mapping import StrikeMapping, mapped
from pricing.correlation.skew.quotes import TrancheQuote
from pricing.correlation.skew.surface import BaseCorrelation

__all__ = [
    "BaseCorrelation",
    "Interpolation",
    "StrikeMapping",
    "TrancheQuote",
    "arbitrage",
    "bootstrap",
    "by_expected_loss",
    "compound_correlation",
    "correlation_risk",
    "mapped",
    "tranche_hedges",
    "tranchelet_losses",
]
