"""Proposed trades, from a few words or from loose fields."""

import shlex
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from pricing import PricingError
from pricing.dates import Roll
from schemas.trades import Cds, Index, Trade
from services.curve_objects import quote_maturity
from services.errors import RecordError, UsageError
from services.ingest.hints import DecimalMark
from services.ingest.tables.numbers import number_readings
from services.ingest.terms import trade_of
from services.risk.scope import Scope

_WORDS = ("book", "side", "notional", "name", "currency", "maturity", "coupon_bp")


def from_words(text: str, number: int, scope: Scope) -> Trade:
    try:
        fields: dict[str, Any] = dict(zip(_WORDS, shlex.split(text), strict=True))
    except ValueError:
        raise UsageError(
            f"the trade {text!r}: expected {', '.join(_WORDS)}, as in \"flow buy 10m 'ACME CO' USD 5Y 100\""
        ) from None
    return _from_fields(fields, number, scope)


def from_records(trades: Iterable[Mapping[str, Any]], scope: Scope) -> list[Trade]:
    return [_from_fields(fields, number, scope) for number, fields in enumerate(trades, 1)]


def _from_fields(fields: Mapping[str, Any], number: int, scope: Scope) -> Trade:
    """Those of a trades file. The id and the product may be left out, and the maturity may be a tenor."""
    if not isinstance(fields, Mapping):
        raise UsageError(f"proposed trade {number} is {fields!r}: expected the fields of a trades file")
    name = str(fields.get("name"))
    cells = {
        "trade_id": f"proposed-{number}",
        "product": standard_terms(scope, name).__struct_config__.tag,
        **fields,
    }
    try:
        if isinstance(maturity := cells.get("maturity"), str):
            cells["maturity"] = standard_maturity(scope, name, maturity)
        if isinstance(notional := cells.get("notional"), str):
            cells["notional"] = _amount(notional)
        return trade_of(cells)
    except (RecordError, PricingError) as error:
        raise UsageError(f"proposed trade {number}: {error}") from None


def standard_terms(scope: Scope, name: str) -> type[Cds] | type[Index]:
    """The product in which a name's curve is quoted."""
    return Index if any(each.portfolio == name for each in scope.portfolios) else Cds


def standard_maturity(scope: Scope, name: str, tenor: str) -> date:
    """Of the contract that trades under that tenor. An index series keeps its own."""
    start = reference.series_start if (reference := scope.names.get(name)) else None
    return quote_maturity(start, tenor, Roll.SEMIANNUAL) if start else quote_maturity(scope.date, tenor)


def _amount(text: str) -> float:
    quantity = number_readings(text).get(DecimalMark.POINT)
    if not quantity or quantity.unit not in ("", "money"):
        raise RecordError(f"notional is {text!r}: expected an amount such as 10m")
    return float(quantity.number)
