"""Parquet, read a batch at a time."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from services.errors import UsageError
from services.ingest.records import printable
from services.ingest.sources import Source
from services.ingest.tables.columns import Column
from services.ingest.tables.grid import Block, Grid, Line

_ROWS_BY_LINE, _ROWS_BY_BLOCK = 512, 32_768


def parquet_grid(source: Source) -> Grid:
    lines, blocks = partial(_lines, source), partial(_blocks, source, _ROWS_BY_BLOCK)
    return Grid(source.name, "Parquet", "row", lines, point_by_default=True, blocks=blocks)


def _lines(source: Source) -> Iterator[Line]:
    for item in _blocks(source, _ROWS_BY_LINE):
        yield from item.lines() if isinstance(item, Block) else [item]


def _blocks(source: Source, size: int) -> Iterator[Block | Line]:
    try:
        file, first = pq.ParquetFile(source.open(), buffer_size=1 << 16, pre_buffer=False), 1
        yield Line(0, [name.strip() for name in file.schema_arrow.names])
        for batch in file.iter_batches(size, use_threads=False):
            batch.validate(full=True)
            yield Block(
                first + np.arange(len(batch)), list(map(Column.of_stored, batch.columns))
            ).without_blanks()
            first += len(batch)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise UsageError(f"{source.name}: not a sound Parquet file: {printable(str(error))}") from None
