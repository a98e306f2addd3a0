"""Products that depend on the path of a pool's loss, on the Markov chain (O'Kane 2008, 22.6 to 22.8)."""

from pricing.correlation.dynamic_tranches.forward import ForwardTranche, Strikes, TrancheOption
from pricing.correlation.dynamic_tranches.risk import IndexMoves
from pricing.correlation.dynamic_tranches.super_senior import LeveragedSuperSenior

__all__ = ["ForwardTranche", "IndexMoves", "LeveragedSuperSenior", "Strikes", "TrancheOption"]
