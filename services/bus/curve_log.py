"""Reading the curves topic."""

from collections.abc import Iterable, Iterator

import msgspec

from schemas.curves import CLOSE_PREFIX, CurveMessage
from services.bus.readers import Place, Reader
from services.bus.topics import LogRecord
from services.errors import UsageError

_decoder = msgspec.json.Decoder(CurveMessage)
_CLOSE, _PROGRESS, _END = CLOSE_PREFIX.encode(), b"progress", b"end"
_FIRST_LOOK_BACK = 4096


def state_key(record: LogRecord) -> bytes:
    """The record's key, less any close's date."""
    key = record.key or b""
    return key.split(b"/", 2)[-1] if key.startswith(_CLOSE) else key


def ends_batch(record: LogRecord) -> bool:
    return state_key(record) in (_PROGRESS, _END)


def ends_day(record: LogRecord) -> bool:
    return state_key(record) == _END


def conflated(records: Iterable[LogRecord]) -> Iterator[CurveMessage]:
    """The last message under each key, but never across a close. The others are not even decoded."""
    latest: dict[bytes, LogRecord] = {}
    for record in records:
        key = state_key(record)
        latest.pop(key, None)
        latest[key] = record
        if key == _END:
            latest.pop(_PROGRESS, None)
            yield from map(_decode, latest.values())
            latest.clear()
    yield from map(_decode, latest.values())


def latest_state(reader: Reader, place: Place, first: int, end: int) -> list[CurveMessage]:
    """A partition's last message under each key.

    A roll publishes every curve again, so the search goes back only as far as the last close.
    """
    latest: dict[bytes, LogRecord] = {}
    span, found_close = _FIRST_LOOK_BACK, False
    while end > first and not found_close:
        start, window = max(first, end - span), {}
        for record in reader.read(place, start, end):
            found_close |= ends_day(record)
            if not (record.key or b"").startswith(_CLOSE):
                window[record.key or b""] = record
        latest, end, span = window | latest, start, span * 4
    return list(map(_decode, latest.values()))


def _decode(record: LogRecord) -> CurveMessage:
    """Only calibrators write here. To skip a message would be to value trades on an old curve unseen."""
    try:
        message: CurveMessage = _decoder.decode(record.value or b"")
    except msgspec.MsgspecError as error:
        raise UsageError(f"{record.source} is not a curve message that this version reads: {error}") from None
    return message
