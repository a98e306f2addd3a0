"""A market as labelled numbers: each spread in basis points, rate in percent, and fx rate in dollars."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from msgspec.structs import replace

from pricing.arrays import Floats, Ints
from schemas import CreditCurve, FxRate, RateCurve, TickKind
from schemas.curves import Quote
from schemas.summaries import StoredMessage

Curve = TypeVar("Curve", bound=CreditCurve | RateCurve)
AS_AMOUNTS = (TickKind.UPFRONT_PCT, TickKind.PRICE)


def label(key: str, tenor: str = "") -> str:
    """No name holds a tab."""
    return f"{key}\t{tenor}"


def key_of(text: str) -> str:
    return text.partition("\t")[0]


def levels_of(messages: Iterable[StoredMessage]) -> dict[str, float]:
    """Of the curves that have a fit, in the order of their keys."""
    return {
        label(message.key, tenor): level
        for message in sorted(messages, key=lambda message: message.key)
        for tenor, level in _by_tenor(message)
        if level is not None
    }


def _by_tenor(message: StoredMessage) -> Iterator[tuple[str, float | None]]:
    match message:
        case CreditCurve():
            yield from zip(message.tenors, message.spreads_bp, strict=True)
        case RateCurve() if message.discounting:
            yield from zip(message.discounting.tenors, message.discounting.values, strict=True)
        case FxRate():
            yield "", message.usd


def as_spread(quote: Quote, level: float) -> Quote:
    """An upfront or a price becomes a quoted spread. A spread or a rate keeps its kind."""
    if quote.kind is TickKind.FUTURE_PRICE:
        return replace(quote, value=100 - level)
    return replace(
        quote, kind=TickKind.QUOTED_SPREAD_BP if quote.kind in AS_AMOUNTS else quote.kind, value=level
    )


def at_levels(curve: Curve, levels: Mapping[str, float]) -> Curve:
    """With the spreads or rates of some tenors in its quotes, for a refit."""
    quotes = (
        as_spread(quote, levels[quote.tenor]) if quote.tenor in levels else quote for quote in curve.quotes
    )
    return replace(curve, quotes=tuple(quotes))


class Markets(NamedTuple):
    """Many markets that quote the same things. `levels` is (markets, labels)."""

    columns: Mapping[str, int]
    levels: Floats

    def places(self, key: str, tenors: Sequence[str]) -> Ints:
        """The column of each tenor, or -1 where it has none."""
        return np.array([self.columns.get(label(key, tenor), -1) for tenor in tenors], np.int64)

    def moved(self, curve: Curve, levels: Floats) -> Curve:
        """With its quotes at one market's `levels`."""
        places = {quote.tenor: self.columns.get(label(curve.key, quote.tenor)) for quote in curve.quotes}
        return at_levels(curve, {tenor: float(levels[i]) for tenor, i in places.items() if i is not None})

    def lookup(self, unmoved: Callable[[str], object], levels: Floats) -> Callable[[str], object]:
        """The messages of one market, by key."""

        def find(key: str) -> object:
            message = unmoved(key)
            return self.moved(message, levels) if isinstance(message, CreditCurve | RateCurve) else message

        return find
