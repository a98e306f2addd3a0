"""Options on a single-name CDS: under Black's model (O'Kane 2008, section 9.3), CIR++ and JCIR++."""

from pricing.options.black import OptionType
from pricing.options.calibration import fit_to_options
from pricing.options.history import historical_volatility
from pricing.options.intensity_swaption import IntensitySwaption
from pricing.options.replication import Replication
from pricing.options.surface import VolSurface
from pricing.options.swaption import Swaption

__all__ = [
    "IntensitySwaption",
    "OptionType",
    "Replication",
    "Swaption",
    "VolSurface",
    "fit_to_options",
    "historical_volatility",
]
