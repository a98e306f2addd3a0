"""The CVA of each netting set whose counterparty has a default correlation."""

from collections.abc import Iterator

from msgspec.structs import replace

from pricing import PricingError
from schemas import Cds
from schemas.curves import model_key
from schemas.summaries import CounterpartyRisk
from schemas.trades import Lane
from services.revaluation.groups import group_key
from services.revaluation.intensities import has_default_correlation
from services.revaluation.market import Market
from services.revaluation.needs import of_entities
from services.revaluation.netting import ClosedOut, Running
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView


def needs(market: Market, counterparty: str, currency: str) -> Iterator[str]:
    yield from (model_key(counterparty), group_key(counterparty, currency))
    if has_default_correlation(MarketView.of(market, currency), counterparty):
        trades = market.groups(Lane.CVA)[counterparty, currency].trades.values()
        names = {counterparty, *(trade.name for trade in trades if isinstance(trade, Cds))}
        yield from of_entities(names, currency)


def summary(market: Market, counterparty: str, currency: str) -> CounterpartyRisk:
    view, netted = MarketView.of(market, currency), market.groups(Lane.CVA)[counterparty, currency]
    time = max(netted.time, market.time_of(needs(market, counterparty, currency)))
    message = CounterpartyRisk(date=market.today, time=time, name=counterparty, currency=currency)
    if not (netted.trades and has_default_correlation(view, counterparty)):
        return message
    message = replace(message, trades=len(netted.trades), booking_ids=sum(netted.trades))
    kind = ClosedOut if view.default(counterparty).defaulted_on else Running
    try:
        return kind(view, counterparty).valued(message, netted.trades.values())
    except NoValueError as error:
        return replace(message, status=error.status, reason=str(error))
    except PricingError as error:
        return replace(message, status="failed", reason=str(error))
