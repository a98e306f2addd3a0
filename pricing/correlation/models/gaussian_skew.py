"""A model's prices, read as Gaussian base correlations."""

from collections.abc import Sequence
from dataclasses import replace

from pricing.correlation.models.model import LossModel
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.ladder import bootstrap
from pricing.correlation.skew.quotes import TrancheQuote, why_spent
from pricing.correlation.skew.surface import as_strike


def implied_skew(
    model: LossModel, portfolio: Portfolio, quotes: Sequence[TrancheQuote]
) -> tuple[float | None, ...]:
    """The base correlation at each quote's detachment, or None where the model's prices imply none.

    It is the market's own bootstrap on the model's prices of the quoted tranches, so a model that meets the
    quotes has the market's skew.
    """
    live = {quote.tranche for quote in quotes if not why_spent(portfolio, quote.tranche)}
    values = {tranche: model.value(tranche, portfolio) for tranche in sorted(live, key=lambda t: -t.detach)}
    priced = [TrancheQuote(tranche, value.upfront / value.outstanding) for tranche, value in values.items()]
    fits = bootstrap(replace(portfolio), priced).fits  # on a copy, which takes the trials' cache with it
    points = {(fit.quote.tranche.maturity, fit.strike): fit.correlation for fit in fits}
    return tuple(points.get((quote.tranche.maturity, as_strike(quote.tranche.detach))) for quote in quotes)
