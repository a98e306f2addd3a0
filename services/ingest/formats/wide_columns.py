"""What each column of a wide table quotes, by its heading."""

import logging
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from schemas import TickKind
from schemas.ticks import CREDIT_KINDS, RATE_KINDS
from services.errors import UsageError
from services.ingest.formats.layouts import LAYOUTS, lacking, needed_by, supplied
from services.ingest.formats.quote_choice import is_gap, preferred_kind
from services.ingest.hints import Contents, Hints
from services.ingest.records import keyword
from services.ingest.tables.dates import PERIOD, date_readings, period
from services.ingest.tables.grid import Line
from services.ingest.tables.numbers import number_readings
from services.ingest.tables.table import Table

log = logging.getLogger(__name__)

_KINDS = {keyword(kind): kind for kind in TickKind}
# Headings that say what is quoted, and not of whom.
_GENERIC = re.compile(r"(px|last|mid|close|price|par|quoted|upfront|cds|spreads?|rate|yield|quote|bps?|pct)*")
# Headings that are more likely a field than a name. In capitals, `LOW` and `BID` are tickers.
_FIELD = re.compile(r"(?![A-Z]+$)(?i:(px.)?(bid|ask|offer|open|high|low|volume|change|recovery)(.rate)?)")
_RATE_NAME = re.compile(r"[A-Z]{3}(\.ISDA)?")
OF_A_CURRENCY = RATE_KINDS | {TickKind.FX}
_TICKERS = ("BP", "PX")  # which only look generic
_UNIT = re.compile(r"(?:[ ,_(\[]{0,3}(?P<percent>%)|[ ,_(\[]{1,3}(?:(?P<pct>pct)|bps?))[)\]]?$", re.I)
TENOR_WITHIN = re.compile(rf"(?:(?<![a-z0-9.])|(?<=spread)|(?<=cds))(?:{PERIOD.pattern})(?![a-z0-9])", re.I)


class ValueColumn(NamedTuple):
    """`cells` is what the heading says of the values under it. `dated_by` is the nearest column of dates."""

    place: int
    cells: dict[str, Any]
    dated_by: int | None
    unit: str | None


def name_rate(cells: dict[str, Any], column: ValueColumn) -> None:
    """A rate is named for its currency, which a heading such as `EUR` or `EUR 5Y` may give."""
    name = cells.pop("name", "")
    if cells.get("kind") is TickKind.FX and "name" in column.cells:
        cells |= {"name": name, "currency": name[:3].upper()}
    elif _RATE_NAME.fullmatch(name) and ("name" in column.cells or name.endswith(".ISDA")):
        cells |= {"name": name, "currency": name[:3]}


def value_columns(
    table: Table, hints: Hints, labels: Mapping[str, int], dates: Sequence[int]
) -> list[ValueColumn]:
    headings, taken = _headings(table, hints), {*labels.values(), *dates}
    columns = []
    for place, heading in enumerate(headings):
        if place in taken or _is_remarks(table, place):
            continue
        if heading:
            dated_by = max((each for each in dates if each < place), default=None)
            heading, unit = _split_unit(heading)
            meaning = _meaning(heading, () if "name" in labels else _TICKERS)
            _check_kind(table, heading, hints)
            columns.append(ValueColumn(place, meaning, dated_by, unit))
        elif place and not table.header.cells[place] and top_cells(table, place):
            raise UsageError(f"{table.name}: column {place + 1} has values and no heading")
    columns = _in_one_way(table, _of_one_sort(columns, headings, labels, hints), hints)
    if not columns:
        raise lacking(table, Contents.TICKS, ["value"])
    _check_complete(
        table, columns, {*labels, *supplied(Contents.TICKS, hints), *(["date"] if dates else [])}, hints
    )
    if fields := [name for each in columns if _FIELD.fullmatch(name := each.cells.get("name", ""))]:
        log.warning(
            "%s: taking %s for names of curves; --map %s= leaves a column out",
            *(table.name, ", ".join(fields), fields[0]),
        )
    table.note_unused([*taken, *(column.place for column in columns)])
    return columns


def _check_kind(table: Table, heading: str, hints: Hints) -> None:
    """A terminal calls any quote a price, so that heading is only a doubt."""
    if hints.kind and hints.kind.endswith("spread_bp") and _is_generic(heading, ()):
        if "upfront" in keyword(heading):
            raise UsageError(
                f"{table.name}: the column {heading} is no {hints.kind}; give --kind upfront_pct"
            )
        if keyword(heading) == "price":
            log.warning("%s: reading the column %s as %s, as --kind says", table.name, heading, hints.kind)


def _is_remarks(table: Table, place: int) -> bool:
    """A column that has words near the top, and no number anywhere."""
    top = top_cells(table, place)
    return (
        any(not cell.startswith("#") for cell in top)
        and not any(map(number_readings, top))
        and not any(number_readings(line.cells[place]) for line in table.lines() if isinstance(line, Line))
    )


def _headings(table: Table, hints: Hints) -> list[str]:
    """A terminal puts fields such as `PX_LAST` in the header, and the securities on a line above it."""
    renamed = {
        keyword(theirs): ours
        for theirs, ours in hints.headings
        if not any(ours in layout.columns for layout in LAYOUTS.values())
    }
    width = len(table.header.cells)
    for line in (table.header, *reversed(table.above[-2:])):
        cells = [renamed.get(keyword(cell), cell) for cell in (line.cells + [""] * width)[:width]]
        named = [
            cell
            for cell in cells
            if not _is_generic(cell, _TICKERS) and keyword(cell) not in ("date", "dates")
        ]
        if line is table.header:
            own, fields = (
                cells,
                [place for place, cell in enumerate(cells) if re.match(r"(?i)px_|last price", cell)],
            )
            if not fields:
                break
        elif len(named) == len(fields) and not is_data(line):
            return [named[fields.index(place)] if place in fields else cell for place, cell in enumerate(own)]
    return own


def _is_generic(text: str, tickers: Sequence[str]) -> bool:
    return text not in tickers and bool(_GENERIC.fullmatch(keyword(text)))


def _split_unit(heading: str) -> tuple[str, str | None]:
    """`JPM (bp)` or `5Y, %`: the rest of the heading, and the unit of the numbers under it."""
    if not (unit := _UNIT.search(heading)) or keyword(heading) in _KINDS:
        return heading, None
    return heading[: unit.start()] or "quote", "%" if unit.lastgroup else "bp"


def _meaning(heading: str, tickers: Sequence[str]) -> dict[str, Any]:
    """The name, tenor or kind that a heading gives: `JPM`, `5Y`, `JPM 5Y`, `Spread5y`, `recovery_pct`."""
    if (key := keyword(heading)) in _KINDS and key != "price":
        return {"kind": _KINDS[key]}
    for tenor in list(TENOR_WITHIN.finditer(heading))[-1:]:
        rest = " ".join((heading[: tenor.start()] + " " + heading[tenor.end() :]).split()).strip(" _-./:")
        if _is_generic(rest, tickers if tenor.start() else ()):
            return {"tenor": period(tenor[0])}
        if tenor.start() or not tenor[0].upper().endswith(("M", "D")):  # `3M Company` and `3D Systems`
            return {"name": rest, "tenor": period(tenor[0])}
    return {} if key and _is_generic(heading, tickers) else {"name": heading}


def _of_one_sort(
    columns: list[ValueColumn], headings: Sequence[str], labels: Mapping[str, int], hints: Hints
) -> list[ValueColumn]:
    """Beside tenors, `Spread` or a column of names, `Volume` is no name. Among names, `3M` is no tenor."""
    tenors = [column for column in columns if column.cells.keys() == {"tenor"}]
    names = [column for column in columns if "name" in column.cells]
    if len(tenors) == 1 and names and "name" not in labels and (hints.tenor or "tenor" in labels):
        return [c._replace(cells={"name": headings[c.place]}) if c in tenors else c for c in columns]
    of_one_name = tenors or "name" in labels or (hints.name and len(names) < len(columns))
    return [column for column in columns if "name" not in column.cells] if of_one_name else columns


def _in_one_way(table: Table, columns: list[ValueColumn], hints: Hints) -> list[ValueColumn]:
    kinds = CREDIT_KINDS.intersection(column.cells.get("kind") for column in columns)
    dropped = kinds - {preferred_kind(table.name, kinds, hints)} if kinds else kinds
    return [column for column in columns if column.cells.get("kind") not in dropped]


def _quoted(said: Mapping[str, Any], hints: Hints) -> tuple[Any, ...]:
    """What a column quotes, in one spelling: `60M` is `5Y`."""
    tenor = said.get("tenor") or period(hints.tenor or "") or ""
    name = said.get("name") or (hints.currency if said["kind"] in OF_A_CURRENCY else hints.name)
    return said["kind"], name, f"{int(tenor[:-1]) * 12}M" if tenor.endswith("Y") else tenor


def _check_complete(table: Table, columns: Sequence[ValueColumn], given: set[str], hints: Hints) -> None:
    seen: dict[tuple[Any, ...], ValueColumn] = {}
    missing: set[str] = set() if given & {"date", "time"} else {"time"}
    for column in columns:
        kind = column.cells.get("kind", hints.kind or TickKind.PAR_SPREAD_BP)
        said = {"kind": hints.kind} | column.cells
        if kind in OF_A_CURRENCY:
            name_rate(said, column)
        missing |= {"kind", *needed_by(kind)} - {"value", *given, *filter(said.get, said)}
        if kind in (TickKind.UPFRONT_PCT, TickKind.PRICE) and "coupon_bp" not in given:
            missing.add("coupon_bp")
        if (other := seen.setdefault(_quoted(said, hints), column)) is not column:
            twins = f"{table.heading(other.place)} and {table.heading(column.place)}"
            raise UsageError(f"{table.name}: the columns {twins} quote the same thing; --map can name one")
    if missing:
        examples = {"time": "--date 2026-03-19", "kind": "--kind par_spread_bp", "name": "--name ACME"}
        examples |= {"tenor": "--tenor 5Y", "currency": "--currency USD", "coupon_bp": "--coupon-bp 100"}
        flags = " ".join(example for column, example in examples.items() if column in missing)
        raise UsageError(
            f"{table.name}: a wide table that does not say what it quotes; give flags such as {flags}"
        )


def top_cells(table: Table, place: int) -> list[str]:
    return [cell for line in table.below for cell in line.cells[place : place + 1] if not is_gap(cell)]


def is_date(text: str, *, serial: bool = True) -> bool:
    return bool(date_readings(text)) and (serial or not re.fullmatch(r"(?!\d{8}$)\d+([.,]\d+)?", text))


def is_data(line: Line) -> bool:
    return any(is_date(cell, serial=False) for cell in line.cells)
