"""A grid with one of its lines taken as the header."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from schemas import Rejection
from services.errors import RecordError, UsageError
from services.ingest.codes import Indices
from services.ingest.formats.reading import Item, Row, Skipped
from services.ingest.records import keyword, printable
from services.ingest.tables import blocks
from services.ingest.tables.grid import Block, Grid, Line

log = logging.getLogger(__name__)

_LINES_SEARCHED = 100
_SCALE = re.compile(r"(?<=\d) ?(mm|bn|k)$", re.IGNORECASE)  # not m, which ends a tenor too
_LETTER_OF_NO_SCALE = "[AC-JLO-Zac-jlo-z]"
_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum")


@dataclass(frozen=True)
class Table:
    """`above` are the lines before the header, and `below` the first few after it."""

    grid: Grid
    header: Line
    above: Sequence[Line]
    below: Sequence[Line]

    @property
    def name(self) -> str:
        return self.grid.name

    @cached_property
    def keys(self) -> list[str]:
        """The headings, without case, spacing or punctuation."""
        return list(map(keyword, self.header.cells))

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {key: column for column, key in enumerate(self.keys)}

    def has(self, *headings: str) -> bool:
        return all(keyword(heading) in self._columns for heading in headings)

    def column(self, heading: str) -> int:
        if self.keys.count(key := keyword(heading)) != 1:
            problem = f"has {heading} twice" if key in self.keys else f"lacks {heading}"
            raise UsageError(f"{self.name}: the header {problem}")
        return self.keys.index(key)

    def cell(self, line: Line, heading: str) -> str:
        """Empty if there is no such column."""
        return line.cells[self._columns[key]] if (key := keyword(heading)) in self._columns else ""

    def code(self, line: Line, heading: str) -> str:
        """A vendor's code or count, in one spelling: `USD` for `usd`, and `3` for `3.0`."""
        return keyword(self.cell(line, heading).removesuffix(".0")).upper()

    def needed(self, line: Line, heading: str, *, as_code: bool = False) -> str:
        if not (text := (self.code if as_code else self.cell)(line, heading)):
            raise RecordError(f"{heading} is missing")
        return text

    def heading(self, column: int) -> str:
        return printable(self.header.cells[column])[:80] or f"column {column + 1}"

    def row(self, line: Line, **cells: object) -> Row:
        return Row(self.grid.place(line), cells, line.cells)

    def lines(self) -> Iterator[Line | Rejection | Skipped]:
        """Those under the header, each with a cell for every heading."""
        lines = self.grid.lines()
        next(line for line in lines if line == self.header)
        return (self._fitted(line) if isinstance(line, Line) else line for line in lines)

    def blocks(self) -> Iterator[Block | Line | Rejection | Skipped]:
        """The same as `lines`, but in blocks where many in a row are ordinary."""
        return blocks.gathered(self._fitted_blocks(self.grid.blocks()) if self.grid.blocks else self.lines())

    def _fitted_blocks(
        self, items: Iterator[Block | Line | Rejection]
    ) -> Iterator[Block | Line | Rejection | Skipped]:
        for item in _under(self.header, items):
            if not isinstance(item, Block):
                yield self._fitted(item) if isinstance(item, Line) else item
            elif len(item.numbers) < blocks.FEWEST_LINES or len(item.columns) != len(self.header.cells):
                yield from map(self._fitted, item.lines())
            else:
                yield from self._sifted(item)

    def _sifted(self, block: Block) -> Iterator[Block | Line | Rejection | Skipped]:
        """A line of the right width is only ever skipped, and just the count of those matters."""
        rows = _maybe_no_records(block, self.header)
        outcomes = list(map(self._fitted, block.take(rows).lines()))
        skipped = rows[[isinstance(outcome, Skipped) for outcome in outcomes]]
        yield from (outcome for outcome in outcomes if isinstance(outcome, Skipped))
        if len(skipped) < len(block.numbers):
            yield block.take(np.delete(np.arange(len(block.numbers)), skipped)) if len(skipped) else block

    def _fitted(self, line: Line) -> Line | Rejection | Skipped:
        width, count = len(self.header.cells), len(line.cells)
        if count > width and (
            any(line.cells[width:]) or (count > self._widest and self.grid.storage == "CSV")
        ):
            return self.row(line).rejected(f"{count} cells under {width} columns")
        if line.cells == self.header.cells:
            return Skipped("repeats of the header")
        if _is_total(line.cells):
            return Skipped("rows of totals")
        return line if count >= width else Line(line.number, line.cells + [""] * (width - count))

    @cached_property
    def _widest(self) -> int:
        """A separator may end every row. In one row alone, it is more likely the comma of `1,250`."""
        usual = Counter(len(line.cells) for line in self.below).most_common(1)
        return max([len(self.header.cells), *(count for count, _ in usual)])

    def read(self, items_of: Callable[[Line], Iterable[Item]]) -> Iterator[Item]:
        """What each line gives. A line on which `items_of` raises `RecordError` is rejected whole."""
        for line in self.lines():
            if not isinstance(line, Line):
                yield line
                continue
            try:
                yield from list(items_of(line))
            except RecordError as error:
                yield self.row(line).rejected(error)

    def note_unused(self, used: Iterable[int]) -> None:
        unused = sorted({column for column, key in enumerate(self.keys) if key} - set(used))
        if unused:
            headings = ", ".join(map(self.heading, unused))[:300]
            log.warning("%s: ignoring the unknown columns %s", self.name, headings)


def possible_tables(grids: Sequence[Grid]) -> list[Table]:
    """Each line near the top of each grid as a header, since a title or notes may come first."""
    tables, faults = [], []
    for grid in grids:
        top: list[Line] = []
        try:
            for line in islice(grid.lines(), _LINES_SEARCHED):
                top += [line] if isinstance(line, Line) else []
        except UsageError as fault:  # which may only show that the separator is another
            faults.append(fault)
        tables += [Table(grid, line, top[:index], top[index + 1 :]) for index, line in enumerate(top)]
    if faults and not tables:
        raise faults[0]
    return sorted(tables, key=lambda table: table.header.number)


def _under(header: Line, items: Iterator[Block | Line | Rejection]) -> Iterator[Block | Line | Rejection]:
    for item in items:
        if isinstance(item, Block) and header.number in item.numbers:
            yield item.take(np.flatnonzero(item.numbers > header.number))
            break
        if item == header:
            break
    yield from items


def _maybe_no_records(block: Block, header: Line) -> Indices:
    """The rows that may repeat the header, or be totals, which have one word and begin with no digit."""
    first = block.columns[0]
    is_dated = first.is_filled() if first.is_time else first.begins_with_digits(1)
    rows = np.flatnonzero(~is_dated | any(map(str.isdigit, header.cells[0])))
    is_header, words = np.ones(len(rows), bool), np.zeros(len(rows), int)
    for column, heading in zip(block.take(rows).columns, header.cells, strict=True):
        if is_header.any():
            is_header &= column.equals(heading)
        if (words < 2).any():
            words += column.matches(_LETTER_OF_NO_SCALE)
    return rows[is_header | (words < 2)]


def _is_total(cells: list[str]) -> bool:
    """A label, and then nothing but numbers, with gaps. A trade on the company Total has more text."""
    if cells[0][:1] not in "TtGgSs":
        return False
    label, *rest = filter(None, cells)
    return (
        len(label) < 16
        and keyword(label) in _TOTALS
        and "" in cells
        and not any(character.isalpha() for cell in rest for character in _SCALE.sub("", cell))
    )
