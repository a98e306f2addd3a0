"""From loose cells or JSON fields to typed records, with errors in a user's words."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, datetime
from enum import Enum, auto
from functools import cache, lru_cache, partial
from typing import Any, TypeVar, cast

from msgspec import inspect

from schemas import Rejection
from services.errors import RecordError

Record = TypeVar("Record")
Moment = TypeVar("Moment", bound=date)

FIRST_YEAR, LAST_YEAR = 1980, 2150
_LONGEST_TEXT = 200
_LONGEST_RECORD = 2000
_CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class FieldType(Enum):
    """How a field is spelt. A `WORD` is one of a few choices, and `TEXT` is the user's own."""

    TEXT = auto()
    WORD = auto()
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    TENOR = auto()


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """A heading or a choice without its case, spacing and punctuation: `Coupon (bp)` is `couponbp`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:_LONGEST_TEXT]).casefold()))


def field_types(record_type: type) -> dict[str, FieldType]:
    by_name = {"currency": FieldType.WORD, "model": FieldType.WORD, "tenor": FieldType.TENOR}
    return {field.name: by_name.get(field.name) or _reader(field.type)[0] for field in _fields(record_type)}


def rejection(source: str, reason: object, record: str) -> Rejection:
    return Rejection(source=printable(source), reason=printable(str(reason)), record=printable(record))


def printable(text: str) -> str:
    """Cut to size, with control characters spelt out: PostgreSQL would refuse a NUL."""
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], text[:_LONGEST_RECORD])


def to_record(fields: Mapping[str, Any], record_type: type[Record]) -> Record:
    """Read each field as its type asks. Empty fields are absent."""
    readers, required = _layout(cast(type, record_type))
    values = {}
    for field, value in fields.items():
        if field not in readers:
            raise RecordError(f"unknown field {field!r}")
        if isinstance(value, (list, dict)):
            raise RecordError(f"{field} is a list or an object: expected one value")
        if value is not None and value != "":
            values[field] = readers[field](field, value)
    if missing := [field for field in required if field not in values]:
        raise RecordError(f"{missing[0]} is missing")
    return record_type(**values)


def field_readers(record_type: type) -> Mapping[str, Callable[[str, Any], Any]]:
    return _layout(record_type)[0]


def read_text(field: str, value: Any, longest: int = _LONGEST_TEXT) -> str:
    if not isinstance(value, str):
        raise RecordError(f"{field} is {value!r}: expected text")
    if len(value) > longest or _CONTROL.search(value):
        raise RecordError(f"{field} has control characters, or more than {longest} characters")
    # An accent may be one character or two, and a space may not break: a name must match itself either way.
    return unicodedata.normalize("NFC", value.strip()).replace("\xa0", " ")


def read_time(field: str, value: Any) -> datetime:
    return _read_iso(datetime, field, value, "a time such as 2026-12-21T14:30:00Z")


def read_date(field: str, value: Any) -> date:
    return _read_iso(date, field, value, "a date such as 2031-12-20")


def _read_iso(kind: type[Moment], field: str, value: Any, expected: str) -> Moment:
    try:
        moment = value if type(value) is kind else kind.fromisoformat(value)
    except (ValueError, TypeError):
        raise RecordError(f"{field} is {value!r}: expected {expected}") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise RecordError(f"{field} is in the year {moment.year}: expected {FIRST_YEAR} to {LAST_YEAR}")
    return moment


def _number_reader(kind: inspect.FloatType) -> Callable[[str, Any], float]:
    def read(field: str, value: Any) -> float:
        text = value if type(value) is float else _NUMBER.fullmatch(str(value)) and str(value)
        if text is None or not math.isfinite(number := float(text) + 0.0):
            raise RecordError(f"{field} is {value!r}: expected a finite number")
        if kind.gt is not None and number <= kind.gt:
            raise RecordError(f"{field} is {number:.15g}: expected more than {kind.gt:g}")
        if kind.ge is not None and number < kind.ge:
            raise RecordError(f"{field} is {number:.15g}: expected {kind.ge:g} or more")
        if kind.le is not None and number > kind.le:
            raise RecordError(f"{field} is {number:.15g}: expected {kind.le:g} or less")
        return number

    return read


def choice_reader(choices: Any) -> Callable[[str, Any], Any]:
    names = list(map(str, choices))
    spelt = str if any(map(str.isdigit, names)) else keyword
    by_spelling = dict(zip(map(spelt, names), choices, strict=True))

    def read(field: str, value: Any) -> Any:
        if (spelling := spelt(str(value))) not in by_spelling:
            expected = " or ".join(names) if len(names) < 3 else f"one of {', '.join(names)}"
            raise RecordError(f"unknown {field} {value!r}: expected {expected}")
        return by_spelling[spelling]

    return read


def _reader(kind: inspect.Type) -> tuple[FieldType, Callable[[str, Any], Any]]:
    match kind:
        case inspect.UnionType():
            return _reader(next(part for part in kind.types if not isinstance(part, inspect.NoneType)))
        case inspect.FloatType():
            return FieldType.NUMBER, _number_reader(kind)
        case inspect.IntType():
            return FieldType.NUMBER, partial(
                _whole, _number_reader(inspect.FloatType(ge=kind.ge, le=kind.le))
            )
        case inspect.LiteralType():
            return FieldType.WORD, choice_reader(kind.values)
        case inspect.EnumType():
            return FieldType.WORD, choice_reader(kind.cls)
        case inspect.DateTimeType():
            return FieldType.TIME, read_time
        case inspect.DateType():
            return FieldType.DATE, read_date
        case inspect.StrType(max_length=int(longest)):
            return FieldType.TEXT, partial(read_text, longest=longest)
        case _:
            return FieldType.TEXT, read_text


def _whole(read: Callable[[str, Any], float], field: str, value: Any) -> int:
    if (number := read(field, value)) % 1:
        raise RecordError(f"{field} is {number:g}: expected a whole number")
    return int(number)


@cache
def _layout(record_type: type) -> tuple[dict[str, Callable[[str, Any], Any]], list[str]]:
    """A reader for each field, and the fields that are required."""
    fields = _fields(record_type)
    readers = {field.name: _reader(field.type)[1] for field in fields}
    return readers, [field.name for field in fields if field.required]


def _fields(record_type: type) -> tuple[inspect.Field, ...]:
    info = inspect.type_info(record_type)
    assert isinstance(info, inspect.StructType)
    return info.fields
