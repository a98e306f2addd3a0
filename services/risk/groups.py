"""Adding amounts up by book, entity and so on, in one currency where asked."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Floats
from schemas import Name
from services.errors import UsageError
from services.risk.parameters import DIMENSIONS
from services.risk.scope import Scope
from services.risk.selection import listed

TRADE_COUNTS = ("trades", "trades_missing", "trades_stale")


class MissingRateError(UsageError):
    """An amount cannot be converted."""


class Reporting:
    """The currency of totals. With none, amounts stay in their own, and are never added across them."""

    def __init__(self, scope: Scope, currency: str | None) -> None:
        self._scope, self.currency = scope, currency and currency.upper()
        if self.currency is not None and not re.fullmatch("[A-Z]{3}", self.currency):
            raise UsageError(f"the reporting currency is {currency!r}: expected a code such as USD")

    def rate(self, currency: str) -> float:
        if self.currency is None or currency == self.currency:
            return 1.0
        return self._dollars(currency) / self._dollars(self.currency)

    def _dollars(self, currency: str) -> float:
        if currency == "USD":
            return 1.0
        if not (rate := self._rates.get(currency)):
            raise MissingRateError(
                f"there is no fx rate for {currency} at {self._scope.moment}: send an fx tick"
            )
        if rate.old_quotes:
            self._scope.note(f"the fx rate for {currency} is old: it is from {rate.quote_time:%Y-%m-%d}")
        return float(rate.usd)

    @cached_property
    def _rates(self) -> dict[str, Any]:
        return {row.currency: row for row in self._scope.rows(self._scope.definitions["fx_rates"].query)}


def dimensions(by: str | Sequence[str] | None, *others: str) -> list[str]:
    """Checked against those that every total has, and the `others`."""
    known, chosen = (*DIMENSIONS, *others), listed(by)
    if unknown := [name for name in chosen if name not in known]:
        raise UsageError(f"cannot total by {unknown[0]!r}: expected some of {', '.join(known)}")
    return chosen


def getter(dimension: str, names: Mapping[str, Name]) -> Callable[[Any], Any]:
    if dimension == "entity":
        return lambda item: names[item.name].entity if item.name in names else item.name
    if dimension == "sector":
        return lambda item: names[item.name].sector if item.name in names else None
    return attrgetter(dimension)


class Groups:
    """Items, such as trades, in groups. `labels` has a column for each dimension, and one for the currency.

    Totals by currency in a reporting currency have the trades' own as `trade_currency`.
    """

    def __init__(self, scope: Scope, items: Sequence[Any], by: Sequence[str], reporting: Reporting) -> None:
        by = [*by, *["currency"] * (reporting.currency is None and "currency" not in by)]
        names = scope.names if {"entity", "sector"} & set(by) else {}
        columns = [list(map(getter(dimension, names), items)) for dimension in by]
        keys = list(zip(*columns, strict=True)) if by else [()] * len(items)
        self.keys = sorted(set(keys), key=lambda key: [(part is None, part or "") for part in key])
        place = {key: index for index, key in enumerate(self.keys)}
        self.of = np.array([place[key] for key in keys], np.int64)
        currencies = [item.currency for item in items]
        rates = {currency: reporting.rate(currency) for currency in sorted(set(currencies))}
        self.rates = np.array([rates[currency] for currency in currencies], float)
        self.labels = {name: [key[i] for key in self.keys] for i, name in enumerate(by)}
        if reporting.currency:
            self.labels = {name.replace("currency", "trade_currency"): self.labels[name] for name in by}
            self.labels["currency"] = [reporting.currency] * len(self)

    def __len__(self) -> int:
        return len(self.keys)

    def count(self, counts: ArrayLike) -> list[int]:
        return [round(total) for total in np.bincount(self.of, np.asarray(counts, float), len(self)).tolist()]

    def total(self, amounts: ArrayLike) -> list[float | None]:
        """Of the amounts that there are. A group that has none has no total."""
        converted: Floats = np.asarray(amounts, float) * self.rates
        known = np.isfinite(converted)
        totals = np.bincount(self.of[known], converted[known], len(self)) + 0.0
        return [
            total if count else None for total, count in zip(totals.tolist(), self.count(known), strict=True)
        ]
