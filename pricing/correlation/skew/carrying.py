"""Quotes from before a default, carried to the portfolio after it at the correlations that they imply."""

from collections.abc import Sequence
from contextlib import suppress

from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.ladder import bootstrap
from pricing.correlation.skew.quotes import TrancheQuote, why_spent
from pricing.errors import CalibrationError

Made = tuple[TrancheQuote, Portfolio]
"""A quote, and the portfolio as it stood when the quote was made."""


def carried(quotes: Sequence[Made], target: Portfolio) -> list[TrancheQuote]:
    """Each as it would be on `target`. They come junior first, since each rests on those below it.

    One that has no fit, or that `target` has written off, stays as it is.
    """
    found: list[TrancheQuote] = []
    for place, (quote, own) in enumerate(quotes):
        below = [
            made if portfolio is own else _moved(found[: earlier + 1], target, own)
            for earlier, (made, portfolio) in enumerate(quotes[:place])
            if own is not target and made.tranche.maturity == quote.tranche.maturity
        ]
        found.append(quote if own is target else _moved([*below, quote], own, target))
    return found


def _moved(ladder: list[TrancheQuote], source: Portfolio, destination: Portfolio) -> TrancheQuote:
    """The ladder's last quote."""
    tranche = ladder[-1].tranche
    surface = bootstrap(
        source, (each for each in ladder if each.tranche.maturity == tranche.maturity)
    ).surface
    if surface and not why_spent(destination, tranche):
        with suppress(CalibrationError):
            value = tranche.value(destination, surface.at(tranche))
            return TrancheQuote(tranche, value.upfront / value.outstanding)
    return ladder[-1]
