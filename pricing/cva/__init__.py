"""Counterparty risk on CDS, with spread volatility and default correlation (Brigo and Chourdakis 2008)."""

from pricing.cva.contingent import ContingentCds, ContingentRisk
from pricing.cva.default_dates import CloseOut
from pricing.cva.netting import CvaRisk, NettingSet, Reference

__all__ = ["CloseOut", "ContingentCds", "ContingentRisk", "CvaRisk", "NettingSet", "Reference"]
