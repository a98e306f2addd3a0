"""Wide tables, as terminals export them: a row for each date, and a column for each name, tenor or kind."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from services.errors import RecordError
from services.ingest.formats.cells import Cells, unit_of
from services.ingest.formats.layouts import LAYOUTS, one_each
from services.ingest.formats.quote_choice import is_gap
from services.ingest.formats.reading import Item, Reading, Row, Skipped
from services.ingest.formats.wide_blocks import check_headings
from services.ingest.formats.wide_columns import (
    OF_A_CURRENCY,
    TENOR_WITHIN,
    ValueColumn,
    is_data,
    is_date,
    name_rate,
    top_cells,
    value_columns,
)
from services.ingest.hints import Contents, Hints
from services.ingest.tables.dates import PERIOD
from services.ingest.tables.grid import Line
from services.ingest.tables.numbers import number_readings
from services.ingest.tables.table import Table

_TICKS = LAYOUTS[Contents.TICKS]


def recognise(tables: Sequence[Table], hints: Hints) -> Reading | None:
    """A header that says where its dates or labels are beats a line that merely comes before some dates."""
    headers = [
        table for table in tables if sum(map(bool, table.header.cells[1:])) and not is_data(table.header)
    ]
    table = next((table for table in headers if _is_labelled(table, hints)), None) or next(
        filter(_comes_before_dates, headers), None
    )
    if not table:
        return None
    return Reading(table.name, f"wide {table.grid.storage}", {Contents.TICKS: partial(_read, table, hints)})


def has_tenors(tables: Sequence[Table]) -> bool:
    return any(sum(bool(PERIOD.fullmatch(cell)) for cell in table.header.cells) > 1 for table in tables[:10])


def _comes_before_dates(table: Table) -> bool:
    """A row of values whose date is spoilt is no header, and does not hide the one above it."""
    rows = (line for line in table.below if is_data(line) or not _has_values(line))
    first = next(rows, None)
    return bool(first and is_date(first.cells[0], serial=False)) and not _has_values(table.header)


def _has_values(line: Line) -> bool:
    """`007` is a name."""
    cells = [cell for cell in line.cells[1:] if not is_gap(cell)]
    return bool(cells) and all(number_readings(cell) and not re.match(r"0\d", cell) for cell in cells)


def _is_labelled(table: Table, hints: Hints) -> bool:
    found = _TICKS.find(table, hints)
    if dates := found.get("date") or found.get("time"):
        return any(is_date(cell) for line in table.below[:3] for cell in line.cells[dates[0] : dates[0] + 1])
    if "name" in found:
        return any(map(TENOR_WITHIN.search, table.header.cells))
    return "tenor" in found and any(map(number_readings, table.below[0].cells if table.below else ()))


def _read(table: Table, hints: Hints) -> Iterator[Item]:
    found = _TICKS.find(table, hints)
    if not {"date", "time"} & found.keys() and found.get("tenor") != [0] and _holds_dates(table, 0):
        found = {name: places for name, places in found.items() if 0 not in places} | {"date": [0]}
    dates = _paired_dates(table, found)
    if dates:
        found = {name: places for name, places in found.items() if places[0] not in dates}
    labels = one_each(table, found)
    columns = value_columns(table, hints, labels, dates)
    check_headings(table, [column.place for column in columns if column.cells])
    series = []
    for place in dict.fromkeys(column.dated_by for column in columns):
        dated = [column for column in columns if column.dated_by == place]
        shared = labels if place is None else labels | {"date": place}
        series.append((Cells(table, Contents.TICKS, shared, hints, *(each.place for each in dated)), dated))
    return table.read(lambda line: (item for each in series for item in _ticks(table, line, *each)))


def _holds_dates(table: Table, place: int) -> bool:
    return any(is_date(cell, serial=False) for cell in top_cells(table, place)[:1])


def _paired_dates(table: Table, found: Mapping[str, list[int]]) -> list[int]:
    """Series of different lengths come side by side, each after dates of its own, under any heading."""
    dates = list(found.get("date") or found.get("time") or ())
    labels = {place for places in found.values() for place in places}
    last = max(place for place, cell in enumerate(table.header.cells) if cell)
    for place in range(dates[0] + 1 if dates else last, last):
        follows_values = not labels.issuperset(range(dates[0], place))
        is_dates = re.fullmatch(r"dates?\d+", table.keys[place]) or _holds_dates(table, place)
        if is_dates and follows_values and place not in labels:
            dates.append(place)
    return sorted(dates) if len(dates) > 1 else []


def _ticks(table: Table, line: Line, reader: Cells, columns: Sequence[ValueColumn]) -> Iterator[Item]:
    quoted = [column for column in columns if not is_gap(line.cells[column.place])]
    yield from [Skipped("gaps")] * (len(columns) - len(quoted))
    shared = reader.read(line) if quoted else {}
    for column in quoted:
        cells = shared | column.cells
        source = f"{table.grid.place(line)}, column {table.heading(column.place)}"
        row = Row(source, cells, [cells.get("time"), cells.get("name"), line.cells[column.place]])
        if cells.get("kind") in OF_A_CURRENCY:
            name_rate(cells, column)
        try:
            unit = unit_of(cells.get("kind", ""))
            cells["value"] = reader.conventions.number(line, column.place, unit, column.unit)
        except RecordError as error:
            yield row.rejected(error)
        else:
            yield row
