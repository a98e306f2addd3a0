"""What becomes of an option at its expiry."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from pricing.dates import cash_settlement_date
from schemas.trades import Option
from services.revaluation.pricers.models import figure
from services.revaluation.unit import Flow, NoValueError, Unit, ended
from services.revaluation.view import MarketView

Gain = Callable[[MarketView], float]
"""The clean value of exercise, in the close of the expiry date."""


def is_open(trade: Option, view: MarketView) -> bool:
    return view.today < trade.expiry or (view.today == trade.expiry and trade.exercised != "no")


def is_delivered(trade: Option, view: MarketView, gain: Gain) -> bool:
    """Whether it has become its underlying: as booked, or else if that gained anything."""
    if trade.settlement == "cash":
        return False
    if trade.exercised:
        return trade.exercised == "yes"
    try:
        return _gained(trade, view, gain) > 0
    except NoValueError:
        raise NoValueError(f"no close of {trade.expiry} to decide the exercise: give exercised") from None


def flows(
    trade: Option, view: MarketView, gain: Gain, delivered: Callable[[], Iterable[Flow]]
) -> Iterator[Flow]:
    """`delivered` gives those of bought protection, from the exercise on."""
    if view.today > trade.expiry:
        yield from _cash_settlement(trade, view, gain)
        if is_delivered(trade, view, gain):
            yield from (flow.times(sign(trade)) for flow in delivered())


def _cash_settlement(trade: Option, view: MarketView, gain: Gain) -> list[Flow]:
    if trade.settlement != "cash" or trade.exercised == "no":
        return []
    amount = figure(lambda: _gained(trade, view, gain))
    lapses = amount <= 0 and not trade.exercised
    return [] if lapses else [Flow("exercise", cash_settlement_date(trade.expiry, view.calendar), amount)]


def sign(trade: Option) -> int:
    """Of the protection that the buyer of the option gets."""
    return 1 if trade.option == "payer" else -1


def undelivered(trade: Option) -> Unit:
    is_cash = trade.settlement == "cash"
    return ended(reason=f"expired on {trade.expiry}, for cash" if is_cash else f"lapsed on {trade.expiry}")


def exercised(trade: Option, underlying: Unit) -> Unit:
    side = "bought" if trade.option == "payer" else "sold"
    return underlying.times(sign(trade)).noting(
        f"exercised on {trade.expiry}: its buyer has {side} protection"
    )


def expiry_dates(trade: Option, today: date) -> list[date]:
    return [trade.expiry]


def _gained(trade: Option, view: MarketView, gain: Gain) -> float:
    close = view.at_close(trade.expiry)
    return close.derived(trade, lambda: gain(close))
