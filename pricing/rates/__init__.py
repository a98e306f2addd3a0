"""Interest rate swaps, on the conventions of the discount curve's own instruments."""

from pricing.rates.swap import Swap

__all__ = ["Swap"]
