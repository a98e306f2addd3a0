"""A column of cells in Arrow's memory. Arrow is slow to load, so only a long table imports this.

Arrays pass to and from NumPy by their buffers, since Arrow's own conversions would load pandas too.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from services.ingest.codes import Indices

# All that `str.strip` takes off.
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_DAY = r"^(19|20|21)\d\d-\d\d-\d\d"
_TIME_OF_DAY = r"[T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?"
_WITH_OFFSET = rf"{_DAY}{_TIME_OF_DAY}(Z|[+-](0\d|1[0-4]):[0-5]\d)$"
_WITHOUT_OFFSET = rf"{_DAY}({_TIME_OF_DAY})?$"
_WHOLLY_QUOTED_OR_NOT = '^("[^"]*"|[^"]*)$'
_SAMPLE = 256
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Column:
    """Trimmed text, or else numbers or dates. All of a column that `is_typed` count as `Typed` cells."""

    def __init__(self, array: Any, is_typed: bool = False) -> None:
        self._array, self.is_typed = array, is_typed

    @classmethod
    def of_texts(cls, texts: Sequence[str], is_typed: bool) -> Self:
        encoded = list(map(str.encode, texts))
        ends = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
        return cls(pa.Array.from_buffers(pa.large_string(), len(texts), buffers), is_typed)

    @classmethod
    def of_stored(cls, array: Any) -> Self:
        """One of any type that Parquet has."""
        array = array.dictionary_decode() if pa.types.is_dictionary(array.type) else array
        kind = array.type
        if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
            return cls.of_texts(["\0(not one value)"] * len(array), is_typed=False)
        if pa.types.is_floating(kind):
            array = pc.if_else(pc.is_nan(array), pa.nulls(len(array), kind), array)
        if pa.types.is_timestamp(kind) and kind.tz:
            array = array.cast(pa.timestamp(kind.unit, "UTC"))
        if pa.types.is_primitive(kind) or pa.types.is_decimal(kind):
            array[:1].cast(pa.string())  # A type that cannot be spelt is refused at once.
            return cls(array, is_typed=True)
        return cls(pc.utf8_trim(array.cast(pa.string()), _SPACES))

    def __len__(self) -> int:
        return len(self._array)

    @property
    def is_time(self) -> bool:
        return bool(pa.types.is_timestamp(self._array.type))

    def take(self, rows: Indices) -> Self:
        """`rows` are in order, and none is there twice."""
        if len(rows) == len(self):
            return self
        buffers = [None, pa.py_buffer(np.ascontiguousarray(rows, np.int64))]
        return type(self)(
            self._array.take(pa.Array.from_buffers(pa.int64(), len(rows), buffers)), self.is_typed
        )

    def texts(self) -> list[str]:
        return [text or "" for text in self._spelt().to_pylist()]

    def coded(self) -> tuple[list[str], Indices]:
        """The distinct texts, and which each row has."""
        coded = self._spelt().dictionary_encode(null_encoding="encode")
        return Column(coded.dictionary).texts(), _values(coded.indices, np.int32).astype(np.int64)

    def is_filled(self) -> NDArray[np.bool_]:
        return _flags(
            self._array.is_valid() if self._is_native else pc.binary_length(self._array).cast(pa.bool_())
        )

    def begins_with_digits(self, count: int) -> NDArray[np.bool_]:
        """Whether it is filled, and has only digits among its first `count` characters."""
        starts = pc.binary_slice(self._spelt().cast(pa.binary()), 0, count)
        return _flags(pc.ascii_is_decimal(starts.view(pa.string())))

    def equals(self, text: str) -> NDArray[np.bool_]:
        texts, codes = self.coded()
        return np.equal(codes, texts.index(text) if text in texts else -1)

    def matches(self, pattern: str) -> NDArray[np.bool_]:
        """The pattern is in RE2's syntax. It must not match an empty cell."""
        spelt = self._spelt()
        if len(spelt[:_SAMPLE].unique()) > _SAMPLE // 4:
            return _flags(pc.match_substring_regex(spelt, pattern))
        coded = spelt.dictionary_encode(null_encoding="encode")
        return _flags(pc.match_substring_regex(coded.dictionary, pattern).take(coded.indices))

    def numbers(self, pattern: str) -> NDArray[np.float64]:
        """Those that are stored as doubles, or whose digits and decimal mark match. The others are NaN."""
        numbers = np.full(len(self), np.nan)
        if self._array.type == pa.float64():
            rows = np.flatnonzero(self.is_filled())
            numbers[rows] = _values(self._array, np.float64)[rows]
        else:
            texts = self.take(rows := np.flatnonzero(self.matches(pattern)))._spelt()
            numbers[rows] = _values(pc.replace_substring(texts, ",", ".").cast(pa.float64()), np.float64)
        return numbers

    def microseconds(self) -> tuple[Indices, bool]:
        """Since 1970, for the times that are stored so or spelt as ISO 8601 is most often, and else zero.

        Either all have an offset from UTC, or none has, and the flag says that they have.
        """
        times = np.zeros(len(self), np.int64)
        if self.is_time:
            rows, has_offset = np.flatnonzero(self.is_filled()), bool(self._array.type.tz)
            times[rows] = _in_microseconds(self._array)[rows]
            return times, has_offset
        rows = np.flatnonzero(self.matches(_WITH_OFFSET))
        if not (has_offset := bool(rows.size)):
            rows = np.flatnonzero(self.matches(_WITHOUT_OFFSET))
        with suppress(pa.ArrowInvalid):  # There is no such day.
            texts = self.take(rows)._spelt()
            times[rows] = _in_microseconds(texts.cast(pa.timestamp("ns", "UTC" if has_offset else None)))
        return times, has_offset

    @property
    def _is_native(self) -> bool:
        return self._array.type not in (pa.string(), pa.large_string())

    def _spelt(self) -> Any:
        """Arrow spells each number in the fewest digits that its type needs, so a float32 4.1 is 4.1."""
        return self._array.cast(pa.string()) if self._is_native else self._array


def split(text: str, separator: str) -> list[Column] | None:
    """If all lines have as many cells, and quotes only wrap whole cells that had no need of them."""
    data, names = (
        text.encode(),
        [str(place) for place in range(text.count(separator, 0, text.find("\n")) + 1)],
    )
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=names),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    arrays = [
        column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns
    ]
    if '"' in text:
        if not all(_flags(pc.match_substring_regex(array, _WHOLLY_QUOTED_OR_NOT)).all() for array in arrays):
            return None
        arrays = [pc.ascii_trim(array, '"') for array in arrays]
    is_trim = text.isascii() and not any(space in text for space in set(_SPACES) - {separator, "\r", "\n"})
    return [Column(array if is_trim else pc.utf8_trim(array, _SPACES)) for array in arrays]


def _values(array: Any, dtype: type[Any]) -> NDArray[Any]:
    """Where the array has a null, the value is arbitrary."""
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def _flags(array: Any) -> NDArray[np.bool_]:
    """A null is false."""
    flags = pc.and_kleene(array, array.is_valid()) if array.null_count else array
    return _values(flags.cast(pa.uint8()), np.bool_)


def _in_microseconds(array: Any) -> Indices:
    counts: Indices = _values(array, np.int64)
    per_second = _PER_SECOND[array.type.unit]
    if per_second < 10**6:
        counts = np.clip(counts, 0, sys.maxsize // 10**6) * (10**6 // per_second)
    return counts // max(per_second // 10**6, 1)
