"""Rows of a CSV file, each with its place."""

import csv
import io
import logging
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from schemas import Rejection
from services.errors import UsageError
from services.ingest.records import rejection

log = logging.getLogger(__name__)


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
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file, strict=True)
            lines = (cells for cells in reader if any(map(str.strip, cells)))
            header = _checked_header(path, next(lines, None), required, known)
            for raw in lines:
                pairs = zip(header, map(str.strip, raw), strict=False)
                row = Row(f"{path} line {reader.line_num}", {k: v for k, v in pairs if v and k in known}, raw)
                surplus = any(map(str.strip, raw[len(header) :]))
                yield row.rejected(f"{len(raw)} cells under {len(header)} columns") if surplus else row
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise UsageError(f"{path}: not UTF-8 text; save it as CSV in UTF-8") from None
    except csv.Error as error:
        raise UsageError(f"{path} line {reader.line_num}: not valid CSV: {error}") from None


def _checked_header(
    path: Path, cells: list[str] | None, required: Collection[str], known: Collection[str]
) -> list[str]:
    if cells is None:
        raise UsageError(f"{path}: the file is empty; expected a header with {', '.join(required)}")
    header = [cell.strip().lower() for cell in cells]
    if missing := [column for column in required if column not in header]:
        raise UsageError(f"{path}: the header lacks {', '.join(missing)}; it has {', '.join(header)[:300]}")
    if repeated := [column for column in known if header.count(column) > 1]:
        raise UsageError(f"{path}: the header has {repeated[0]} twice")
    if unknown := [column for column in header if column and column not in known]:
        log.warning("%s: ignoring the unknown columns %s", path, ", ".join(unknown))
    return header
