"""From a table's line to the cells of one of our layouts."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import lru_cache, partial
from typing import Any

from schemas import TickKind
from services.errors import RecordError
from services.ingest.formats.layouts import LAYOUTS, supplied
from services.ingest.hints import Contents, Hints
from services.ingest.records import FieldType, choice_reader, keyword
from services.ingest.tables.conventions import Conventions
from services.ingest.tables.dates import is_time_of_day
from services.ingest.tables.evidence import PLAIN_NUMBERS
from services.ingest.tables.grid import Line
from services.ingest.tables.table import Table

# What R, databases and people write for nothing. In a column of names, each is a name.
_NOTHING = {"", "NA", "N/A", "n/a", "NULL", "null", "None", "-", "\\N"}
_AMOUNTS = ("notional", "upfront_paid", "amount")
_NEEDED = {"time": ["time", "date"], "value": ["value", "kind"], **{n: [n, "currency"] for n in _AMOUNTS}}
_SHORT_NUMBER = re.compile(r"\d{1,6}([.,]\d+)?")
_SYNONYMS = {
    "side": {
        **dict.fromkeys(("b", "buyer", "bought", "buyprotection", "protectionbuyer"), "buy"),
        **dict.fromkeys(("s", "seller", "sold", "sellprotection", "protectionseller"), "sell"),
    },
    "product": dict.fromkeys(("creditdefaultswap", "singlename", "singlenamecds"), "cds"),
    **{term: {"y": "yes", "true": "yes", "n": "no", "false": "no"} for term in ("knockout", "exercised")},
}
_read_kind = choice_reader(TickKind)


@lru_cache(maxsize=256)
def unit_of(label: str) -> str:
    """That of a column or of a kind of tick, which its name gives."""
    if label.endswith("_bp"):
        return "bp"
    if label.endswith("_pct") or label.endswith("price") or label == TickKind.DEFAULT:
        return "%"
    return "fraction" if label == "weight" else ""


class Cells:
    """Reads the `columns` of a table's lines. Flags fill in the columns that it lacks."""

    def __init__(
        self, table: Table, contents: Contents, columns: Mapping[str, int], hints: Hints, *values: int
    ) -> None:
        """`values` are further columns of numbers, which the caller reads through `conventions`."""
        types = LAYOUTS[contents].columns

        def of_type(*wanted: FieldType) -> dict[str, int]:
            return {name: index for name, index in columns.items() if types[name] in wanted}

        self._texts, self._numbers = of_type(FieldType.TEXT), of_type(FieldType.NUMBER)
        dates = of_type(FieldType.DATE, FieldType.TIME, FieldType.TENOR)
        self.conventions = Conventions(table, hints, [*self._numbers.values(), *values], dates.values())
        own = {*columns, "time"} if "date" in columns else set(columns)
        self._supplied = {name: cell for name, cell in supplied(contents, hints).items() if name not in own}
        self._bare = {index: "%" for index in self._numbers.values() if "%" in table.header.cells[index]}
        self._columns, self._date = columns, columns.get("date")
        self._others = [
            (name, index, self._reader(name, types[name]))
            for name, index in (of_type(FieldType.WORD) | dates).items()
        ]

    def read(self, line: Line) -> dict[str, Any]:
        texts, cells = line.cells, dict(self._supplied)
        for name, index in self._texts.items():
            if texts[index]:
                cells[name] = texts[index]
        for name, index, read in self._others:
            if texts[index] not in _NOTHING:
                cells[name] = read(line, index)
        for name, index in self._numbers.items():
            if texts[index] not in _NOTHING:
                cells[name] = self.conventions.number(line, index, _unit(name, cells), self._bare.get(index))
        if day := cells.pop("date", None):
            cells.setdefault("time", day)
        return cells

    def bearing_on(self, name: str) -> list[int]:
        """The columns that `read` needs for one cell, its own first."""
        if name in self._supplied or (name not in self._columns and name != "time"):
            return []
        return [self._columns[each] for each in _NEEDED.get(name, [name]) if each in self._columns]

    @property
    def names(self) -> list[str]:
        """Of the columns that the table has, or that flags supply."""
        return [*self._columns, *self._supplied]

    def is_number(self, name: str) -> bool:
        return name in self._numbers

    def is_text(self, name: str) -> bool:
        """Whether `read` takes the cell as it stands."""
        return name in self._texts

    def plain_number(self, name: str, is_typed: bool) -> str | None:
        """A pattern for the cells that mean just what their digits say, unless the heading gives a unit."""
        place = self._numbers[name]
        return None if place in self._bare else PLAIN_NUMBERS[self.conventions.mark(place, is_typed)]

    def _reader(self, name: str, kind: FieldType) -> Callable[[Line, int], Any]:
        if kind is FieldType.WORD:
            return lambda line, index: _word(name, line.cells[index])
        if name == "time" and self._date is not None:
            return partial(self._time_on_date, self._date)
        if name == "trade_date":
            return self._date_of_moment
        if kind is FieldType.TIME:
            return self.conventions.moment
        return self.conventions.day if kind is FieldType.DATE else self.conventions.tenor

    def _time_on_date(self, date_index: int, line: Line, index: int) -> datetime:
        if is_time_of_day(text := line.cells[index]):
            return self.conventions.moment(line, date_index, text)
        moment = self.conventions.moment(line, index)
        # 83000 may mean half past eight, and as Excel's serial number it is a day in 2127.
        is_checked = _SHORT_NUMBER.fullmatch(text) and line.cells[date_index]
        if is_checked and moment.date() != self.conventions.moment(line, date_index).date():
            raise RecordError(f"time is {text!r}: expected a time such as 14:30")
        return moment

    def _date_of_moment(self, line: Line, index: int) -> date:
        return self.conventions.moment(line, index).date()


@lru_cache(maxsize=1024)
def _word(name: str, text: str) -> Any:
    if name == "kind":
        return _read_kind(name, text)
    if name == "day_count":
        return text.upper()
    if name == "currency":
        return keyword(text).upper() or text
    return _SYNONYMS.get(name, {}).get(keyword(text), text)


def _unit(name: str, cells: Mapping[str, Any]) -> str:
    if name in _AMOUNTS:
        return str(cells.get("currency", "money"))
    return unit_of(cells.get("kind", "") if name == "value" else name)
