"""Warnings about likely slips in a file of trades or reference data."""

import logging
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

from schemas import Trade
from schemas.products import TRADE_TERMS
from schemas.trades import Swaption
from services.bookings import Change
from services.counts import counted
from services.ingest.doubts import Doubts, has_unit_doubts, is_suspect

log = logging.getLogger(__name__)

_LABELS = ("name", "book", "counterparty", "portfolio", "entity", "seniority", "sector")
_TERMS = dict.fromkeys(name for terms in TRADE_TERMS.values() for name in terms.__struct_fields__)
_NUMBERS = tuple(filter(has_unit_doubts, _TERMS))


def warn_of_slips(place: str, changes: Sequence[Change]) -> None:
    doubts, terms = Doubts(), [change.terms for change in changes]
    trades = [each if isinstance(each, Trade) else None for each in terms]
    for row, _, column, text in sorted(_news(terms, _LABELS)):
        doubts.see_label(column, text, changes[row].source)
    for row, _, column, value in sorted(_news(trades, _NUMBERS)):
        doubts.see_value(column, value, changes[row].source)
    doubts.warn()
    if undated := sum(1 for trade in trades if trade and trade.upfront_paid and not trade.trade_date):
        log.warning(
            "%s: %s upfront_paid and no trade_date; it counts as long settled",
            place,
            counted(undated, "trade has", "trades have"),
        )
    swaptions = (trade for trade in trades if isinstance(trade, Swaption))
    if unused := sum(trade.coupon_bp not in (0, trade.strike_bp) for trade in swaptions):
        log.warning("%s: %d swaptions have a coupon_bp; their CDS pays the strike instead", place, unused)


def _news(records: Sequence[object], columns: Sequence[str]) -> Iterator[tuple[int, int, str, Any]]:
    """The first row with each value of a column, and every row whose value is counted as suspect."""
    kinds = set(map(type, records))
    for order, column in enumerate(columns):
        if any(hasattr(kind, column) for kind in kinds):
            values = list(map(getattr, records, repeat(column), repeat(None)))
            firsts = dict(zip(reversed(values), reversed(range(len(values))), strict=True))
            suspects = {each for each in firsts if type(each) is float and is_suspect(column, abs(each))}
            counted = [row for row, value in enumerate(values) if value in suspects] if suspects else []
            yield from ((row, order, column, values[row]) for row in {*firsts.values(), *counted})
