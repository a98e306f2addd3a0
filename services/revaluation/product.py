"""What a product must provide. Routing, storage, queries and replay then work for it unchanged."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from pricing.arrays import Floats
from schemas import Trade
from services.bookings import Booking
from services.levels import Markets
from services.results import CashFlows, Sums, Valuations
from services.revaluation.market import Market


@dataclass(frozen=True, eq=False)
class Product:
    """One registration.

    needs       the keys of the market messages that a trade depends on
    pack        trades in whatever columns the pricer wants; called only when they change
    value       valuations for every trade of the holdings
    cash_flows  the cash paid today or, if its last argument is true, since each booking took effect
    changes     (markets, holdings): the change in `mtm` in each of many markets, NaN where it has none.
                It only makes VaR quicker, which otherwise refits each market and calls `value`
    fixings     the dates whose closes a trade needs, to be valued on a later date
    at_default  whether it also needs the close of a day on which a name defaults
    sums        (holdings, their valuations): each book's sums. It only spares the store adding them up
    """

    needs: Callable[[Trade], tuple[str, ...]]
    pack: Callable[[Sequence[Booking]], Any]
    value: Callable[[Sequence["Holding"], Market], Iterable[Valuations]]
    cash_flows: Callable[[Sequence["Holding"], Market, bool], Iterable[CashFlows]]
    changes: Callable[[Sequence["Holding"], Market, Markets], Floats] | None = None
    fixings: Callable[[Trade, date], Iterable[date]] = lambda trade, today: ()
    at_default: bool = False
    sums: Callable[[Sequence["Holding"], Sequence[Valuations]], Sums] | None = None


@dataclass(eq=False)
class Holding:
    """The trades of one product that need the same market data, and so are repriced together."""

    product: Product
    needs: tuple[str, ...]
    name: str
    currency: str
    _bookings: dict[int, Booking] = field(default_factory=dict)
    _columns: Any = None
    _books: list[str] | None = None

    def add(self, booking: Booking) -> None:
        self._bookings[booking.id] = booking
        self._columns = self._books = None

    def remove(self, booking_id: int) -> None:
        del self._bookings[booking_id]
        self._columns = self._books = None

    @property
    def booking_ids(self) -> Iterable[int]:
        return self._bookings.keys()

    @property
    def columns(self) -> Any:
        if self._columns is None:
            self._columns = self.product.pack(list(self._bookings.values()))
        return self._columns

    @property
    def books(self) -> list[str]:
        """In order."""
        if self._books is None:
            trades = (booking.terms for booking in self._bookings.values())
            self._books = sorted({trade.book for trade in trades if isinstance(trade, Trade)})
        return self._books

    def __len__(self) -> int:
        return len(self._bookings)
