"""How much of each limit is used."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import msgspec
import sqlalchemy as sa

from schemas import Limit
from services.counts import counted
from services.errors import UsageError
from services.risk.groups import MissingRateError, Reporting, getter
from services.risk.parameters import check_top
from services.risk.scope import Scope
from services.risk.selection import Selection
from services.risk.sums import sums
from services.risk.top_down import note_top_down_trades
from services.table import Table

log = logging.getLogger(__name__)

_UNUSED = "no trade falls under it"
_PLACES = ("book", "entity", "sector")
KEY = ("limit_id", "measure", *_PLACES)
"""The fields of `Use.key`."""
_COLUMNS = "limit_id measure book entity sector value amount currency used_pct breached trades_missing reason"


class Use(NamedTuple):
    """One limit at one place. If `value` cannot be had for want of an fx rate, that is a breach."""

    limit: Limit
    place: dict[str, str | None]
    value: float | None
    trades_missing: int
    reason: str

    @property
    def key(self) -> tuple[str | None, ...]:
        return self.limit.limit_id, self.limit.measure, *self.place.values()

    @property
    def size(self) -> float:
        if self.value is None:
            return math.inf
        return abs(self.value) if self.limit.measure == "cs01" else max(-self.value, 0.0)

    @property
    def is_breach(self) -> bool:
        return self.size > self.limit.amount

    @property
    def record(self) -> dict[str, Any]:
        limit = {name: getattr(self.limit, name) for name in ("limit_id", "measure", "amount", "currency")}
        return (
            limit | self.place | {name: getattr(self, name) for name in ("value", "trades_missing", "reason")}
        )

    def __str__(self) -> str:
        place = "".join(f" for {label}" for label in filter(None, self.place.values()))
        found = self.reason if self.value is None else f"{self.limit.measure} {self.value:,.0f}"
        return (
            f"{self.limit.limit_id!r}{place}: {found}, against {self.limit.amount:,.0f} {self.limit.currency}"
        )


def uses(scope: Scope, positions: Sequence[Any] | None = None) -> Iterator[Use]:
    """Of the book, or of other sums by book and name."""
    rows = scope.rows("SELECT terms FROM in_force WHERE subject = 'limit' ORDER BY key")
    if rows and positions is None:
        positions = sums(scope, ["book", "name"])
    currencies: dict[str, Reporting] = {}
    for limit in (msgspec.json.decode(row.terms, type=Limit) for row in rows):
        currency = currencies.setdefault(limit.currency, Reporting(scope, limit.currency))
        yield from _uses(scope, limit, positions or (), currency)


def _uses(scope: Scope, limit: Limit, positions: Sequence[Any], currency: Reporting) -> Iterator[Use]:
    place = {name: getattr(limit, name) for name in _PLACES}
    if limit.entity in scope.names:  # a curve stands for its entity
        place["entity"] = scope.names[limit.entity].entity
    for name, label in place.items():
        label_of = getter(name, scope.names)
        positions = [row for row in positions if label_of(row) == label] if label else positions
    if not positions:
        yield Use(limit, place, 0.0, 0, _UNUSED)
    by = list(dict.fromkeys(filter(None, (limit.per, None if limit.measure == "cs01" else "entity"))))
    labels, groups = [getter(name, scope.names) for name in by], defaultdict(list)
    for row in positions:
        groups[tuple(label_of(row) for label_of in labels)].append(row)
    for key in sorted(groups, key=str):
        yield _use(limit, place | dict(zip(by, key, strict=True)), groups[key], currency)


def _use(limit: Limit, place: dict[str, str | None], rows: list[Any], currency: Reporting) -> Use:
    missing, stale = sum(row.trades_missing for row in rows), sum(row.trades_stale for row in rows)
    try:
        value = sum((getattr(row, limit.measure) or 0.0) * currency.rate(row.currency) for row in rows)
    except MissingRateError as error:
        return Use(limit, place, None, missing, str(error))
    doubts = [counted(missing, "trade has", "trades have") + " no value"] * bool(missing)
    doubts += [counted(stale, "trade is", "trades are") + " stale"] * bool(stale)
    return Use(limit, place, value, missing, "; ".join(doubts))


def unused_limits(uses: Iterable[Use]) -> list[str]:
    """A warning for each, since a misspelt book or entity would otherwise pass for a limit that holds."""
    return [f"no trade falls under the limit {use.limit.limit_id!r}" for use in uses if use.reason == _UNUSED]


def warn_of_unused_limits(connection: sa.Connection, run: str) -> None:
    for warning in unused_limits(uses(Scope(connection, Selection(run)))):
        log.warning("%s", warning)


def limit_usage(scope: Scope, top: int | None = None) -> Table:
    """The fullest first."""
    check_top(top)
    if scope.selection.filters:
        raise UsageError("limits are on the whole book, so they take no filter")

    def share(use: Use) -> float:
        return 100 * use.size / use.limit.amount if use.limit.amount else (math.inf if use.size else 0.0)

    found = sorted(uses(scope), key=share, reverse=True)
    if any(use.place["entity"] or use.place["sector"] for use in found):
        note_top_down_trades(scope)
    for warning in unused_limits(found):
        scope.note(warning)
    records = [
        use.record
        | {"breached": use.is_breach, "used_pct": share(use) if math.isfinite(share(use)) else None}
        for use in found[:top]
    ]
    return Table.of_records(_COLUMNS, records)
