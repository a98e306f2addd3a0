"""A book on the last quotes of a date, with no broker or database."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any

from schemas import Tick, Trade
from schemas.curves import CurveMessage, MarketMessage
from services.bookings import Booking
from services.days import EPOCH
from services.replay.closes import at_each_close
from services.replay.valued_book import COLUMNS, ValuedBook
from services.revaluation.engine import Revaluer
from services.revaluation.products import PRODUCTS
from services.settings import MarketRules

__all__ = ["COLUMNS", "Pricing"]


class Pricing:
    """The close of `as_of`, and the earlier ones that the `bookings` need.

    `ticks` are in the order of a replay, where the first of a later date closes the day.
    """

    def __init__(
        self,
        ticks: Iterable[Tick],
        bookings: Sequence[Booking],
        as_of: date,
        rules: MarketRules,
        max_quote_age: timedelta,
    ) -> None:
        trades = [booking.terms for booking in bookings if isinstance(booking.terms, Trade)]
        needed = {day for each in trades for day in PRODUCTS[type(each)].fixings(each, as_of) if day < as_of}
        at_defaults = any(PRODUCTS[type(trade)].at_default for trade in trades)
        self._closes: dict[date, dict[str, MarketMessage]] = {}
        for day, calibrator in at_each_close(ticks, sorted({*needed, as_of}), rules, at_defaults):
            self._closes[day] = {message.key: message for message in calibrator.publish()}
        self._messages: list[CurveMessage] = [*self._closes[as_of].values(), calibrator.progress]
        self._too_old = (calibrator.progress.time or EPOCH) - max_quote_age

    def value(self, bookings: Sequence[Booking], *, with_theta: bool = True) -> ValuedBook:
        revaluer = Revaluer(archive=self._at_close, fits=(), with_theta=with_theta)
        revaluer.book(bookings)
        (update,) = revaluer.consume(self._messages)
        return ValuedBook(bookings, update.valuations, self._too_old)

    def rows(self, bookings: Sequence[Booking], *, with_theta: bool = True) -> list[tuple[Any, ...]]:
        """In the order of `COLUMNS`."""
        book = self.value(bookings, with_theta=with_theta)
        return list(zip(*(book.column(slice(None), place) for place in range(len(COLUMNS))), strict=True))

    def _at_close(self, day: date, key: str) -> MarketMessage | None:
        return self._closes.get(day, {}).get(key)
