"""Proposed trades on the current curves, and the book's risk with them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from types import SimpleNamespace
from typing import Any

from schemas import Cds, Trade
from schemas.trades import Index
from services.errors import UsageError
from services.results import NAME_AMOUNTS
from services.risk import limits
from services.risk.book import Book, Risk
from services.risk.groups import TRADE_COUNTS, Groups, Reporting, getter
from services.risk.scope import Scope
from services.risk.snapshot import Snapshot
from services.risk.sums import sums
from services.table import Table

_AMOUNTS = ("notional", "mtm", "cs01", "ir01", "theta", "vod", "vod_zero")
_PRICE = ("upfront", "cash_settlement", "par_spread_bp")


def what_if(scope: Scope, trades: Sequence[Trade], reporting: str | None = None) -> Table:
    """A line for each proposed trade. Then its book, and its entity over all books, before and after.

    The notes name each limit that the trades would take into breach, or further into it.
    """
    if not trades:
        raise UsageError("there is no trade to price")
    ids = [trade.trade_id for trade in trades]
    if repeated := [key for key, count in Counter(ids).items() if count > 1]:
        raise UsageError(f"two proposed trades have the id {repeated[0]!r}")
    book, currency = Book.proposed(trades, scope.date), Reporting(scope, reporting)
    risks = book.risks(Snapshot.read(scope, book.needs))
    proposed = list(map(_position, trades, risks))
    held, entity_of = sums(scope, ["book", "name"]), getter("entity", scope.names)
    records = [
        {**vars(position), "line": "proposed", "entity": entity_of(position), "reason": risk.basis.reason}
        | {name: risk.measures[name] for name in _PRICE}
        for position, risk in zip(proposed, risks, strict=True)
    ]
    changes = [*chain.from_iterable(map(_counted_once, proposed, risks)), *_replaced(scope, ids)]
    for dimension in ("book", "entity"):
        records += _before_and_after(scope, held, changes, dimension, currency)
    _note_limits(scope, held, changes)
    columns = " ".join(["line trade_id book entity currency", *TRADE_COUNTS, *_AMOUNTS, *_PRICE, "reason"])
    brief = "line trade_id book entity currency trades_missing mtm cs01 vod upfront par_spread_bp reason"
    return Table.of_records(columns, records, brief)


def _position(trade: Trade, risk: Risk) -> SimpleNamespace:
    """In the form of the book's own sums."""
    terms = {name: getattr(trade, name) for name in ("trade_id", "book", "name", "currency")}
    amounts = {name: risk.measures.get(name) for name in _AMOUNTS}
    unvalued = trade.signed_notional if isinstance(trade, Cds | Index) else 0.0
    amounts["notional"] = unvalued if amounts["mtm"] is None else risk.measures["delta"]
    return SimpleNamespace(
        **terms, **amounts, trades=1, trades_missing=int(amounts["mtm"] is None), trades_stale=0
    )


def _counted_once(position: SimpleNamespace, risk: Risk) -> Iterator[SimpleNamespace]:
    """A multi-name trade's credit risk is in its lines."""
    credit = ("notional", "cs01", "vod", "vod_zero")
    yield SimpleNamespace(**vars(position) | dict.fromkeys(credit if risk.by_name else (), 0.0))
    for name, line in risk.by_name.items():
        amounts = dict(zip(credit, (line[amount] for amount in NAME_AMOUNTS), strict=True))
        yield SimpleNamespace(
            **vars(position) | dict.fromkeys((*TRADE_COUNTS, *_AMOUNTS), 0) | amounts | {"name": name}
        )


def _replaced(scope: Scope, ids: list[str]) -> Iterator[SimpleNamespace]:
    """A proposal with a held trade's id amends it, as a load would. These take the held ones out."""
    for row in sums(scope, ["book", "name", "trade_id"], ids):
        scope.note(f"{row.trade_id!r} is in the book, so the proposal takes its place")
        opposite = {name: -(getattr(row, name) or 0) for name in (*TRADE_COUNTS, *_AMOUNTS)}
        yield SimpleNamespace(**row._asdict() | opposite)


def _before_and_after(
    scope: Scope, held: list[Any], proposed: list[Any], dimension: str, currency: Reporting
) -> Iterator[dict[str, Any]]:
    label = getter(dimension, scope.names)
    touched = set(map(label, proposed))
    old = [row for row in held if label(row) in touched]
    groups, lines = Groups(scope, [*old, *proposed], [dimension], currency), []
    nothing = SimpleNamespace(**dict.fromkeys((*TRADE_COUNTS, *_AMOUNTS), 0))
    for line, rows in (("before", [*old, *[nothing] * len(proposed)]), ("after", [*old, *proposed])):
        counts = {name: groups.count([getattr(row, name) for row in rows]) for name in TRADE_COUNTS}
        amounts = {name: groups.total([getattr(row, name) for row in rows]) for name in _AMOUNTS}
        lines.append(Table.of({"line": [line] * len(groups)} | groups.labels | counts | amounts).records)
    for group in sorted(set(groups.of[len(old) :].tolist())):
        yield from (line[group] for line in lines)


def _note_limits(scope: Scope, held: list[Any], proposed: list[Any]) -> None:
    if scope.selection.filters:
        scope.note("limits were not checked, since filters leave out part of the book")
        return
    before = {use.key: use.size for use in limits.uses(scope, held)}
    for use in limits.uses(scope, [*held, *proposed]):
        if use.is_breach and (use.key not in before or use.size > before[use.key] + 0.005):
            scope.note(f"it would breach the limit {use}")
