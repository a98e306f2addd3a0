"""Many lines at once, by column, so that what their cells share is worked out once."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import TypeVar, cast

import numpy as np

from services.ingest.tables.grid import Block, Line, Typed

Other = TypeVar("Other")

FEWEST_LINES = 1000
"""Fewer take less time one by one than Arrow takes to load."""
_MOST_CELLS = 1 << 17


def gathered(items: Iterable[Line | Other]) -> Iterator[Block | Line | Other]:
    """The same items, with long runs of lines of one width as blocks."""
    for width, run in groupby(items, lambda item: len(item.cells) if isinstance(item, Line) else 0):
        if not width:
            yield from run
            continue
        while lines := cast(list[Line], list(islice(run, _MOST_CELLS // width + 1))):
            yield from [block] if len(lines) >= FEWEST_LINES and (block := _block_of(lines)) else lines


def _block_of(lines: Sequence[Line]) -> Block | None:
    """None where a column mixes typed cells with text, as two cells that are equal may then differ."""
    from services.ingest.tables.columns import Column

    numbers, rows = zip(*lines, strict=True)
    columns = []
    for texts in zip(*rows, strict=True):
        if len(types := set(map(type, filter(None, texts)))) > 1:
            return None
        try:
            columns.append(Column.of_texts(texts, Typed in types))
        except UnicodeEncodeError:
            return None
    return Block(np.array(numbers), columns)
