"""Credit indices and options on them (O'Kane 2008, chapters 10 and 11).

An index is valued on its own `CreditCurve`, as one name is. Its constituents give its intrinsic value and
its risk by name.
"""

from pricing.index.adjustment import AdjustmentMethod, adjust_to_index
from pricing.index.contract import Index
from pricing.index.intrinsic_value import intrinsic
from pricing.index.option import IndexOption
from pricing.index.option_models import IndexOptionModel
from pricing.index.pool import Pool

__all__ = [
    "AdjustmentMethod",
    "Index",
    "IndexOption",
    "IndexOptionModel",
    "Pool",
    "adjust_to_index",
    "intrinsic",
]
