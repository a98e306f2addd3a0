"""What is worked out for a whole portfolio or netting set, and stored like a curve."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from itertools import product
from operator import attrgetter
from typing import Protocol, cast

from pricing.curves import CURRENCIES
from schemas.curves import model_key
from schemas.summaries import Summary
from schemas.trades import Lane, Trade
from services.revaluation.market import Market


class _Method(Protocol):
    def needs(self, market: Market, name: str, currency: str) -> Iterable[str]:
        """The keys that the summary depends on."""

    def summary(self, market: Market, name: str, currency: str) -> Summary: ...


@dataclass(frozen=True)
class Fit:
    """`subjects` are pairs of a name and a currency. `module` has the `_Method`, and loads at the first.

    One that depends on the book has its trades `grouped_by` some name, in `Market.groups`.
    """

    lane: Lane
    subjects: Callable[[Market], Iterable[tuple[str, str]]]
    module: str
    grouped_by: Callable[[Trade], str | None] | None = None

    def restate(self, market: Market, owns: Callable[[str], bool], touched: set[str] | None) -> None:
        """After a change to the `touched` keys, or else to all. A blank is stored only over another."""
        for name, currency in (subject for subject in self.subjects(market) if owns(subject[0])):
            method = cast(_Method, import_module(f"services.revaluation.{self.module}"))
            if touched is None or not touched.isdisjoint(method.needs(market, name, currency)):
                found = method.summary(market, name, currency)
                if market.is_news(found) and (not found.is_blank or market.message(found.key)):
                    market.observe(found)


def _portfolios(market: Market) -> Iterable[tuple[str, str]]:
    return product(sorted(market.portfolios), CURRENCIES)


def _counterparties(market: Market) -> Iterable[tuple[str, str]]:
    """One with no model inputs has never had a correlation, and costs nothing further."""
    return (pair for pair in market.groups(Lane.CVA) if market.message(model_key(pair[0])))


FITS = (
    Fit(Lane.INDICES, _portfolios, "basis"),
    Fit(Lane.CORRELATION, _portfolios, "correlations"),
    Fit(Lane.CVA, _counterparties, "counterparties", attrgetter("counterparty")),
    Fit(Lane.MODELS, _portfolios, "loss_models", attrgetter("fitted_to")),
)
