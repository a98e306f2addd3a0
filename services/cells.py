"""Values as the text of a table, CSV or JSON, a column at a time."""

import json
import math
import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from types import NoneType
from typing import Any

import msgspec

from services.ingest.tables.grid import guarded

Column = Sequence[Any]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def as_csv(values: Column) -> list[str]:
    return _spelled(values, _csv_cell, unrounded=True)


def as_json(values: Column) -> list[str]:
    return _spelled(values, lambda value: _json(_finite(value)), unrounded=True)


def as_table(values: Column, places: Callable[[float], int] | None) -> list[str]:
    """A float is rounded to its `places`, if they are given."""

    def cell(value: Any) -> str:
        if places and isinstance(value, float):
            return f"{value:z,.{places(value)}f}"
        return _CONTROL.sub(" ", _text(value))

    return _spelled(values, cell, unrounded=not places)


def _spelled(values: Column, spell: Callable[[Any], str], *, unrounded: bool) -> list[str]:
    """As `map(spell, values)`, but a value that repeats is spelled once."""
    kinds = set(map(type, values)) - {NoneType}
    if kinds == {float}:
        return _shortest(values, spell) if unrounded else list(map(spell, values))
    # Other things may be equal and yet be spelled apart, as 1 and True are, so they go by identity.
    keys = values if kinds <= {str, date} else list(map(id, values))
    texts = {key: spell(value) for key, value in dict(zip(keys, values, strict=True)).items()}
    return list(map(texts.__getitem__, keys))


def _shortest(numbers: Column, spell: Callable[[Any], str]) -> list[str]:
    """msgspec finds the digits of `repr` ten times as fast. It differs where `repr` has an exponent."""
    joined = msgspec.json.encode(list(numbers)).decode()[1:-1]
    texts = joined.split(",")
    if "null" not in joined and "e" not in joined and "0.0000" not in joined:
        return texts
    missing = spell(None)
    return [
        missing if number is None else text if not number or 1e-4 <= abs(number) < 1e16 else spell(number)
        for number, text in zip(numbers, texts, strict=True)
    ]


def _csv_cell(value: Any) -> str:
    text = guarded(value) if isinstance(value, str) else _text(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _text(value: Any) -> str:
    if value is None:
        return ""
    return _json(value) if isinstance(value, dict | list | bool) else str(_plain(value))


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, list):
        return list(map(_finite, value))
    return str(value) if isinstance(value, float | Decimal) and not math.isfinite(value) else value


def _plain(value: Any) -> Any:
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return str(value)


_json = json.JSONEncoder(ensure_ascii=False, default=_plain).encode
