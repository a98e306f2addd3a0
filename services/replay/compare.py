"""A book under each of its trades' models, on one market."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from msgspec.structs import replace

from schemas import Trade
from services.bookings import Booking
from services.replay.price import COLUMNS, Pricing
from services.results import joined
from services.table import Table

_TERMS = ("trade_id", "book", "product", "name", "currency")
_VALUES = ("mtm", "cs01", "vod", "vod_per_name")
_BRIEF = "trade_id model status fit_error mtm cs01 vod vod_per_name mtm_range reason"
_OF_OTHER_MEASURES = re.compile(r"no (corr01|vega|gamma|rec01|theta|pending_cash)\b")


def models_of(bookings: Sequence[Booking]) -> list[str]:
    trades = (booking.terms for booking in bookings if isinstance(booking.terms, Trade))
    return list(dict.fromkeys(model for trade in trades for model in trade.MODELS))


def compare_models(
    pricing: Pricing, bookings: Sequence[Booking], models: Collection[str], done: Callable[[str], None]
) -> Table:
    """A row for each trade and model. `mtm_range` is over the trade's rows that have a value."""
    by_trade: dict[str, list[dict[str, Any]]] = {booking.key: [] for booking in bookings}
    for model in models:
        for values in pricing.rows([_under(model, booking) for booking in bookings], with_theta=False):
            row = dict(zip(COLUMNS, values, strict=True))
            fit_error = (row["details"] or {}).get("fit_error")
            by_trade[row["trade_id"]].append(
                row
                | {"model": model, "fit_error": fit_error, "vod_per_name": _per_name(row)}
                | {"reason": _to_the_point(row["reason"])}
            )
        done(model)
    columns = [*_TERMS, "model", "status", "fit_error", *_VALUES, "mtm_range", "reason"]
    rows = []
    for alike in by_trade.values():
        mtms = [row["mtm"] for row in alike if row["mtm"] is not None]
        spread = {"mtm_range": max(mtms) - min(mtms) if mtms else None}
        rows += [tuple((row | spread)[column] for column in columns) for row in alike]
    return Table(columns, rows, _BRIEF, incomplete=any(row[columns.index("mtm")] is None for row in rows))


def _per_name(row: dict[str, Any]) -> float | None:
    """A bottom-up model's `vod` adds up its names', and a top-down one's is of one. This compares them."""
    return None if row["vod"] is None else float(row["vod"]) / len(row["vod_by_name"] or [row["name"]])


def _to_the_point(reason: str) -> str:
    return joined(*(note for note in reason.split("; ") if not _OF_OTHER_MEASURES.match(note)))


def _under(model: str, booking: Booking) -> Booking:
    """A trade that has no such model is left out, as if it were cancelled."""
    if not isinstance(trade := booking.terms, Trade):
        return booking
    return booking._replace(terms=replace(trade, model=model) if model in trade.MODELS else None)
