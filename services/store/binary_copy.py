"""Binary COPY straight from NumPy columns.

Every row of a block has one width, so the block is a structured array and no Python code runs per
row. The price is that NULL cannot be sent, and text and arrays are padded: SQL undoes both.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import psycopg

_HEADER = b"PGCOPY\n\xff\r\n\x00" + bytes(8)
_TRAILER = b"\xff\xff"
_FLOAT8_OID = 701
_ROWS_PER_WRITE = 8192

# PostgreSQL counts from 2000-01-01, and NumPy from 1970.
_DAYS_TO_2000 = 10957
_MICROSECONDS_TO_2000 = _DAYS_TO_2000 * 86_400_000_000


def timestamps(microseconds: Any) -> np.ndarray:
    return np.asarray(np.subtract(microseconds, _MICROSECONDS_TO_2000, dtype=np.int64))


def dates(days: Any) -> np.ndarray:
    return np.asarray(np.subtract(days, _DAYS_TO_2000), np.int32)


def texts(values: Sequence[str]) -> np.ndarray:
    """Padded with spaces to one width."""
    encoded = [value.encode() for value in values]
    width = max(1, *map(len, encoded))
    return np.array([value.ljust(width) for value in encoded])


def copy_blocks(cursor: psycopg.Cursor[Any], table: str, blocks: Sequence[Sequence[np.ndarray]]) -> None:
    """A block is a table's columns in order: (rows,), one value for all rows, or (rows, n) for float8[]."""
    with cursor.copy(f"COPY {table} FROM STDIN (FORMAT binary)") as copy:
        copy.write(_HEADER)
        for columns in blocks:
            rows = max(len(column) for column in columns if column.ndim)
            for start in range(0, rows, _ROWS_PER_WRITE):
                part = [
                    column[start : start + _ROWS_PER_WRITE] if column.ndim else column for column in columns
                ]
                copy.write(_encode(part, min(_ROWS_PER_WRITE, rows - start)))
        copy.write(_TRAILER)


def _encode(columns: Sequence[np.ndarray], rows: int) -> bytes:
    fields = [(f"f{i}", _field_type(column)) for i, column in enumerate(columns)]
    block = np.empty(rows, [("count", ">i2"), *fields])
    block["count"] = len(columns)
    for (name, kind), column in zip(fields, columns, strict=True):
        field = block[name]
        field["size"] = kind.itemsize - 4
        if column.ndim == 2:
            field["header"] = 1, 0, _FLOAT8_OID, column.shape[1], 1  # dimensions, nulls, type, length, base
            field = field["items"]
            field["size"] = 8
        field["value"] = column
    return block.tobytes()


def _field_type(column: np.ndarray) -> np.dtype[Any]:
    scalar = np.dtype([("size", ">i4"), ("value", column.dtype.newbyteorder(">"))])
    if column.ndim < 2:
        return scalar
    return np.dtype([("size", ">i4"), ("header", ">i4", (5,)), ("items", scalar, (column.shape[1],))])
