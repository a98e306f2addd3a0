"""Each column's decimal mark or order of day and month, decided from the whole column."""

import logging
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from services.errors import UsageError
from services.ingest import limits
from services.ingest.codes import Indices, first_rows
from services.ingest.hints import DateOrder, DecimalMark, Hints
from services.ingest.tables.dates import likely_date_readings
from services.ingest.tables.grid import Block, Line, Typed
from services.ingest.tables.numbers import number_readings
from services.ingest.tables.table import Table

log = logging.getLogger(__name__)

PLAIN = re.compile(r"-?\d{1,30}(?:\.\d{1,30})?", re.ASCII)
PLAIN_NUMBERS = {
    DecimalMark.POINT: f"^{PLAIN.pattern}$",
    DecimalMark.COMMA: r"^-?\d{1,12}(?:,\d{1,15})?$",
}
"""Spellings that mean what their digits say, under each mark."""
_FIRST_FEW = 32
_ONES, _ONES_AND_ZEROS = str.maketrans("0123456789", "1" * 10), str.maketrans("123456789", "1" * 9)
_MOST_SHAPES = 2000


class Question(NamedTuple):
    """`bears_on` finds the cells that may be evidence. Cells of one `shape` say the same.

    A cell says nothing if it has only digits among its first `idle_after` characters.
    """

    flag: str
    answers: Mapping[Any, str]
    bears_on: Callable[[str], object]
    idle_after: int
    shape: Callable[[str], str]
    readings: Callable[[str], Mapping[Any, object]]


MARK = Question(
    "--decimal",
    {DecimalMark.POINT: "a decimal point", DecimalMark.COMMA: "a decimal comma"},
    re.compile(r"[.,\uff0c\uff0e]").search,
    limits.LONGEST_ROW,
    lambda text: text[:8].translate(_ONES_AND_ZEROS) + text[8:].translate(_ONES),
    number_readings,
)
ORDER = Question(
    "--date-order",
    {DateOrder.DMY: "the day first", DateOrder.MDY: "the month first", DateOrder.YMD: "the year first"},
    re.compile(r"\D*\d\d?\W+\d\d?\W+\d").match,
    3,
    str,
    likely_date_readings,
)


@dataclass
class _Evidence:
    """What one column's cells allow. `witness` last narrowed it, and `doubtful` reads in several ways."""

    question: Question
    table: Table
    column: int
    flagged: Any
    possible: set[Any] = field(init=False)
    witness: Line | None = None
    doubtful: Line | None = None
    has_typed: bool = False
    _shapes_seen: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.possible = set(self.question.answers)

    def see(self, line: Line) -> None:
        text = line.cells[self.column]
        if type(text) is Typed:
            self.has_typed = True
            return
        if not self.question.bears_on(text) or (shape := self.question.shape(text)) in self._shapes_seen:
            return
        if len(self._shapes_seen) < _MOST_SHAPES:
            self._shapes_seen.add(shape)
        if not (readings := self.question.readings(text)):
            return
        if self.possible.isdisjoint(readings) and self.flagged:
            self.possible, self.doubtful = set(), None
        elif self.possible.isdisjoint(readings):
            assert self.witness
            other = f"{self.table.grid.unit} {self.witness.number} has {self.witness.cells[self.column]!r}"
            raise self.refusal(line, f"but {other}, which is written another way; mend one, or give")
        if not self.possible.issubset(readings):
            self.possible, self.witness = self.possible.intersection(readings), line
        if not self.doubtful and len({readings[answer] for answer in self.possible}) > 1:
            self.doubtful = line

    def telling_rows(self, block: Block) -> Indices:
        """The first with each text that may be news. Once a decimal point is known, `12.5` is none."""
        column = block.columns[self.column]
        if column.is_typed:
            return np.flatnonzero(column.is_filled())[: not self.has_typed]
        settled = next((PLAIN_NUMBERS[mark] for mark in PLAIN_NUMBERS if self.possible == {mark}), None)
        is_idle = column.matches(settled) if settled else column.begins_with_digits(self.question.idle_after)
        rows = np.flatnonzero(column.is_filled() & ~is_idle)
        texts, codes = column.take(rows).coded()
        bears = np.array([bool(self.question.bears_on(text)) for text in texts], bool)
        return rows[first_rows(codes, bears[codes])]

    @property
    def defaults_to_point(self) -> bool:
        """Whether only a habit of the file's storage, such as commas between cells, says how to read it."""
        return bool(
            self.question is MARK
            and self.table.grid.point_by_default
            and self.doubtful
            and "." in self.doubtful.cells[self.column]
        )

    def under_flag(self, shown: set[Any]) -> Any:
        """`shown` is what the table's columns show for themselves."""
        flag = f"{self.question.flag} {self.flagged}"
        if self.witness and self.possible and self.flagged not in self.possible:
            own = next(answer for answer in self.question.answers if answer in self.possible)
            place, heading = self.table.grid.place(self.witness), self.table.heading(self.column)
            log.warning(
                "%s: %s has %s, so %s is not used for it", place, heading, self.question.answers[own], flag
            )
            return own
        contrary = shown or ({DecimalMark.POINT} if self.defaults_to_point else set())
        if self.doubtful and len(self.possible) > 1 and contrary and self.flagged not in contrary:
            cell = f"{self.table.heading(self.column)} is {self.doubtful.cells[self.column]!r}"
            raise UsageError(
                f"{self.table.grid.place(self.doubtful)}: {cell}, which {flag} would change. The flag serves "
                "every file of this command: `convert` the file that needs it, and leave the flag out"
            )
        return self.flagged

    def refusal(self, line: Line, problem: str) -> UsageError:
        answers = [a for a in self.question.answers if a is not DateOrder.YMD or a in self.possible]
        flags = " or ".join(f"{self.question.flag} {answer}" for answer in answers)
        cell = f"{self.table.heading(self.column)} is {line.cells[self.column]!r}"
        return UsageError(f"{self.table.grid.place(line)}: {cell}, {problem} {flags}")


def decided_conventions(
    table: Table, hints: Hints, numbers: Collection[int], dates: Collection[int]
) -> tuple[dict[int, DecimalMark], dict[int, DateOrder]]:
    """By column, after one pass over them.

    A flag decides every column, unless it is shared with other files: then it decides only those in doubt.
    """
    marks = [_Evidence(MARK, table, column, hints.decimal) for column in numbers]
    orders = [_Evidence(ORDER, table, column, hints.date_order) for column in dates]
    columns = [evidence for evidence in marks + orders if hints.shared or not evidence.flagged]
    for line in _telling_lines(table, columns) if columns else ():
        for evidence in columns:
            evidence.see(line)
    decided = _decide(marks), _decide(orders)
    for evidence in orders:
        if evidence.has_typed and evidence.witness and table.grid.storage == "xlsx":
            log.warning(
                "%s: %s mixes dates with text; check that Excel did not swap days and months",
                *(table.name, table.heading(evidence.column)),
            )
    return decided


def _telling_lines(table: Table, columns: Sequence[_Evidence]) -> Iterator[Line]:
    """In order, all that may change what is known of a column. The first few often leave no others."""
    for item in table.blocks():
        if isinstance(item, Block):
            if any(evidence.witness is None for evidence in columns):
                yield from item.take(np.arange(min(len(item.numbers), _FIRST_FEW))).lines()
            rows = np.unique(np.concatenate([evidence.telling_rows(item) for evidence in columns]))
            yield from item.take(rows).lines()
        elif isinstance(item, Line):
            yield item


def _decide(columns: list[_Evidence]) -> dict[int, Any]:
    """A column that its own cells leave in doubt follows the table's others, if those agree."""
    shown = {answer for evidence in columns if len(evidence.possible) == 1 for answer in evidence.possible}
    decided, followers = {}, []
    for evidence in columns:
        possible, line = evidence.possible, evidence.doubtful
        if evidence.flagged:
            possible = {evidence.under_flag(shown)}
        elif line and len(possible) > 1:
            if evidence.defaults_to_point:
                possible = {DecimalMark.POINT} if DecimalMark.COMMA not in shown else possible
            elif len(shown) == 1 and shown <= possible:
                possible = shown
                followers.append(evidence)
            if len(possible) > 1:
                raise evidence.refusal(line, "which can be read in more than one way; give")
        decided[evidence.column] = next(answer for answer in evidence.question.answers if answer in possible)
    if followers:
        table, question = followers[0].table, followers[0].question
        headings = ", ".join(table.heading(evidence.column) for evidence in followers)[:200]
        log.warning(
            "%s: %s is ambiguous alone, and is read with %s like the other columns; %s overrides that",
            *(table.name, headings, question.answers[shown.pop()], question.flag),
        )
    return decided
