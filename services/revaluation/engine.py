"""The revaluation stage: curve messages and bookings in, updates out. It knows no broker or database."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from datetime import date

from msgspec.structs import replace

from schemas import Close, Constituent, Name, Progress, RateCurve
from schemas.curves import CurveMessage, Day, MarketMessage, default_key
from schemas.summaries import StoredMessage
from schemas.trades import Lane, Trade
from services.bookings import Booking, Subject, Terms
from services.days import DAY, EPOCH
from services.lanes import SIDE_LANES
from services.levels import levels_of
from services.results import Update, Valuations
from services.revaluation.fits import FITS, Fit
from services.revaluation.groups import Grouping
from services.revaluation.holdings import Holdings, by_product
from services.revaluation.market import Archive, Market, no_archive
from services.revaluation.product import Holding, Product

_DEFAULTS, _TRADE = default_key(""), Subject.TRADE


class Revaluer:
    """One partition's trades. Each pass reprices just those that a message or a booking has touched."""

    def __init__(
        self,
        sealed: date | None = None,
        archive: Archive = no_archive,
        lane: Lane | None = None,
        owns: Callable[[str], bool] = lambda name: True,
        fits: Iterable[Fit] = FITS,
        with_theta: bool = True,
    ) -> None:
        """The days up to `sealed` were closed from another log, and stand as they are, with their coupons.

        It has the products and the `fits` of one `lane`, or else all, on the names that it `owns`.
        """
        self._sealed, self._archive, self._lane, self._owns = sealed, archive, lane, owns
        self._fits = [fit for fit in fits if lane in (None, fit.lane)]
        self._groupings = {fit.lane: Grouping(fit.grouped_by, owns) for fit in self._fits if fit.grouped_by}
        self._with_theta = with_theta
        self._market: Market | None = None
        self._time = self._booked = EPOCH
        self._arrived: dict[str, StoredMessage] = {}
        self._waiting: dict[tuple[Subject, str], list[Booking]] = {}
        self._held: dict[str, Booking] = {}
        self._current = Holdings()
        # Bookings that ended after a close. A default that comes late, or is withdrawn, restates their cash.
        self._former = Holdings()

    def book(self, bookings: Iterable[Booking]) -> list[Booking]:
        """Take bookings in the order of their ids, each to wait for its date. Returns those that it kept."""
        taken = []
        for booking in bookings:
            groupings = self._groupings.values() if booking.subject is Subject.TRADE else ()
            is_grouped = sum(grouping.book(booking) for grouping in groupings)
            if is_owned := not booking.name or self._owns(booking.name):
                self._queue(booking)
            if is_grouped or is_owned:
                taken.append(booking)
        return taken

    def _queue(self, booking: Booking) -> None:
        self._booked = max(self._booked, booking.holds_from)
        if isinstance(booking.terms, Trade) and self._lane not in (None, booking.terms.lane):
            booking = booking._replace(terms=None)
        if booking.subject is not Subject.LIMIT:
            key = booking.subject, booking.key
            sooner = [b for b in self._waiting.get(key, ()) if b.effective_date < booking.effective_date]
            self._waiting[key] = [*sooner, booking]

    def consume(self, messages: Iterable[CurveMessage | StoredMessage]) -> Iterator[Update]:
        """Fold the messages, and make a pass at each `Close` and each `Progress`."""
        for message in messages:
            if not isinstance(message, Close | Progress):
                self._arrived[message.key] = message
            elif message.date and message.day and message.date > (self._sealed or date.min):
                day = replace(message.day, first_date=self._sealed + DAY) if self._sealed else message.day
                self._time = message.time or day.opened
                update = self._pass(message.date, day)
                if isinstance(message, Close) and self._market:
                    update.closed_at, stored = message.time, self._stored(self._market.messages.values())
                    update.levels = levels_of(stored)
                    update.borrowed = [each for each in stored if isinstance(each, RateCurve)]
                yield update

    def refresh(self) -> Iterator[Update]:
        """A pass for new bookings, on the messages as they stand."""
        if self._market:
            yield self._pass(self._market.today, self._market.day)

    def _pass(self, today: date, day: Day) -> Update:
        market = self._market = self._market or Market(
            today, day, self._archive, self._groupings, with_theta=self._with_theta
        )
        new_day = market.today != today
        market.move_to(today, day)
        update = Update(day, today, self._time, self._booked)
        keys = [
            key
            for message in filter(market.is_news, self._arrived.values())
            for key in market.observe(message)
        ]
        self._arrived.clear()
        rebooked, ended = self._apply_due_bookings(market, update, keys)
        keys += (key for grouping in self._groupings.values() for key in grouping.apply_due(today))
        defaults = [key for key in keys if key.startswith(_DEFAULTS)]
        restated = rebooked | ended | self._current.needing(defaults) | self._former.needing(defaults)
        touched = set(self._current) if new_day else rebooked | self._current.needing(keys)
        valued = [(p, held, list(p.value(held, market))) for p, held in by_product(touched)]
        update.valuations = [block for *_, blocks in valued for block in blocks]
        _add_cash_flows(update, market, restated, touched - restated if new_day else set())
        for each in valued:
            _add_sums(update, *each)
        update.names |= update.paying
        for fit in self._fits:
            fit.restate(market, self._owns, None if new_day else set(keys))
        update.curves = self._stored(market.take_changed())
        return update

    def _stored(self, messages: Iterable[StoredMessage]) -> list[StoredMessage]:
        """A side lane has the market from the main one, and stores only what it has fitted."""
        is_side = self._lane in SIDE_LANES
        return [message for message in messages if not (is_side and isinstance(message, MarketMessage))]

    def _apply_due_bookings(
        self, market: Market, update: Update, keys: list[str]
    ) -> tuple[set[Holding], set[Holding]]:
        """Returns the current and the former holdings that grew. Changed reference data adds to `keys`."""
        rebooked, ended = set(), set()
        for (subject, key), due in self._take_due(market.today):
            booking, terms = due[-1], due[-1].terms
            if subject is not _TRADE:
                keys += _apply_reference(market, subject, key, terms)
                continue
            if held := self._held.pop(key, None):
                self._current.remove(held)
                update.retired.append(held.id)
                update.paying.add(held.name or "")
                due = [held, *due]
            for old, new in itertools.pairwise(due):
                if old.terms and old.effective_date < new.effective_date >= market.day.first_date:
                    ended.add(self._former.add(old))
            if terms:
                self._held[key] = booking
                rebooked.add(self._current.add(booking))
        return rebooked, ended

    def _take_due(self, today: date) -> Iterator[tuple[tuple[Subject, str], list[Booking]]]:
        """Each key's bookings wait in the order of their dates."""
        waiting, self._waiting = self._waiting, {}
        for key, bookings in waiting.items():
            if bookings[-1].effective_date > today:
                self._waiting[key] = [booking for booking in bookings if booking.effective_date > today]
                bookings = bookings[: -len(self._waiting[key])]
            if bookings:
                yield key, bookings


def _apply_reference(market: Market, subject: Subject, key: str, terms: Terms | None) -> list[str]:
    if subject is Subject.NAME:
        return market.describe(key, terms if isinstance(terms, Name) else None)
    portfolio, _, name = key.partition("\t")
    return market.compose(portfolio, name, terms.weight if isinstance(terms, Constituent) else None)


def _add_cash_flows(update: Update, market: Market, restated: set[Holding], others: set[Holding]) -> None:
    """All that the `restated` have ever paid, and what the `others` pay today."""
    for product, holdings in by_product(restated):
        update.restated += (booking_id for holding in holdings for booking_id in holding.booking_ids)
        update.cash_flows += product.cash_flows(holdings, market, True)
    update.paying.update(holding.name for holding in restated)
    for product, holdings in by_product(others):
        flows = list(product.cash_flows(holdings, market, False))
        update.cash_flows += flows
        if paid := {booking_id for each in flows for booking_id in each.booking_ids.tolist()}:
            update.paying.update(each.name for each in holdings if not paid.isdisjoint(each.booking_ids))


def _add_sums(update: Update, product: Product, holdings: list[Holding], blocks: list[Valuations]) -> None:
    """Or leave the names to the store, which alone knows their cash, and what a stale trade has kept."""
    if not product.sums:
        update.names.update(holding.name for holding in holdings)
    elif quiet := [holding for holding in holdings if holding.name not in update.paying]:
        update.sums.append(sums := product.sums(quiet, blocks))
        update.names.update(sums.holders[row][0] for row in sums.unknown.nonzero()[0])
