"""Ticks as they come from Kafka."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache, partial
from typing import Any, Literal

import msgspec
from msgspec.structs import replace

from schemas import Tick, TickKind
from services.days import DayClock
from services.errors import RecordError
from services.ingest.records import read_text, read_time, to_record
from services.ingest.ticks import ANY_NAME, FREELY_NAMED, RANGES, checked_tick, value_range

LARGEST_MESSAGE = 4096
_CLOCK_SKEW = timedelta(minutes=10)


class _Versioned(msgspec.Struct):
    version: Literal[1] = 1


class _Usual(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    """A quote as producers mostly send it."""

    time: str
    kind: TickKind
    currency: str
    value: float
    name: str = ""
    tenor: str | None = None
    coupon_bp: float | None = None
    version: Literal[1] = 1


_decode_usual = msgspec.json.Decoder(_Usual).decode
_read_name = lru_cache(maxsize=1 << 15)(partial(read_text, "name"))


def last_date_allowed(arrival: datetime, clock: DayClock, days_ahead: int) -> date:
    """A live tick of a later date would roll the valuation date, and there is no rolling back."""
    return clock.date_of(arrival + _CLOCK_SKEW) + timedelta(days_ahead)


def decode_tick(message: bytes | None, clock: DayClock, last_date: date) -> Tick:
    if message and len(message) > LARGEST_MESSAGE:
        raise RecordError(f"oversized: {len(message)} bytes, where a tick has at most {LARGEST_MESSAGE}")
    with suppress(msgspec.MsgspecError, ValueError, RecursionError):
        if tick := _usual_tick(_decode_usual(message or b""), clock, last_date):
            return tick
    return _any_tick(message, clock, last_date)


def _usual_tick(sent: _Usual, clock: DayClock, last_date: date) -> Tick | None:
    """The checks that depend on neither the name, the time of day nor the value are made once for all."""
    time = clock.in_utc(read_time("time", sent.time))
    if (day := clock.date_of(time)) > last_date:
        return None
    is_free = sent.kind in FREELY_NAMED
    form, low, high = _form(
        sent.kind, ANY_NAME if is_free else sent.name, sent.currency, sent.tenor, sent.coupon_bp, day
    )
    name = _read_name(sent.name) if is_free else form.name
    return (
        replace(form, time=time, name=name, value=sent.value + 0.0)
        if name and low <= sent.value <= high
        else None
    )


@lru_cache(maxsize=4096)
def _form(
    kind: TickKind, name: str, currency: str, tenor: str | None, coupon_bp: float | None, day: date
) -> tuple[Tick, float, float]:
    """A tick that passes on that day, and the range of values with which it would."""
    fields = {"kind": kind, "name": name, "currency": currency, "tenor": tenor, "coupon_bp": coupon_bp}
    if kind is TickKind.FX or kind not in RANGES:
        raise RecordError("its range is not known beforehand")
    tick = checked_tick(fields | {"time": str(day), "value": RANGES[kind][0]}, DayClock())
    return tick, *value_range(tick)


def _any_tick(message: bytes | None, clock: DayClock, last_date: date) -> Tick:
    try:
        fields = msgspec.json.decode(message or b"", type=dict[str, Any])
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise RecordError(f"malformed: not a JSON object ({error})") from None
    if "version" in fields:
        # Asked first, since another version would have other fields.
        to_record({"version": fields["version"]}, _Versioned)
    return checked_tick(fields, clock, last_date)
