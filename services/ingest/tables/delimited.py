"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

import numpy as np

from schemas import Rejection
from services.errors import UsageError
from services.ingest import limits
from services.ingest.decoding import Text
from services.ingest.records import rejection
from services.ingest.tables import blocks
from services.ingest.tables.grid import Block, Grid, Line, unguarded

_SEPARATORS = {"\t": "TSV", ";": "CSV", ",": "CSV", "|": "CSV"}
_PIECE = 1 << 21
_QUOTED = re.compile(r'("(?:[^"]|"")*+")( +(?=[\t;,|\r\n]|$))?')


def delimited_grids(text: Text) -> list[Grid]:
    """The text under each separator that it has. The right one is that which shows a known header."""
    start = "".join(islice(text.lines(), 200))
    separators = sorted(filter(start.count, _SEPARATORS), key=start.count, reverse=True) or [","]
    return [
        Grid(
            text.source.name,
            _SEPARATORS[each],
            "line",
            partial(_lines, text, each),
            point_by_default=each == ",",
            blocks=partial(_blocks, text, each),
        )
        for each in separators
    ]


def _lines(text: Text, separator: str) -> Iterator[Line | Rejection]:
    return _parsed(text, separator, text.lines(), 1)


def _blocks(text: Text, separator: str) -> Iterator[Block | Line | Rejection]:
    pieces = text.pieces(_PIECE)
    for first, piece in pieces:
        if block := _split(piece.removeprefix("\ufeff"), separator, first):
            yield block
        else:
            yield from _until_in_step(text, separator, chain([(first, piece)], pieces), first)


def _until_in_step(
    text: Text, separator: str, pieces: Iterator[tuple[int, str]], first: int
) -> Iterator[Line | Rejection]:
    """A quoted cell may run on into the next piece, so parse until a row ends where a piece does."""
    is_at_end = False

    def lines() -> Iterator[str]:
        nonlocal is_at_end
        for number, piece in pieces:
            stream = io.StringIO(piece, newline="")
            for line in text.lines_of(stream, number):
                is_at_end = stream.tell() == len(piece)
                yield line

    for item in _parsed(text, separator, lines(), first):
        yield item
        if is_at_end:
            return


def _split(piece: str, separator: str, first: int) -> Block | None:
    """What `_parsed` would give, if the piece has many short rows of one width, and nothing unusual."""
    reach = csv.field_size_limit() // 2
    if (
        any(odd in piece for odd in "\0\ufeff")
        or any(piece.find("\n", at, at + reach) < 0 for at in range(0, len(piece) - reach + 1, reach))
        or not 0 < piece.count(separator, 0, piece.find("\n")) < limits.MOST_COLUMNS
        or len(piece.split("\n", blocks.FEWEST_LINES)) <= blocks.FEWEST_LINES
    ):
        return None
    from services.ingest.tables.columns import split

    columns = split(piece, separator)
    if not columns or ("'" in piece and any(column.matches("^'").any() for column in columns)):
        return None
    return Block(first + np.arange(len(columns[0])), columns).without_blanks()


def _parsed(text: Text, separator: str, lines: Iterable[str], first: int) -> Iterator[Line | Rejection]:
    taken: list[str] = []

    def physical_lines() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            # The csv module takes spaces before a quoted cell, and none after it.
            yield _QUOTED.sub(r"\1", line) if '" ' in line else line

    reader = csv.reader(physical_lines(), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        number = first + reader.line_num
        taken.clear()
        try:
            if (cells := next(reader, None)) is None:
                return
        except csv.Error as error:
            place = f"{text.source.name} line {number}"
            # A quote left open has swallowed later rows, and there is no telling how many.
            if len(taken) > 1:
                raise UsageError(f"{place}: not valid CSV: a quote is not closed") from None
            yield rejection(place, f"not valid CSV: {error}", taken[0].rstrip("\r\n"))
            continue
        if len(cells) > limits.MOST_COLUMNS:
            raise UsageError(f"{text.source.name} line {number}: over {limits.MOST_COLUMNS:,} columns")
        if any(cells := list(map(str.strip, cells))):
            yield Line(number, list(map(unguarded, cells)) if "'" in taken[0] or "=" in taken[0] else cells)
