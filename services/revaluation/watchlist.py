"""The names whose market a side lane follows for one partition."""

from collections import defaultdict
from collections.abc import Callable, Collection

from pricing.curves import CURRENCIES
from schemas import Constituent, ModelInputs, Trade
from schemas.curves import credit_key, model_key
from schemas.summaries import StoredMessage
from schemas.ticks import DEFAULT_CORRELATION
from schemas.trades import Lane
from services.lanes import PORTFOLIO_LANES


class Watchlist:
    """It only grows. Of a counterparty it follows just the inputs, until they hold a default correlation."""

    def __init__(self, lane: Lane, owns: Callable[[str], bool]) -> None:
        self._lane, self._owns = lane, owns
        self._subjects: set[str] = set()
        self._members: dict[str, set[str]] = defaultdict(set)
        self._netted: dict[str, set[str]] = defaultdict(set)
        self._correlated: set[str] = set()

    def add(self, terms: object) -> None:
        """A trade may rest on another partition's portfolio, so it takes them all."""
        if isinstance(terms, Trade):
            if terms.lane is self._lane:
                self._subjects.update(terms.market_names)
            if self._lane is Lane.CVA and terms.counterparty and self._owns(terms.counterparty):
                self._netted[terms.counterparty].update((terms.name, terms.counterparty))
        elif isinstance(terms, Constituent):
            self._members[terms.portfolio].add(terms.name)
            if self._lane in PORTFOLIO_LANES and self._owns(terms.portfolio):
                self._subjects.add(terms.portfolio)

    def news(self, read: Callable[[Collection[str]], list[StoredMessage]]) -> list[StoredMessage]:
        """`read` gives what has changed under some keys. A new correlation brings its curves with it."""
        if not (keys := self._keys()):
            return []
        found = read(keys)
        if correlated := _correlated_names(found) - self._correlated:
            self._correlated |= correlated
            found += self.news(read)
        return found

    def _keys(self) -> set[str]:
        subjects = self._subjects.union(
            *(self._netted[name] for name in self._correlated & self._netted.keys())
        )
        names = subjects.union(*(self._members.get(subject, ()) for subject in subjects))
        curves = (credit_key(name, currency) for name in names for currency in CURRENCIES)
        return {*curves, *map(model_key, (*subjects, *self._netted))}


def _correlated_names(messages: list[StoredMessage]) -> set[str]:
    return {
        message.name
        for message in messages
        if isinstance(message, ModelInputs)
        and any((quote.parameter or "").startswith(DEFAULT_CORRELATION) for quote in message.quotes)
    }
