"""Rows of cells, as any kind of table file gives them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from schemas import Rejection

if TYPE_CHECKING:
    from services.ingest.codes import Indices
    from services.ingest.tables.columns import Column

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


class Typed(str):
    """A cell that the file stores as a number or a date, so its spelling is never in doubt."""

    __slots__ = ()


class Line(NamedTuple):
    """A row that is not blank, with its cells trimmed."""

    number: int
    cells: list[str]


class Block(NamedTuple):
    """Lines of one width, by column."""

    numbers: "Indices"
    columns: Sequence["Column"]

    def lines(self) -> Iterator[Line]:
        rows = zip(*(column.texts() for column in self.columns), strict=True)
        return map(Line, self.numbers.tolist(), map(self.as_cells, rows))

    def as_cells(self, texts: Iterable[str]) -> list[str]:
        pairs = zip(texts, self.columns, strict=True)
        return [Typed(text) if text and column.is_typed else text for text, column in pairs]

    def take(self, rows: "Indices") -> "Block":
        return Block(self.numbers[rows], [column.take(rows) for column in self.columns])

    def without_blanks(self) -> "Block":
        is_filled = self.numbers < 0
        for column in self.columns:
            if (is_filled := is_filled | column.is_filled()).all():
                return self
        return self.take(is_filled.nonzero()[0])


class Grid(NamedTuple):
    """`lines` reads from the top at each call. `unit` is what the file's own programs call a line.

    `point_by_default` says that `1.250` has a decimal point unless its column shows otherwise.
    `blocks` gives the same as `lines`, but in blocks where the storage has a quick way to them.
    """

    name: str
    storage: str
    unit: str
    lines: Callable[[], Iterator[Line | Rejection]]
    point_by_default: bool
    blocks: Callable[[], Iterator[Block | Line | Rejection]] | None = None

    def place(self, line: Line) -> str:
        return f"{self.prefix}{line.number}"

    @property
    def prefix(self) -> str:
        """The place of any line, up to its number."""
        return f"{self.name} {self.unit} "


def guarded(text: str) -> str:
    """With a leading apostrophe, if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Undoes `guarded`, and the `="007"` with which exports keep leading zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    return quoted[1] if (quoted := _QUOTED_FORMULA.fullmatch(text)) else text
