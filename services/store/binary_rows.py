"""Columns of NumPy arrays as PostgreSQL's binary rows, for COPY or as one array of records.

No Python code runs for each row. The two forms differ in their headers, and in that each field of a
record also names its type. The formats are those of COPY's manual, and of `array_recv` and `record_recv`.
"""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from psycopg.postgres import types

from pricing.arrays import Flags, Floats, Ints
from pricing.compiled import inner_kernel, kernel
from services.results import NO_TIME

Bytes = NDArray[np.uint8]

NULL = NO_TIME
"""In a column of integers, dates or times. In one of floats, NaN is NULL."""

# Each type's size, and its zero. PostgreSQL counts from 2000-01-01, and we from 1970.
_INTEGERS = {
    "int4": (4, 0),
    "int8": (8, 0),
    "date": (4, 10957),
    "timestamptz": (8, 10957 * 86_400_000_000),
}
_FLOAT8, _FLOAT8_ARRAY, _TEXT = types["float8"].oid, types["float8"].array_oid, types["text"].oid
_BYTES_AT_ONCE = 1 << 20


class Texts(NamedTuple):
    """Row i has `values[of[i]]`."""

    values: Sequence[str | bytes | None]
    of: Ints | int = 0


class Arrays(NamedTuple):
    """Row i has `items[i, :counts[i]]`, or NULL for a count of -1."""

    items: Floats
    counts: Ints | int


@dataclass(frozen=True)
class Rows:
    """A column is an array with a value for each row, one value for all, `Texts` or `Arrays`."""

    count: int
    columns: Mapping[str, Any]

    def __len__(self) -> int:
        return self.count

    def having(self, **columns: Any) -> "Rows":
        return Rows(self.count, {**self.columns, **columns})

    def where(self, chosen: Flags) -> "Rows":
        if (count := int(np.count_nonzero(chosen))) in (0, self.count):
            return self if count else Rows(0, {})
        return Rows(count, {name: _part(column, chosen) for name, column in self.columns.items()})

    def tuples(self, names: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        """Of columns that hold no arrays."""
        return zip(*(_listed(self.columns[name], self.count) for name in names), strict=True)


# Not nested: a closure that calls itself is a cycle, and would keep its arrays until the collector came.
def _part(column: Any, chosen: Flags) -> Any:
    if isinstance(column, Texts):
        return Texts(column.values, _part(column.of, chosen))
    if isinstance(column, Arrays):
        return Arrays(*(_part(each, chosen) for each in column))
    return column[chosen] if np.ndim(column) else column


def _listed(column: Any, count: int) -> Iterable[Any]:
    if isinstance(column, Texts):
        return map(column.values.__getitem__, _listed(column.of, count))
    return column.tolist() if np.ndim(column) else [column] * count


class _Packed(NamedTuple):
    """`integers` and `numbers` are (columns, rows), and floats are held as their bits.

    `spans` (2, columns, rows) has the start and the length of each array in `items`, and then of each text
    in `letters`. `kinds` has the size, the zero and the type of each column of integers.
    """

    kinds: Ints
    integers: Ints
    numbers: Ints
    array_columns: int
    spans: Ints
    items: Ints
    letters: Bytes


class Layout:
    """Some of a table's columns, with their types. `names` is the order in which they are sent."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self._integers = [name for name, kind in columns.items() if kind in _INTEGERS]
        self._numbers, self._arrays, self._texts = (
            [name for name in columns if columns[name] == kind] for kind in ("float8", "float8[]", "text")
        )
        self.names = (*self._integers, *self._numbers, *self._arrays, *self._texts)
        self._kinds = np.array([(*_INTEGERS[columns[n]], types[columns[n]].oid) for n in self._integers])
        assert len(self.names) == len(columns), "each type is one that can be sent"

    def for_copy(self, blocks: Iterable[Rows]) -> Iterator[bytes | memoryview]:
        yield b"PGCOPY\n\xff\r\n\x00" + bytes(8)
        yield from (data for _, data in self._encoded(blocks, as_records=False))
        yield b"\xff\xff"

    def as_arrays(self, blocks: Iterable[Rows], record_type: int) -> Iterator[bytes]:
        """All the rows, in arrays of a modest size."""
        pieces: list[memoryview] = []
        count = 0
        for rows, data in self._encoded(blocks, as_records=True):
            pieces.append(data)
            count += rows
            if sum(map(len, pieces)) > _BYTES_AT_ONCE:
                yield _array(record_type, count, pieces)
                pieces, count = [], 0
        if count:
            yield _array(record_type, count, pieces)

    def _encoded(self, blocks: Iterable[Rows], *, as_records: bool) -> Iterator[tuple[int, memoryview]]:
        for rows in filter(len, blocks):
            packed, done = self._packed(rows.count, rows.columns), 0
            while done < len(rows):
                data, reached = _encode(packed, done, as_records, _BYTES_AT_ONCE)
                yield reached - done, data.data
                done = reached

    def _packed(self, count: int, columns: Mapping[str, Any]) -> _Packed:
        integers, numbers = np.empty((len(self._integers), count), int), np.empty((len(self._numbers), count))
        for table, names in ((integers, self._integers), (numbers, self._numbers)):
            for place, name in enumerate(names):
                table[place] = columns[name]
        spans = np.empty((2, len(self._arrays) + len(self._texts), count), int)
        items = _pool_arrays([columns[name] for name in self._arrays], spans[:, : len(self._arrays)])
        letters = _pool_texts([columns[name] for name in self._texts], spans[:, len(self._arrays) :])
        return _Packed(self._kinds, integers, numbers.view(int), len(self._arrays), spans, items, letters)


def _array(record_type: int, count: int, pieces: list[memoryview]) -> bytes:
    return b"".join([struct.pack(">iiIii", 1, 0, record_type, count, 1), *pieces])


def _pool_arrays(columns: list[Arrays], spans: Ints) -> Ints:
    rows, start = np.arange(spans.shape[2]), 0
    for place, (items, counts) in enumerate(columns):
        spans[0, place], spans[1, place] = start + rows * items.shape[1], counts
        assert len(items) == len(rows) and spans[1, place].max(initial=0) <= items.shape[1]
        start += items.size
    return np.concatenate([np.empty(0), *(column.items.ravel() for column in columns)]).view(int)


def _pool_texts(columns: list[Texts], spans: Ints) -> Bytes:
    pool = bytearray()
    for place, (values, of) in enumerate(columns):
        found = dict.fromkeys(values, (0, -1))
        for text in found:
            if text is not None:
                data = text.encode() if isinstance(text, str) else text
                found[text] = len(pool), len(data)
                pool += data
        if len(found) == 1:
            spans[0, place], spans[1, place] = found[values[0]]
        else:
            places = dict(zip(found, range(len(found)), strict=True))
            distinct = np.fromiter(map(places.__getitem__, values), int, len(values))[of]
            spans[0, place], spans[1, place] = np.array(list(found.values()))[distinct].T
    return np.frombuffer(pool, np.uint8)


@inner_kernel
def _put(out: Bytes, at: int, value: int, size: int) -> int:
    """Most significant byte first. Returns the next place."""
    start = np.uint64(at)  # unsigned, which spares the test for an index from the end
    for byte in range(size):
        out[start + np.uint64(byte)] = (value >> (8 * (size - 1 - byte))) & 0xFF
    return at + size


@inner_kernel
def _begin_field(out: Bytes, at: int, kind: int, size: int, as_records: bool) -> int:
    return _put(out, _put(out, at, kind, 4) if as_records else at, size, 4)


@inner_kernel
def _put_scalars(out: Bytes, at: int, rows: _Packed, row: int, as_records: bool) -> int:
    for column in range(len(rows.integers)):
        value, size = rows.integers[column, row], rows.kinds[column, 0]
        at = _begin_field(out, at, rows.kinds[column, 2], -1 if value == NULL else size, as_records)
        if value != NULL:
            at = _put(out, at, value - rows.kinds[column, 1], size)
    for column in range(len(rows.numbers)):
        bits = rows.numbers[column, row]
        is_nan = bits & 0x7FFF_FFFF_FFFF_FFFF > 0x7FF0_0000_0000_0000
        at = _begin_field(out, at, _FLOAT8, -1 if is_nan else 8, as_records)
        if not is_nan:
            at = _put(out, at, bits, 8)
    return at


@inner_kernel
def _put_spans(out: Bytes, at: int, rows: _Packed, row: int, as_records: bool) -> int:
    for column in range(rows.spans.shape[1]):
        start, length = rows.spans[0, column, row], rows.spans[1, column, row]
        if column >= rows.array_columns:
            at = _begin_field(out, at, _TEXT, length, as_records)
            for letter in rows.letters[start : start + max(length, 0)]:
                at = _put(out, at, letter, 1)
            continue
        at = _begin_field(out, at, _FLOAT8_ARRAY, -1 if length < 0 else 20 + 12 * length, as_records)
        if length >= 0:
            for word in (1, 0, _FLOAT8, length, 1):  # dimensions, nulls, type, length, first index
                at = _put(out, at, word, 4)
            for bits in rows.items[start : start + length]:
                at = _put(out, _put(out, at, 8, 4), bits, 8)
    return at


@kernel
def _encode(rows: _Packed, first: int, as_records: bool, enough: int) -> tuple[Bytes, int]:
    """The rows from `first` on, until they may take `enough` bytes, and the row after them."""
    fields = len(rows.integers) + len(rows.numbers) + rows.spans.shape[1]
    room, end = 0, first
    while end < rows.spans.shape[2] and room < enough:
        room += 8 + 16 * fields + 12 * rows.array_columns
        for column in range(rows.spans.shape[1]):
            room += max(rows.spans[1, column, end], 0) * (12 if column < rows.array_columns else 1)
        end += 1
    out, at = np.empty(room, np.uint8), 0
    for row in range(first, end):
        start = at
        at = _put(out, at + 4, fields, 4) if as_records else _put(out, at, fields, 2)
        at = _put_spans(out, _put_scalars(out, at, rows, row, as_records), rows, row, as_records)
        if as_records:
            _put(out, start, at - start - 4, 4)
    return out[:at], end
