"""From a number back to the curves and ticks behind it."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, cast

from schemas import CreditCurve, CreditEvent, FxRate, ModelInputs, RateCurve
from schemas.curves import MarketMessage, fx_key, rates_key
from schemas.ticks import FIXING_SUFFIX
from services.curve_objects import BESIDE_PILLARS
from services.errors import UsageError
from services.risk.book import Book
from services.risk.groups import Reporting
from services.risk.scope import Scope
from services.risk.snapshot import Snapshot
from services.store.archive import decode_message
from services.store.tables import LIVE, SCHEMA
from services.table import Table

_COLUMNS = (
    "curve curve_version status trades kind tenor maturity quote coupon_bp strike attach_pct detach_pct "
    "parameter time used topic partition offset"
)
_AS_QUOTED = "maturity coupon_bp strike attach_pct detach_pct parameter time offset"
_EARLIER = " UNION ALL ".join(
    f"""SELECT message FROM {SCHEMA}.curve_{table}
        WHERE run_id = %(run_id)s AND date = %(day)s AND key = %(key)s
            AND (message::jsonb ->> 'curve_version')::bigint = %(version)s"""
    for table in ("history", "closes")
)


def trace(scope: Scope, trade_id: str | None = None, reporting: str | None = None) -> Table:
    """Every tick behind one trade, or behind any total of the chosen trades, with its place in the log.

    For a stale trade, the curve that gave its values comes too, if history holds it.
    """
    book = Book.read(scope, trade_id)
    if trade_id is not None and not len(book):
        raise UsageError(f"there is no trade {trade_id!r} in the book at {scope.moment}")
    snapshot, counts, currency = Snapshot.read(scope, book.needs), Counter[str](), Reporting(scope, reporting)
    for holding, count in Counter(book.holding_of).items():
        messages = snapshot.market.behind(holding.needs)
        keys = {message.key for message in messages}
        if any(isinstance(message, CreditCurve) and message.conversion for message in messages):
            keys.add(rates_key(holding.currency + FIXING_SUFFIX))
        if currency.currency and currency.currency != holding.currency:
            keys |= {fx_key(holding.currency), fx_key(currency.currency)}
        counts.update(dict.fromkeys(keys, count))
    used = [(snapshot.messages[key], counts[key]) for key in sorted(counts) if key in snapshot.messages]
    partitions = dict(
        scope.rows("SELECT key, min(partition) FROM curves WHERE run_id = %(run_id)s GROUP BY key")
    )
    records = [
        tick | {"trades": count} | (_place(message, partitions) if scope.run.id == LIVE else {})
        for message, count in (*_behind_stale_values(scope, book), *used)
        for tick in _ticks(message)
    ]
    brief = "curve curve_version status kind tenor quote time used offset"
    return Table.of_records(_COLUMNS, records, brief)


def _behind_stale_values(scope: Scope, book: Book) -> Iterator[tuple[MarketMessage, int]]:
    stale = scope.rows(
        """SELECT 'credit/' || currency || '/' || name AS key, valuation_date, curve_version,
                count(*) AS trades
            FROM valued_book WHERE status = 'stale' AND booking_id = ANY(%(ids)s)
            GROUP BY 1, 2, 3 ORDER BY 1""",
        ids=book.ids.tolist(),
    )
    for row in stale:
        if found := scope.rows(
            f"{_EARLIER} LIMIT 1", day=row.valuation_date, key=row.key, version=row.curve_version
        ):
            yield cast(MarketMessage, decode_message(found[0].message)), row.trades
        else:
            scope.note(
                f"history no longer holds version {row.curve_version} of {row.key}, behind stale values"
            )


def _ticks(message: MarketMessage) -> Iterator[dict[str, Any]]:
    about: dict[str, Any] = {"curve": message.key}
    fitted: tuple[str, ...] = ()
    if isinstance(message, CreditCurve | RateCurve):
        about |= {"curve_version": message.curve_version, "status": message.status}
        rates = message.discounting.tenors if message.discounting else ()
        fitted = message.tenors if isinstance(message, CreditCurve) else rates
    for quote in message.quotes:
        stands_alone = isinstance(message, CreditEvent | FxRate | ModelInputs) or quote.kind in BESIDE_PILLARS
        yield about | {
            **{name: getattr(quote, name) for name in _AS_QUOTED.split()},
            "kind": quote.kind.value,
            "tenor": quote.tenor or None,
            "quote": quote.value,
            "used": not quote.withdrawn and (stands_alone or quote.tenor in fitted),
        }


def _place(message: MarketMessage, partitions: dict[str, int]) -> dict[str, Any]:
    return {
        "topic": "ticks" if isinstance(message, CreditCurve | ModelInputs) else "market",
        "partition": partitions[message.key],
    }
