"""Many records of one of our layouts, for a reader that can check the ordinary ones by column."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas import Rejection
from services.days import DayClock
from services.errors import RecordError
from services.ingest.codes import Indices, distinct_of
from services.ingest.formats.cells import Cells
from services.ingest.formats.reading import Row
from services.ingest.tables.grid import Block, Line
from services.ingest.times import Times, in_utc, time_of

BAD = object()
"""In place of a cell that cannot be read."""


class Coded(NamedTuple):
    """Distinct values, and which of them each row has."""

    values: list[Any]
    codes: Indices

    def each(self, dtype: type[Any] = object) -> NDArray[Any]:
        return np.fromiter(self.values, dtype, len(self.values))[self.codes]

    def has(self, value: object) -> NDArray[np.bool_]:
        return np.array([each is value for each in self.values], bool)[self.codes]

    def through(self, name: str, read: Callable[[str, Any], Any], absent: object = None) -> "Coded":
        """As a field's reader leaves them."""

        def outcome(value: Any) -> Any:
            try:
                return absent if value is None else BAD if value is BAD else read(name, value)
            except RecordError:
                return BAD

        return Coded(list(map(outcome, self.values)), self.codes)


@dataclass(frozen=True)
class Batch:
    """`places` are the block's columns by our names, and `row_of` is the plain way to read a line."""

    block: Block
    places: Mapping[str, int]
    prefix: str
    cells: Cells
    row_of: Callable[[Line], Row | Rejection]

    def __len__(self) -> int:
        return len(self.block.numbers)

    def rows(self, rows: Indices) -> Iterator[Row | Rejection]:
        return map(self.row_of, self.block.take(rows).lines())

    def sources(self, rows: Indices) -> list[str]:
        return [f"{self.prefix}{number}" for number in self.block.numbers[rows].tolist()]

    def written(self, names: Sequence[str]) -> Coded:
        """The texts in some columns, as tuples."""
        return _combined(self.block, [self.places[name] for name in names])

    def read(self, name: str) -> Coded:
        """What `Cells.read` gives for `name`, or None if nothing, or `BAD`."""
        if self.cells.is_text(name):
            texts, codes = self.block.columns[self.places[name]].coded()
            return Coded([text or None for text in texts], codes)
        if self.cells.is_number(name):
            numbers, codes = np.unique(self.numbers(name), return_inverse=True)
            return Coded(
                [n if math.isfinite(n) else None if math.isnan(n) else BAD for n in numbers.tolist()], codes
            )
        return self._read_plainly(name, np.arange(len(self)))

    def numbers(self, name: str) -> NDArray[np.float64]:
        """NaN for a cell that is empty, and infinity for one that is bad."""
        numbers = np.full(len(self), np.nan)
        if name in self.places:
            column = self.block.columns[self.places[name]]
            if pattern := self.cells.plain_number(name, column.is_typed):
                numbers = column.numbers(pattern)
        values, codes = self._read_plainly(name, rows := np.flatnonzero(np.isnan(numbers)))
        numbers[rows] = np.array([np.inf if value is BAD else value for value in values], float)[codes]
        return numbers

    def times(self, name: str, clock: DayClock) -> Times:
        """Zero for a cell that is empty or bad, or too near a limit to tell."""
        times = np.zeros(len(self), np.int64)
        if len(places := self.cells.bearing_on(name)) == 1:
            times = in_utc(*self.block.columns[places[0]].microseconds(), clock)
        values, codes = self._read_plainly(name, rows := np.flatnonzero(times == 0))
        times[rows] = np.array([time_of(value, clock) for value in values], np.int64)[codes]
        return times

    def _read_plainly(self, name: str, rows: Indices) -> Coded:
        """Each distinct cell once, in a line that has only those others that bear on it."""
        places = self.cells.bearing_on(name)
        block = Block(self.block.numbers, [self.block.columns[place] for place in places]).take(rows)
        distinct, codes = _combined(block, range(len(places)))
        given = (dict(zip(places, block.as_cells(texts), strict=True)) for texts in distinct)
        return Coded([self._read_alone(name, texts) for texts in given], codes)

    def _read_alone(self, name: str, texts: Mapping[int, str]) -> Any:
        line = Line(0, [texts.get(place, "") for place in range(len(self.block.columns))])
        try:
            return self.cells.read(line).get(name)
        except RecordError:
            return BAD


def _combined(block: Block, places: Sequence[int]) -> Coded:
    distinct: list[tuple[str, ...]] = [()] if len(block.numbers) else []
    codes = np.zeros(len(block.numbers), np.int64)
    for place in places:
        texts, own = block.columns[place].coded()
        pairs, codes = distinct_of(codes * len(texts) + own)
        distinct = [(*distinct[pair // len(texts)], texts[pair % len(texts)]) for pair in pairs.tolist()]
    return Coded(distinct, codes)
