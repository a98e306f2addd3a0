"""Market models of forward CDS spreads, and the postponed payoffs behind them (Brigo; Rutkowski 2009)."""

from pricing.market_models.one_period import JointModel, Measure, OnePeriodModel
from pricing.market_models.periods import ForwardPeriods
from pricing.market_models.running import Payoff, RunningCds, RunningOption
from pricing.market_models.stripping import IntensityCurve, IntensityShape
from pricing.market_models.two_period import TwoPeriodModel

__all__ = [
    "ForwardPeriods",
    "IntensityCurve",
    "IntensityShape",
    "JointModel",
    "Measure",
    "OnePeriodModel",
    "Payoff",
    "RunningCds",
    "RunningOption",
    "TwoPeriodModel",
]
