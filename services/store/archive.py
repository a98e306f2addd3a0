"""A run's past closes, for the fixings and the exercises that they decide."""

from datetime import date
from functools import lru_cache

import msgspec
import sqlalchemy as sa

from schemas.summaries import StoredMessage
from services.store.database import driver
from services.store.tables import SCHEMA

decode_message = msgspec.json.Decoder(StoredMessage).decode
_decode_messages = msgspec.json.Decoder(list[StoredMessage]).decode

_CLOSED = f"SELECT message FROM {SCHEMA}.curve_closes WHERE run_id = %s AND date = %s AND key = %s"
_BORROWED = f"SELECT borrowed FROM {SCHEMA}.market_closes WHERE run_id = %s AND date = %s"


class StoredCloses:
    """An `Archive`. It is asked only about days that the partition has closed, and those do not change."""

    def __init__(self, connection: sa.Connection, run_id: int) -> None:
        self._connection, self._run_id = connection, run_id
        self.message = lru_cache(maxsize=4096)(self._message)

    def _message(self, day: date, key: str) -> StoredMessage | None:
        execute = driver(self._connection).execute
        if row := execute(_CLOSED, [self._run_id, day, key]).fetchone():
            return decode_message(row[0])
        lists = execute(_BORROWED, [self._run_id, day]).fetchall()
        return next((each for (text,) in lists for each in _decode_messages(text) if each.key == key), None)
