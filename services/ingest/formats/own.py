"""Tables in Hazardline's own layouts, a record to a row."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from schemas import Rejection
from schemas.ticks import RATE_KINDS, TickKind
from services.errors import RecordError, UsageError
from services.ingest.formats.batches import Batch
from services.ingest.formats.cells import Cells
from services.ingest.formats.layouts import LAYOUTS, lacking, needed_by, one_each, supplied
from services.ingest.formats.reading import Item, Reading, Row
from services.ingest.hints import Contents, Hints
from services.ingest.records import FieldType, printable
from services.ingest.tables.grid import Block, Line
from services.ingest.tables.numbers import number_readings
from services.ingest.tables.table import Table

log = logging.getLogger(__name__)

_ONLY_IN_TRADES = {
    "trade_id",
    "book",
    "product",
    "side",
    "notional",
    "counterparty",
    "trade_date",
    "upfront_paid",
}


def recognise(tables: Sequence[Table], hints: Hints) -> Reading | None:
    for table in tables:
        sizes = {
            contents: len(found)
            for contents, layout in LAYOUTS.items()
            if layout.is_marked(found := layout.find(table, hints)) or _is_valueless(table, contents, found)
        }
        if sizes:
            # Ticks with an `id` and an `action` have the marks of trades too.
            contents = max(sizes, key=sizes.__getitem__)
            readers = {contents: partial(_read, table, contents, hints)}
            return Reading(table.name, table.grid.storage, readers, "it has only a header")
    return None


def refusal(tables: Sequence[Table], wanted: Contents | None, hints: Hints) -> UsageError:
    """Why none of `tables` is in a known layout, told of the one that comes nearest."""
    table, contents = max(
        ((table, contents) for table in tables for contents in ([wanted] if wanted else LAYOUTS)),
        key=lambda pair: (len(LAYOUTS[pair[1]].find(pair[0], hints)), len(pair[0].keys) > 1),
    )
    found = LAYOUTS[contents].find(table, hints)
    start = printable(", ".join(table.header.cells))[:200]
    if not any(each.below for each in tables):
        return UsageError(f"{table.name}: it has one line, {start}; expected a header and rows under it")
    if not (found or wanted):
        return UsageError(
            f"{table.name}: not a known format; it begins {start}. --map names unknown headings"
        )
    return lacking(table, contents, _missing(contents, {*found, *supplied(contents, hints)}))


def check_upright(tables: Sequence[Table], hints: Hints) -> None:
    """Refuse a table whose first column is mostly the headings of a layout."""
    for table in (each for each in tables if not each.above):
        firsts = [line.cells[0] for line in (table.header, *table.below)]
        turned = replace(table, header=Line(0, firsts))
        for contents, layout in LAYOUTS.items():
            if layout.is_marked(found := layout.find(turned, hints)) and 2 * len(found) > len(firsts):
                raise UsageError(
                    f"{table.name}: the headings of {contents} run down the first column "
                    f"({', '.join(list(found)[:3])}); transpose the table, so that each row is a record"
                )


def resembles(tables: Sequence[Table], contents: Contents | None, hints: Hints) -> bool:
    """Whether a table is more likely trades under other headings than anything to pass over."""
    found = [LAYOUTS[Contents.TRADES].find(table, hints).keys() for table in tables]
    if contents in (Contents.TRADES, None) and any(each >= {"side", "maturity"} for each in found):
        return True
    return contents is Contents.TRADES and any(len(_ONLY_IN_TRADES & each) > 1 for each in found)


def _is_valueless(table: Table, contents: Contents, found: Mapping[str, object]) -> bool:
    """Ticks that are all rolls, defaults or withdrawals, as JSON has them: with no `value` at all."""
    return contents is Contents.TICKS and "kind" in found and len(found) == len(table.keys) > 1


def _missing(contents: Contents, present: set[str]) -> list[str]:
    present = present | {"time"} if "date" in present else present
    present = present | {"entity"} if "series_start" in present else present
    return [column for column in LAYOUTS[contents].required if column not in present]


def _read(table: Table, contents: Contents, hints: Hints) -> Iterator[Item | Batch]:
    columns = one_each(table, LAYOUTS[contents].find(table, hints))
    flagged = supplied(contents, hints).keys() - columns.keys()
    missing = _missing(contents, {*columns, *flagged})
    # A tick needs only the columns of its kind, and a cancellation only its key.
    if {"time", "kind"}.intersection(missing) or (
        missing and contents is not Contents.TICKS and "action" not in columns
    ):
        raise lacking(table, contents, missing)
    table.note_unused(columns.values())
    if contents is Contents.TRADES and flagged:
        log.info("%s: taking %s from the flags", table.name, " and ".join(sorted(flagged)))
    reader = Cells(table, contents, columns, hints)

    def row_of(line: Line) -> Row | Rejection:
        try:
            cells = reader.read(line)
        except RecordError as error:
            return table.row(line).rejected(error)
        if kind := cells.get("kind"):
            if (needed := [name for name in missing if name in needed_by(kind)]) and "action" not in cells:
                raise lacking(table, contents, needed)
            if (kind in RATE_KINDS or kind is TickKind.FX) and "name" in flagged:
                del cells["name"]
            if hints.coupon_bp is not None:
                cells.setdefault("coupon_bp", hints.coupon_bp)
        return table.row(line, **cells)

    yield from _above_header(table, contents, columns)
    for item in table.blocks():
        if isinstance(item, Block):
            yield Batch(item, columns, table.grid.prefix, reader, row_of)
        else:
            yield row_of(item) if isinstance(item, Line) else item


def _above_header(table: Table, contents: Contents, columns: Mapping[str, int]) -> Iterator[Item]:
    """Sorting a file moves its header down among the records, which must not then pass for a title."""
    layout = LAYOUTS[contents]
    required = {name: columns[name] for name in layout.required if name in columns}
    numbers = [place for name, place in required.items() if layout.columns[name] is FieldType.NUMBER]
    for line in table.above:
        cells = line.cells + [""] * len(table.keys)
        is_filled = 3 * sum(bool(cells[place]) for place in required.values()) >= 2 * len(required)
        if is_filled and numbers and all(number_readings(cells[place]) for place in numbers):
            yield table.row(line).rejected("a record above the header: move the header to the top")
