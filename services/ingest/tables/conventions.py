"""Reading a cell as a number, a date or a tenor, under its column's convention."""

from collections.abc import Collection, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeVar

from services.errors import RecordError
from services.ingest.hints import DecimalMark, Hints
from services.ingest.tables.dates import date_readings, period
from services.ingest.tables.evidence import MARK, ORDER, PLAIN, Question, decided_conventions
from services.ingest.tables.grid import Line, Typed
from services.ingest.tables.numbers import Quantity, number_readings
from services.ingest.tables.table import Table

Reading = TypeVar("Reading")


class Conventions:
    """Reads a table's `numbers` and `dates` columns."""

    def __init__(self, table: Table, hints: Hints, numbers: Collection[int], dates: Collection[int]) -> None:
        self._table = table
        self._marks, self._orders = decided_conventions(table, hints, numbers, dates)

    def number(self, line: Line, column: int, unit: str = "", bare: str | None = None) -> float:
        """The cell in `unit`: see `Quantity.in_unit`."""
        text = line.cells[column]
        mark = self.mark(column, type(text) is Typed)
        if mark is DecimalMark.POINT and PLAIN.fullmatch(text):
            return Quantity(Decimal(text)).in_unit(unit, bare) if bare else float(text)
        try:
            return self._chosen(number_readings(text), mark, MARK, "a finite number").in_unit(unit, bare)
        except RecordError as error:
            raise self._fault(column, text, error) from None

    def mark(self, column: int, is_typed: bool) -> DecimalMark:
        return DecimalMark.POINT if is_typed else self._marks[column]

    def moment(self, line: Line, column: int, time_of_day: str = "") -> datetime:
        """The cell as a time, which is midnight for a date alone."""
        text, order = line.cells[column], self._orders[column]
        try:
            moment = self._chosen(date_readings(text), order, ORDER, "a date such as 2031-12-20")
            if time_of_day:
                text = f"{moment.date()} {time_of_day}"
                return self._chosen(date_readings(text), order, ORDER, "a time such as 14:30")
        except RecordError as error:
            raise self._fault(column, text, error) from None
        return moment

    def day(self, line: Line, column: int) -> str:
        """A date. One with a time of day may have been shifted from another zone, and so is refused."""
        moment = self.moment(line, column)
        if moment.time() != datetime.min.time():
            raise self._fault(column, line.cells[column], "expected a date with no time of day")
        return moment.date().isoformat()

    def tenor(self, line: Line, column: int) -> str:
        """A period or a date. Other text is left for the tick's checks."""
        text = line.cells[column]
        return period(text) or (self.day(line, column) if date_readings(text) else text)

    @staticmethod
    def _chosen(readings: Mapping[Any, Reading], answer: Any, question: Question, expected: str) -> Reading:
        if answer not in readings:
            raise RecordError(f"expected {question.answers[answer] if readings else expected}")
        return readings[answer]

    def _fault(self, column: int, text: str, cause: object) -> RecordError:
        return RecordError(f"{self._table.heading(column)} is {text[:80]!r}: {cause}")
