"""Recognising each file's format from its content, and reading it."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from schemas import Rejection
from services.errors import UsageError
from services.ingest.decoding import as_text
from services.ingest.formats import dtcc, markit, ore_market, own, wide, xml_formats
from services.ingest.formats.batches import Batch
from services.ingest.formats.reading import Reading, Row, Skipped
from services.ingest.hints import Contents, Hints
from services.ingest.sources import Source, sources
from services.ingest.tables.delimited import delimited_grids
from services.ingest.tables.grid import Grid
from services.ingest.tables.json_records import json_grid
from services.ingest.tables.table import possible_tables

log = logging.getLogger(__name__)

_TABLE_FORMATS = (markit.recognise, dtcc.recognise, own.recognise)


class _NearMissError(UsageError):
    """A table that may be part of the book, and so is never passed over."""


class Input(NamedTuple):
    """A file or sheet that was read. The hash is of the file's bytes, unpacked."""

    name: str
    contents: Contents
    format: str
    sha256: str


class Part(NamedTuple):
    """The records of one file or sheet."""

    place: str
    rows: Iterator[Row | Batch | Rejection]


class Files:
    """What `paths` hold of some `contents`: by default, of whatever the first file holds. Read it once."""

    def __init__(self, paths: Iterable[Path], hints: Hints, contents: Contents | None = None) -> None:
        self.hints, self.inputs = hints, list[Input]()
        self._paths, self._wanted = list(paths), contents
        self._found = self._find()

    @property
    def contents(self) -> Contents:
        if not self._wanted:
            self._found = chain([next(self._found)], self._found)
        assert self._wanted
        return self._wanted

    def __iter__(self) -> Iterator[Part]:
        for source, reading in self._found:
            self.inputs.append(Input(reading.place, self.contents, reading.format, source.sha256()))
            yield Part(reading.place, self._rows(reading))

    def _rows(self, reading: Reading) -> Iterator[Row | Batch | Rejection]:
        skipped, any_rows = Counter[str](), False
        for item in reading.readers[self.contents]():
            if isinstance(item, Skipped):
                skipped[item.what] += 1
            else:
                any_rows = True
                yield item
        if skipped:
            counts = "; ".join(f"{what} ({count:,})" for what, count in skipped.most_common())
            log.warning("%s: skipped %s", reading.place, counts)
        elif not any_rows:
            cause = reading.why_empty and f", as {reading.why_empty}"
            log.warning("%s: there are no %s in it%s", reading.place, self.contents, cause)

    def _find(self) -> Iterator[tuple[Source, Reading]]:
        for path in self._paths:
            others: list[tuple[str, str]] = []
            found = False
            for source in sources([path]):
                if source.among_others and not source.size:
                    log.warning("%s: passing over an empty file", source.name)
                    continue
                for reading in _readings(source, self._wanted, self.hints):
                    self._wanted = self._wanted or next(iter(reading.readers))
                    if self._wanted in reading.readers:
                        found = True
                        yield source, reading
                    else:
                        others.append((reading.place, " and ".join(reading.readers)))
            if not found and not others:
                raise UsageError(f"{path}: every file in it is empty")
            if not found:
                raise UsageError(f"{others[0][0]}: it holds {others[0][1]}, not {self._wanted}")
            for place, held in others:
                log.info("%s: it holds %s, and is not read for %s", place, held, self._wanted)


def _readings(source: Source, wanted: Contents | None, hints: Hints) -> Iterator[Reading]:
    """At least one. Parquet's and Excel's libraries are slow to load, so they wait until they are needed."""
    start = source.start(8)
    if start.startswith(b"PK\x03\x04"):
        yield from _sheets(source, wanted, hints)
    elif start.startswith(b"PAR1") and b"\x15" in start:
        from services.ingest.tables.parquet import parquet_grid

        yield _table(source, [parquet_grid(source)], wanted, hints)
    elif start.startswith(b"\xd0\xcf\x11\xe0"):
        raise UsageError(f"{source.name}: an old or password-protected Excel file; save it as xlsx or CSV")
    elif reading := xml_formats.recognise(source, hints):
        yield reading
    elif grid := json_grid(text := as_text(source, hints.encoding)):
        yield _table(source, [grid], wanted, hints)
    else:
        yield ore_market.recognise(text, hints) or _table(source, delimited_grids(text), wanted, hints)


def _sheets(source: Source, wanted: Contents | None, hints: Hints) -> Iterator[Reading]:
    """A sheet of notes or charts beside the data is passed over, aloud."""
    from services.ingest.tables.workbook import workbook_grids

    refusals, found, empty = [], False, True
    for grid in workbook_grids(source, hints.sheet):
        empty = False
        try:
            reading = _table(source, [grid], wanted, hints)
        except _NearMissError as refusal:
            other_way = "" if hints.sheet else ". Or choose one sheet with --sheet"
            raise UsageError(f"{refusal}{other_way}") from None
        except UsageError as refusal:
            refusals.append(refusal)
        else:
            found = found or not wanted or wanted in reading.readers
            yield reading
    if empty:
        raise UsageError(f"{source.name}: the workbook has no rows to read")
    if not found and refusals:
        raise refusals[0]
    for each in refusals:
        log.warning("passing over %s", each)


def _table(source: Source, grids: Sequence[Grid], wanted: Contents | None, hints: Hints) -> Reading:
    if not (tables := [table for table in possible_tables(grids) if table.keys]):
        raise UsageError(f"{source.name}: the file is empty")
    for recognise in _TABLE_FORMATS:
        if reading := recognise(tables, hints):
            # A column of legal entities does not make a table of quotes a names file.
            is_quotes = wanted is Contents.TICKS and wanted not in reading.readers and wide.has_tenors(tables)
            return (is_quotes and wide.recognise(tables, hints)) or reading
    if own.resembles(tables, wanted, hints):
        raise _NearMissError(own.refusal(tables, wanted, hints))
    own.check_upright(tables, hints)
    if reading := wide.recognise(tables, hints):
        return reading
    raise own.refusal(tables, wanted, hints)
