"""Compound correlation: the flat correlations at which one tranche meets its quote (O'Kane 2008, 19.3)."""

from dataclasses import dataclass

from pricing.correlation.losses.methods import Method
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.quotes import Reach, TrancheQuote, live_strikes, named, why_spent
from pricing.correlation.skew.search import all_roots, extremes
from pricing.correlation.skew.surface import as_strike
from pricing.errors import PricingError


@dataclass(frozen=True)
class Compound:
    """`roots` rise. A mezzanine tranche can have two, and any tranche none: then `reason` says why."""

    roots: tuple[float, ...]
    reach: Reach
    reason: str = ""


def compound_correlation(
    portfolio: Portfolio, quote: TrancheQuote, *, method: Method = "recursion"
) -> Compound:
    """Every flat correlation that meets the quote. Refuses a tranche whose loss depends on none."""
    tranche, (lowest, highest) = quote.tranche, live_strikes(portfolio)
    if reason := why_spent(portfolio, tranche):
        raise PricingError(f"{reason}, so it has no correlation")
    if not any(lowest < as_strike(strike) < highest for strike in (tranche.attach, tranche.detach)):
        raise PricingError(f"the loss of {named(tranche)} does not depend on correlation")
    roots = all_roots(lambda flat: quote.excess(tranche.value(portfolio, flat, method=method)))
    reach = Reach(*extremes(lambda flat: quote.level_of(tranche.value(portfolio, flat, method=method))))
    return Compound(roots, reach, "" if roots else quote.out_of(reach))
