"""Rows of a CSV file, each with its place."""

import csv
import io
import logging
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from schemas import Rejection
from services.errors import UsageError
from services.ingest.records import printable, rejection

log = logging.getLogger(__name__)

_UNDECODED = re.compile(r"[\udc80-\udcff]")


class Row(NamedTuple):
    """`cells` holds the known columns that are not empty, trimmed."""

    source: str
    cells: dict[str, str]
    raw: list[str]

    def rejected(self, reason: object) -> Rejection:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow(self.raw)
        return rejection(self.source, reason, text.getvalue())


def read_rows(path: Path, required: Collection[str], known: Collection[str]) -> Iterator[Row | Rejection]:
    """The rows under the header. A file that cannot be read at all is a `UsageError`."""
    try:
        with path.open(encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
            records = _records(file, printable(str(path)))
            if isinstance(first := next(records, None), Rejection):
                raise UsageError(str(first))
            header = _checked_header(path, first[1] if first else None, required, known)
            for record in records:
                yield record if isinstance(record, Rejection) else _row(*record, header, known)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None


def _records(file: Iterable[str], name: str) -> Iterator[tuple[str, list[str]] | Rejection]:
    """Each record that is not blank, with the place where it starts."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for number, line in enumerate(file, 1):
            if _UNDECODED.search(line) or (number == 1 and "\0" in line):
                raise UsageError(f"{name} line {number}: not UTF-8 text; save the file as CSV in UTF-8")
            taken.append(line)
            yield line

    reader = csv.reader(lines(), strict=True)
    while True:
        source = f"{name} line {reader.line_num + 1}"
        taken.clear()
        try:
            if (cells := next(reader, None)) is None:
                return
        except csv.Error as error:
            # A quote left open has swallowed later rows, and there is no telling how many.
            if len(taken) > 1:
                raise UsageError(f"{source}: not valid CSV: a quote is not closed") from None
            yield rejection(source, f"not valid CSV: {error}", taken[0].rstrip("\r\n"))
        else:
            if any(map(str.strip, cells)):
                yield source, cells


def _row(source: str, raw: list[str], header: list[str], known: Collection[str]) -> Row | Rejection:
    pairs = zip(header, map(str.strip, raw), strict=False)
    row = Row(source, {column: cell for column, cell in pairs if cell and column in known}, raw)
    surplus = any(map(str.strip, raw[len(header) :]))
    return row.rejected(f"{len(raw)} cells under {len(header)} columns") if surplus else row


def _checked_header(
    path: Path, cells: list[str] | None, required: Collection[str], known: Collection[str]
) -> list[str]:
    if cells is None:
        raise UsageError(f"{path}: the file is empty; expected a header with {', '.join(required)}")
    header = [printable(cell.strip().lower()) for cell in cells]
    if len(cells) == 1 and (separator := re.search(r"[;\t|]", cells[0])):
        raise UsageError(f"{path}: the columns are separated by {separator.group()!r}: expected commas")
    if missing := [column for column in required if column not in header]:
        raise UsageError(f"{path}: the header lacks {', '.join(missing)}; it has {', '.join(header)[:300]}")
    if repeated := [column for column in known if header.count(column) > 1]:
        raise UsageError(f"{path}: the header has {repeated[0]} twice")
    if unknown := [column for column in header if column and column not in known]:
        log.warning("%s: ignoring the unknown columns %s", path, ", ".join(unknown))
    return header
