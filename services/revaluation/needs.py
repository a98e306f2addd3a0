"""The keys of the market messages that a trade, a portfolio or a netting set depends on."""

from collections.abc import Iterable

from schemas import Trade
from schemas.curves import credit_key, default_key, model_key, rates_key
from services.revaluation.market import NAMES_KEY, members_key


def on_a_name(trade: Trade) -> tuple[str, ...]:
    return credit_key(trade.name, trade.currency), rates_key(trade.currency), default_key(trade.name)


def with_inputs(trade: Trade) -> tuple[str, ...]:
    return *on_a_name(trade), model_key(trade.name)


def on_an_index(trade: Trade) -> tuple[str, ...]:
    return *on_a_name(trade), members_key(trade.name, trade.currency)


def on_an_index_with_inputs(trade: Trade) -> tuple[str, ...]:
    return *on_an_index(trade), model_key(trade.name)


def on_portfolios(trade: Trade) -> tuple[str, ...]:
    return of_portfolios(trade.market_names, trade.currency)


def on_entities(trade: Trade) -> tuple[str, ...]:
    return of_entities(trade.market_names, trade.currency)


def of_portfolios(names: Iterable[str], currency: str) -> tuple[str, ...]:
    """Each one's own quotes and inputs, and its constituents' curves and defaults."""
    keys = (key for name in names for key in (*_of_one(name, currency), members_key(name, currency)))
    return rates_key(currency), *keys


def of_entities(names: Iterable[str], currency: str) -> tuple[str, ...]:
    """Each one's quotes and inputs, and the names file, which says whether two of them are one."""
    return rates_key(currency), NAMES_KEY, *(key for name in names for key in _of_one(name, currency))


def _of_one(name: str, currency: str) -> tuple[str, ...]:
    return credit_key(name, currency), default_key(name), model_key(name)
