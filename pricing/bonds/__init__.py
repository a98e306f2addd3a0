"""Bonds, floating rate notes and asset swaps (O'Kane 2008, chapter 4).

Prices are per unit of face and include accrued interest: 98.5 clean is `0.985 + bond.accrued(day)`.
"""

from pricing.bonds.asset_swaps import AssetSwapLegs, asset_swap
from pricing.bonds.callable import CallableFloater
from pricing.bonds.fixed import FixedBond
from pricing.bonds.floating import FloatingNote
from pricing.bonds.periods import Accrual
from pricing.bonds.risky import cds_basis, hedged_carry

__all__ = [
    "Accrual",
    "AssetSwapLegs",
    "CallableFloater",
    "FixedBond",
    "FloatingNote",
    "asset_swap",
    "cds_basis",
    "hedged_carry",
]
