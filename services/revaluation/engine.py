"""The revaluation stage: curve messages and bookings in, updates out. It knows no broker or database."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from schemas import Close, Name, Progress, Trade
from schemas.curves import CurveMessage, Day, MarketMessage, default_key
from services.bookings import Booking, Subject
from services.results import Update
from services.revaluation.market import Market
from services.revaluation.product import Holding, Product
from services.revaluation.products import PRODUCTS

_DEFAULTS = default_key("")


class Revaluer:
    """One partition's trades. Each pass reprices just those that a message or a booking has touched."""

    def __init__(self) -> None:
        self._market: Market | None = None
        self._arrived: dict[str, MarketMessage] = {}
        self._waiting: dict[tuple[Subject, str], list[Booking]] = {}
        self._holdings: dict[tuple[Product, tuple[str, ...]], Holding] = {}
        self._needing: dict[str, set[Holding]] = defaultdict(set)
        self._held: dict[str, tuple[int, Holding]] = {}

    def book(self, bookings: Iterable[Booking]) -> None:
        """Take bookings in the order of their ids. Each waits for its effective date."""
        for booking in bookings:
            if booking.subject is not Subject.CONSTITUENT:
                key = booking.subject, booking.key
                sooner = [b for b in self._waiting.get(key, ()) if b.effective_date < booking.effective_date]
                self._waiting[key] = [*sooner, booking]

    def consume(self, messages: Iterable[CurveMessage]) -> Iterator[Update]:
        """Fold the messages, and make a pass at each `Close` and each `Progress`."""
        for message in messages:
            if isinstance(message, Close):
                update = self._pass(message.date, message.day)
                update.closed_at = message.time
                yield update
            elif not isinstance(message, Progress):
                self._arrived[message.key] = message
            elif message.date and message.day:
                yield self._pass(message.date, message.day)

    def refresh(self) -> Iterator[Update]:
        """A pass for new bookings, on the market as it stands."""
        if self._market:
            yield self._pass(self._market.today, self._market.day)

    def _pass(self, today: date, day: Day) -> Update:
        market = self._market = self._market or Market(today, day)
        new_day = market.today != today
        market.today, market.day = today, day
        update = Update(today, list(filter(market.is_news, self._arrived.values())))
        self._arrived.clear()
        keys = [key for message in update.curves for key in market.observe(message)]
        rebooked = self._apply_due_bookings(market, update, keys)
        restated = rebooked | self._touched(key for key in keys if key.startswith(_DEFAULTS))
        touched = set(self._holdings.values()) if new_day else rebooked | self._touched(keys)
        for product, holdings in _by_product(touched):
            update.valuations += product.value(holdings, market)
        for product, holdings in _by_product(restated):
            update.restated += (booking_id for holding in holdings for booking_id in holding.booking_ids)
            update.cash_flows += product.cash_flows(holdings, market, True)
        for product, holdings in _by_product(touched - restated if new_day else ()):
            update.cash_flows += product.cash_flows(holdings, market, False)
        return update

    def _touched(self, keys: Iterable[str]) -> set[Holding]:
        return set().union(*(self._needing.get(key, ()) for key in keys))

    def _apply_due_bookings(self, market: Market, update: Update, keys: list[str]) -> set[Holding]:
        """Returns the holdings that gained a trade. Changed reference data adds to `keys`."""
        rebooked = set()
        for key, bookings in list(self._waiting.items()):
            due = [booking for booking in bookings if booking.effective_date <= market.today]
            if not due:
                continue
            self._waiting[key] = bookings[len(due) :]
            if not self._waiting[key]:
                del self._waiting[key]
            booking, terms = due[-1], due[-1].terms
            if booking.subject is Subject.NAME:
                keys += market.describe(booking.key, terms if isinstance(terms, Name) else None)
                continue
            update.retired += self._release(booking.key)
            if isinstance(terms, Trade):
                rebooked.add(self._hold(booking, terms))
        return rebooked

    def _hold(self, booking: Booking, trade: Trade) -> Holding:
        product = PRODUCTS[type(trade)]
        needs = product.needs(trade)
        if (holding := self._holdings.get((product, needs))) is None:
            holding = self._holdings[product, needs] = Holding(product, needs, trade.name, trade.currency)
            for key in needs:
                self._needing[key].add(holding)
        holding.add(booking)
        self._held[booking.key] = booking.id, holding
        return holding

    def _release(self, trade_id: str) -> list[int]:
        if trade_id not in self._held:
            return []
        booking_id, holding = self._held.pop(trade_id)
        holding.remove(booking_id)
        if not holding:
            del self._holdings[holding.product, holding.needs]
            for key in holding.needs:
                self._needing[key].discard(holding)
        return [booking_id]


def _by_product(holdings: Iterable[Holding]) -> Iterable[tuple[Product, list[Holding]]]:
    groups = defaultdict(list)
    for holding in sorted(holdings, key=lambda holding: holding.needs):
        groups[holding.product].append(holding)
    return groups.items()
