"""P&L between two moments, split by cause. docs/analysis.md defines the parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from msgspec import structs

from pricing.arrays import Floats
from schemas import CreditCurve, CreditEvent, ModelInputs, RateCurve, TickKind
from schemas.curves import MarketMessage, Quote
from schemas.trades import Lane
from services.errors import UsageError
from services.levels import as_spread
from services.risk.book import Book
from services.risk.groups import TRADE_COUNTS, Groups, Reporting, dimensions
from services.risk.moments import Kind, Moment
from services.risk.quotes import recovery_quotes, spread_quotes
from services.risk.scope import Scope
from services.risk.snapshot import Snapshot
from services.table import Table

_MARKET_PARTS = (
    "carry",
    "roll_down",
    "spread",
    "rates",
    "recovery",
    "volatility",
    "basis",
    "correlation",
    "defaults",
)
PARTS = (*_MARKET_PARTS, "new_and_amended", "cash", "released", "fx", "residual")


def explain(
    scope: Scope,
    since: str | None = None,
    by: str | Sequence[str] = "book",
    reporting: str | None = None,
    *,
    daily: bool = False,
) -> Table:
    """From `since`, or else the close before, up to the scope's moment: in one step, or a day at a time."""
    chosen, end = dimensions(by), scope.moment
    start = _opening(scope) if since is None else scope.resolve("since", since)
    assert start.date and start.time and end.time
    if start.time > end.time and (start.kind, end.kind, start.date) != (Kind.CLOSE, Kind.NOW, end.date):
        raise UsageError(f"the P&L would begin at {start}, after its end at {end}")
    between = map(scope.timeline.close, scope.timeline.closes(start.date, scope.date)) if daily else ()
    moments = [start, *(close for close in between if close != start and close.date != end.date), end]
    tables = [
        _explained(before, after, chosen, reporting)
        for before, after in pairwise(_Standing(scope.at(moment)) for moment in moments)
    ]
    rows = [row for table in tables for row in table.rows]
    return replace(tables[0], rows=rows, incomplete=any(table.incomplete for table in tables))


def _opening(scope: Scope) -> Moment:
    opening = scope.timeline.opening(scope.date)
    return (
        opening if opening.time and scope.moment.time and opening.time < scope.moment.time else scope.moment
    )


class _Standing:
    """The book at one moment. The mappings go by booking id."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.book = scope, Book.read(scope)
        self.snapshot = Snapshot.read(scope, self.book.needs)
        stored = scope.rows("SELECT booking_id, status, mtm + pending_cash AS value FROM valued_book")
        self.values = {row.booking_id: np.nan if row.value is None else row.value for row in stored}
        self.stale = {row.booking_id for row in stored if row.status == "stale"}
        holder = "booking_id, trade_id, book, product, name, currency, counterparty"
        ended = scope.rows(f"""
            SELECT {holder}, sum(amount) AS cash FROM run_state r, cash_paid(r.run_id, r.date, r.booked)
            WHERE {scope.matches()} AND NOT EXISTS (SELECT FROM chosen WHERE id = booking_id)
            GROUP BY {holder}""")
        self.terms: dict[int, Any] = {row.booking_id: row for row in ended}
        self.terms |= zip(self.book.ids.tolist(), self.book.trades, strict=True)
        self._ended_cash = {row.booking_id: row.cash for row in ended}

    @cached_property
    def cash(self) -> dict[int, float]:
        """As it was known then: the store keeps only what a default's latest news makes of it."""
        paid = zip(self.book.ids.tolist(), self.book.cash(self.snapshot).tolist(), strict=True)
        return self._ended_cash | dict(paid)


def _explained(before: _Standing, after: _Standing, by: list[str], reporting: str | None) -> Table:
    terms = before.terms | after.terms
    ids = [
        number
        for number in sorted(terms)
        if number in before.values
        or number in after.values
        or before.cash.get(number) != after.cash.get(number)
    ]
    items = [terms[number] for number in ids]
    groups = Groups(after.scope, items, by, Reporting(after.scope, reporting))
    parts, opening = _parts(before, after, ids)
    earlier = Reporting(before.scope, reporting)
    rates = [
        earlier.rate(item.currency) if value else 0.0 for item, value in zip(items, opening, strict=True)
    ]
    parts["fx"] = opening * (1 - np.array(rates) / groups.rates)
    parts["total"] = parts["total"] + parts["fx"]
    # An amendment's two bookings count together or not at all.
    lacking = {item.trade_id for item, total in zip(items, parts["total"], strict=True) if np.isnan(total)}
    missing = np.array([item.trade_id in lacking for item in items], bool)
    stale = np.array([number in before.stale or number in after.stale for number in ids], bool)
    first = np.zeros(len(ids), bool)
    first[list({(item.trade_id, groups.of[i]): i for i, item in enumerate(items)}.values())] = True
    counts = dict(zip(TRADE_COUNTS, map(groups.count, (first, first & missing, first & stale)), strict=True))
    amounts = {name: groups.total(np.where(missing, np.nan, parts[name])) for name in ("total", *PARTS)}
    times = {
        "start": [before.scope.moment.time] * len(groups),
        "end": [after.scope.moment.time] * len(groups),
    }
    dated = {"date": [after.scope.date] * len(groups)}
    brief = " ".join(["date", *groups.labels, "trades_missing", *amounts])
    return Table.of(dated | times | groups.labels | counts | amounts, brief)


def _parts(before: _Standing, after: _Standing, ids: list[int]) -> tuple[dict[str, Floats], Floats]:
    """Each booking's parts in its own currency, and its opening value. A part with no value is residual."""

    def column(amounts: dict[int, float]) -> Floats:
        return np.array([amounts.get(number, 0.0) for number in ids], float)

    def of_the_book(amounts: Floats) -> Floats:
        spread = np.zeros(len(ids))
        spread[np.searchsorted(ids, before.book.ids)] = amounts
        return spread

    opening, cash = column(before.values), column(after.cash) - column(before.cash)
    total = column(after.values) - opening + cash
    closing = Snapshot.read(after.scope, before.book.needs)
    parts = {
        name: of_the_book(amounts) for name, amounts in _market_parts(before.book, before.snapshot, closing)
    }
    changed = np.array([number not in before.values or number not in after.values for number in ids], bool)
    had_it_stayed = (
        of_the_book(before.book.worth(closing)) - opening - column(before.cash) if changed.any() else 0
    )
    was_held = np.array([number in before.values for number in ids], bool)
    parts["new_and_amended"] = np.where(changed, total - np.where(was_held, had_it_stayed, 0.0), 0.0)
    parts = {name: np.nan_to_num(amounts) for name, amounts in parts.items()}
    residual = total - sum(parts.values())
    return parts | {"total": total, "cash": cash, "released": -cash, "residual": residual}, opening


def _market_parts(book: Book, start: Snapshot, end: Snapshot) -> Iterator[tuple[str, Floats]]:
    """Time passes, and then names default. From there each kind of quote moves alone.

    A quoted bond follows its curves in those moves. What its own price did besides is `basis`.
    Likewise a tranche keeps its correlations, and their move is `correlation`.
    """
    later = start.refitted(on=end.today)
    pairs = [
        (old, new) for old in later.credit_curves if isinstance(new := end.messages.get(old.key), CreditCurve)
    ]
    slid = [
        structs.replace(old, quotes=quotes) for old, new in pairs if (quotes := _slid(old, new)) != old.quotes
    ]
    rolled = later.refitted(slid) if slid else later
    events = {key: message for key, message in end.messages.items() if isinstance(message, CreditEvent)}
    base = replace(rolled, messages={**rolled.messages, **events}, names=end.names, portfolios=end.portfolios)
    worth = book.worth(start)
    for name, snapshot in (("carry", later), ("roll_down", rolled), ("defaults", base)):
        worth, previous = book.worth(snapshot), worth
        yield name, worth - previous
    pairs = [
        (old, new) for old in base.credit_curves if isinstance(new := end.messages.get(old.key), CreditCurve)
    ]
    moves: dict[str, Sequence[MarketMessage]] = {
        "spread": [
            structs.replace(old, quotes=spread_quotes(new) + recovery_quotes(old)) for old, new in pairs
        ],
        "rates": [message for message in end.messages.values() if isinstance(message, RateCurve)],
        "recovery": [
            structs.replace(old, quotes=spread_quotes(old) + recovery_quotes(new)) for old, new in pairs
        ],
    }
    if inputs := [message for message in end.messages.values() if isinstance(message, ModelInputs)]:
        moves["volatility"] = inputs
        repriced = book.worth(end) - book.worth(replace(end, anchor=base))
        is_correlated = np.array(
            [trade.lane in (Lane.CORRELATION, Lane.MODELS) for trade in book.trades], bool
        )
        yield from (("basis", repriced * ~is_correlated), ("correlation", repriced * is_correlated))
    else:
        yield from ((name, np.zeros(len(book))) for name in ("volatility", "basis", "correlation"))
    for name, messages in moves.items():
        yield name, book.worth(base.anchored.refitted(messages)) - worth


def _slid(old: CreditCurve, new: CreditCurve) -> tuple[Quote, ...]:
    """The old spreads, at the maturities that their tenors have once they are quoted after a roll."""
    maturities = {
        quote.tenor: quote.maturity for quote in new.quotes if quote.kind is not TickKind.RECOVERY_PCT
    }
    spreads = dict(zip(old.tenors, old.spreads_bp, strict=True))
    return tuple(
        structs.replace(as_spread(quote, spread), maturity=maturities[quote.tenor])
        if (spread := spreads.get(quote.tenor)) is not None
        and maturities.get(quote.tenor, quote.maturity) != quote.maturity
        else quote
        for quote in old.quotes
    )
