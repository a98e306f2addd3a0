"""Rows as a table, CSV or JSON."""

import io
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache, partial
from itertools import chain, islice, repeat
from typing import Any, NamedTuple, TextIO

from services.cells import Column, as_csv, as_json, as_table
from services.errors import UsageError

Row = Sequence[Any]

BATCH_ROWS = 4096
_BUCKETED = (
    "cs01_by_tenor",
    "hedges",
    "ir01_by_tenor",
    "rate_hedges",
    "cs01_by_name",
    "vod_by_name",
    "hedges_by_name",
    "corr01_by_point",
    "tranche_hedges",
)
_FOUR_PLACES = ("rpv01", "gamma", "usd", "hazard", "survival", "kupiec_p", "quote", "fit_error")
_DAYS = {"D": 1, "W": 7, "M": 30.4, "Y": 365}


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class Batch(NamedTuple):
    """Some rows. `column` gives the cells at one place, and is asked only for those that are printed."""

    size: int
    column: Callable[[int], Column]


def print_rows(columns: Sequence[str], rows: Iterable[Row], output: Format, **shape: Any) -> None:
    """As `print_batches`."""
    rest = iter(rows)
    chunks = iter(lambda: list(islice(rest, BATCH_ROWS)), [])
    batches = (Batch(len(chunk), list(zip(*chunk, strict=True)).__getitem__) for chunk in chunks)
    print_batches(columns, batches, output, **shape)


def print_batches(
    columns: Sequence[str],
    batches: Iterable[Batch],
    output: Format,
    *,
    buckets: bool = False,
    chosen: str | None = None,
    brief: str = "",
    rounded: bool = True,
    file: TextIO | None = None,
) -> None:
    """`chosen` names the columns to print. Without it, a table shows the `brief` ones."""
    if not file:
        write_in_utf8()
        file = sys.stdout
    places = printed_places(columns, output, buckets, chosen, brief)
    names = [columns[i] for i in places]
    if output is not Format.JSON and any(name in _BUCKETED for name in names):
        names, blocks = _with_a_column_per_bucket(columns, places, list(batches))
    else:
        blocks = (_Block(batch.size, [_cells(batch, i, columns[i]) for i in places]) for batch in batches)
    if output is Format.JSON:
        _print_json(names, blocks, file)
    elif output is Format.CSV:
        _print_csv(names, blocks, file)
    else:
        _print_table(names, blocks, rounded, file)


class _Block(NamedTuple):
    size: int
    columns: list[Column]


def write_in_utf8() -> None:
    """Whatever the locale says, since a name may be in any script."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


def printed_places(
    columns: Sequence[str], output: Format, buckets: bool, chosen: str | None, brief: str
) -> list[int]:
    bucketed = [i for i, name in enumerate(columns) if name in _BUCKETED]
    if chosen and chosen != "all":
        names = [name.strip() for name in chosen.split(",")]
        if unknown := [name for name in names if name not in columns]:
            raise UsageError(f"unknown column {unknown[0]!r}: expected some of {', '.join(columns)}")
        places = list(map(columns.index, names))
    elif output is Format.JSON:
        places = list(range(len(columns)))
    elif output is Format.TABLE and brief and not chosen:
        places = list(map(columns.index, brief.split()))
    else:
        places = [i for i in range(len(columns)) if i not in bucketed] or bucketed
    return places + [i for i in bucketed if buckets and i not in places]


def _cells(batch: Batch, place: int, name: str) -> Column:
    cells = batch.column(place)
    return [in_tenor_order(name, cell) for cell in cells] if name in _BUCKETED else cells


def _with_a_column_per_bucket(
    columns: Sequence[str], places: list[int], batches: list[Batch]
) -> tuple[list[str], Iterator[_Block]]:
    """It goes through the batches twice, since the header needs every tenor."""

    def flat(batch: Batch, i: int) -> Column:
        cells = _cells(batch, i, columns[i])
        return list(map(_flattened, cells)) if columns[i] in _BUCKETED else cells

    def spread_out(batch: Batch, i: int) -> Iterable[Column]:
        cells = flat(batch, i)
        return ([(cell or {}).get(tenor) for cell in cells] if tenor else cells for tenor in tenors[i])

    tenors = {
        i: _tenors(chain.from_iterable(flat(batch, i) for batch in batches))
        if columns[i] in _BUCKETED
        else [""]
        for i in places
    }
    header = [f"{columns[i]}.{tenor}" if tenor else columns[i] for i in places for tenor in tenors[i]]
    return header, (_Block(b.size, [each for i in places for each in spread_out(b, i)]) for b in batches)


def _tenors(cells: Iterable[Any]) -> list[str]:
    """A column that holds anything but buckets stays whole, as one with no tenor."""
    found: set[str] = set()
    for cell in cells:
        if not isinstance(cell, dict | None):
            return [""]
        found.update(cell or ())
    return sorted(found, key=tenor_order)


def _flattened(buckets: Any) -> Any:
    """Buckets by name and then by tenor are keyed `ACME.5Y`."""
    if not isinstance(buckets, dict) or not all(isinstance(inner, dict) for inner in buckets.values()):
        return buckets
    return {f"{name}.{tenor}": amount for name, inner in buckets.items() for tenor, amount in inner.items()}


def in_tenor_order(name: str, value: Any) -> Any:
    """PostgreSQL's JSON has its own order of keys, and turns a whole amount into an integer."""
    if name not in _BUCKETED or not isinstance(value, dict):
        return value
    tenors = _ordered(tuple(value))
    if tenors == tuple(value) and set(map(type, value.values())) <= {float}:
        return value
    return {
        key: float(value[key]) if type(value[key]) is int else in_tenor_order(name, value[key])
        for key in tenors
    }


@lru_cache(maxsize=1024)
def _ordered(tenors: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(tenors, key=tenor_order))


def tenor_order(tenor: str) -> tuple[float, str]:
    """Periods by length, and then dates."""
    match = re.fullmatch(r"(\d+)([DWMY])", tenor)
    return (int(match[1]) * _DAYS[match[2]] if match else math.inf), tenor


def _lines(texts: Sequence[list[str]], size: int, separator: str) -> Iterable[str]:
    """A statement may select no columns, and still have rows."""
    return map(separator.join, zip(*texts, strict=True)) if texts else repeat("", size)


def _print_json(names: Sequence[str], blocks: Iterable[_Block], file: TextIO) -> None:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"two columns are named {repeated[0]!r}, and JSON would lose one: rename it with AS")
    keys, opening = [f"{key}: " for key in as_json(names)], "["
    for size, columns in blocks:
        fields = [list(map(key.__add__, as_json(cells))) for key, cells in zip(keys, columns, strict=True)]
        file.write(opening + "\n{" + "},\n{".join(_lines(fields, size, ", ")) + "}")
        opening = ","
    file.write("[]\n" if opening == "[" else "\n]\n")


def _print_csv(names: Sequence[str], blocks: Iterable[_Block], file: TextIO) -> None:
    for size, columns in chain([_Block(1, [[name] for name in names])], blocks):
        texts = list(map(as_csv, columns))
        if len(texts) == 1:  # Readers pass over a blank line.
            texts = [[text or '""' for text in texts[0]]]
        file.write("\n".join(_lines(texts, size, ",")) + "\n")


def _print_table(names: Sequence[str], blocks: Iterable[_Block], rounded: bool, file: TextIO) -> None:
    texts: list[list[str]] = [[] for _ in names]
    numeric = set()
    for block in blocks:
        for i, (name, cells) in enumerate(zip(names, block.columns, strict=True)):
            texts[i] += as_table(cells, partial(_decimals, name) if rounded else None)
            if any(map(_is_number, set(map(type, cells)))):
                numeric.add(i)
    aligned = [_aligned(name, texts[i], i in numeric) for i, name in enumerate(names)]
    lines = ("  ".join(line).rstrip() + "\n" for line in zip(*aligned, strict=True))
    while chunk := "".join(islice(lines, BATCH_ROWS)):
        file.write(chunk)


def _is_number(kind: type) -> bool:
    return issubclass(kind, int | float | Decimal) and kind is not bool


def _aligned(name: str, texts: list[str], to_the_right: bool) -> Iterator[str]:
    width = max(map(len, chain([name], texts)))
    return map(str.rjust if to_the_right else str.ljust, chain([name, "-" * width], texts), repeat(width))


def _decimals(name: str, value: float) -> int:
    return 0 if name == "notional" and value.is_integer() else 4 if name in _FOUR_PLACES else 2
