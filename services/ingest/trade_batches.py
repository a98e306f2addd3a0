"""The ordinary trades of a batch. Each distinct cell is read once, and each trade is checked whole.

Nothing is rejected here: a row with any fault is left for the plain path, which says what the fault is.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import msgspec
import numpy as np

from schemas import Trade
from schemas.products import TRADE_TERMS
from services.errors import RecordError
from services.ingest.codes import Indices, distinct_of
from services.ingest.formats.batches import BAD, Batch, Coded
from services.ingest.records import field_readers
from services.ingest.terms import checked_terms, read_product

_NOT_TERMS = ("product", "action", "time")


def trades_in(batch: Batch) -> list[Trade | None]:
    """As `trade_of` gives them."""
    trades: list[Trade | None] = [None] * len(batch)
    columns = {name: batch.read(name) for name in batch.cells.names if name not in _NOT_TERMS}
    products, codes = batch.read("product").through("product", read_product)
    for code, product in enumerate(products):
        if product in TRADE_TERMS:
            for row, trade in _of_product(TRADE_TERMS[product], columns, np.flatnonzero(codes == code)):
                trades[row] = trade
    return trades


def _of_product(
    terms: type[Trade], columns: Mapping[str, Coded], rows: Indices
) -> Iterator[tuple[int, Trade]]:
    readers = {**field_readers(terms), "currency": _in_capitals(field_readers(terms)["currency"])}
    fields = {field.name: field for field in msgspec.structs.fields(terms)}
    if any(field.required and name not in columns for name, field in fields.items()):
        return
    is_sound, values = np.ones(len(rows), bool), {}
    for name, column in columns.items():
        used, codes = distinct_of(column.codes[rows])
        own = Coded([column.values[code] for code in used.tolist()], codes)
        if name not in fields:
            is_sound &= own.has(None)
        elif own.values != [None] or fields[name].required:
            own = own.through(name, readers[name], BAD if fields[name].required else fields[name].default)
            is_sound &= ~own.has(BAD)
            values[name] = own.each()
    cells = zip(*(column[is_sound].tolist() for column in values.values()), strict=True)
    for row, given in zip(rows[is_sound].tolist(), cells, strict=True):
        try:
            yield row, checked_terms(terms(**dict(zip(values, given, strict=False))))
        except RecordError:
            continue


def _in_capitals(read: Callable[[str, Any], str]) -> Callable[[str, Any], str]:
    return lambda field, value: read(field, value).upper()
