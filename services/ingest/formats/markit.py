"""Markit's end-of-day composites: single names, indices and yield curves."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial

from pricing.curves import CURRENCIES
from schemas import TickKind
from schemas.ticks import FIXING_SUFFIX
from services.errors import RecordError, UsageError
from services.ingest.formats.quote_choice import is_gap, preferred_kind
from services.ingest.formats.reading import Item, Reading, Skipped
from services.ingest.formats.vendor_terms import curve_name
from services.ingest.hints import Contents, Hints
from services.ingest.records import printable
from services.ingest.tables.conventions import Conventions
from services.ingest.tables.dates import period
from services.ingest.tables.grid import Line
from services.ingest.tables.table import Table

log = logging.getLogger(__name__)

_CONTRACT = ("Tier", "DocClause")
_INSTRUMENTS = {"M": TickKind.DEPOSIT_PCT, "S": TickKind.SWAP_PCT, "O": TickKind.OIS_PCT}
_INDEX_QUOTES = {
    TickKind.QUOTED_SPREAD_BP: ("Composite Spread", "bp"),
    TickKind.PRICE: ("Composite Price", "%"),
}


def recognise(tables: Sequence[Table], hints: Hints) -> Reading | None:
    for table in tables:
        if table.has("Ticker", *_CONTRACT, "Ccy") and _spread_columns(table):
            readers = {
                Contents.TICKS: partial(_single_names, table, hints),
                Contents.NAMES: partial(_names, table),
            }
            return Reading(table.name, "Markit single names", readers)
        if table.has("Series", "Term", "Composite Spread"):
            return Reading(table.name, "Markit indices", {Contents.TICKS: partial(_indices, table, hints)})
        if table.has("Instrument Type", "Curve Convention"):
            return Reading(table.name, "Markit yield curves", {Contents.TICKS: partial(_rates, table, hints)})
    return None


def _spread_columns(table: Table) -> dict[int, str]:
    tenors = {column: period(key[6:]) for column, key in enumerate(table.keys) if key.startswith("spread")}
    return {column: tenor for column, tenor in tenors.items() if tenor}


def _curve_name(table: Table, line: Line) -> str:
    return curve_name(
        table.needed(line, "Ticker"), *(table.needed(line, part, as_code=True) for part in _CONTRACT)
    )


def _single_names(table: Table, hints: Hints) -> Iterator[Item]:
    tenors, date, recovery = _spread_columns(table), table.column("Date"), table.column("Recovery")
    read = Conventions(table, hints, [*tenors, recovery], [date])

    def ticks(line: Line) -> Iterator[Item]:
        if (currency := table.needed(line, "Ccy", as_code=True)) not in CURRENCIES:
            yield Skipped("curves in other currencies")
            return
        if all(is_gap(line.cells[column]) for column in (*tenors, recovery)):
            yield Skipped("curves with no quotes")
            return
        curve = {"time": read.moment(line, date), "name": _curve_name(table, line), "currency": currency}
        for column, tenor in tenors.items():
            if not is_gap(line.cells[column]):
                spread = read.number(line, column, "bp", bare="fraction")
                yield table.row(line, kind=TickKind.PAR_SPREAD_BP, tenor=tenor, value=spread, **curve)
        if not is_gap(line.cells[recovery]):
            value = read.number(line, recovery, "%", bare="fraction")
            if value > 100:  # The row has lost its % signs, so its spreads are a hundred times too wide.
                raise RecordError(
                    f"Recovery is {line.cells[recovery]!r}: a number with no % sign is a fraction, "
                    "so write 40% or 0.4, and likewise for the spreads"
                )
            yield table.row(line, kind=TickKind.RECOVERY_PCT, value=value, **curve)

    return table.read(ticks)


def _names(table: Table) -> Iterator[Item]:
    """A name comes once for each date and currency, and its last row speaks for it."""
    rows: dict[str, Item] = {}

    def note(line: Line) -> Iterator[Item]:
        name, sector = _curve_name(table, line), table.cell(line, "Sector")
        entity = table.cell(line, "ShortName") or table.cell(line, "Ticker")
        rows[name] = table.row(
            line, name=name, entity=entity, seniority=table.code(line, "Tier"), sector=sector
        )
        return iter(())

    yield from table.read(note)
    yield from rows.values()


def _indices(table: Table, hints: Hints) -> Iterator[Item]:
    kind = preferred_kind(table.name, _INDEX_QUOTES, hints)
    if not hints.currency or (kind is TickKind.PRICE and hints.coupon_bp is None):
        raise UsageError(
            f"{table.name}: Markit's index file has no currency or coupon; "
            "give --currency and, unless it is for spreads at 100 bp, --coupon-bp"
        )
    heading, unit = _INDEX_QUOTES[kind]
    quote, date, maturity = map(table.column, (heading, "Date", "Maturity"))
    read, newest = Conventions(table, hints, [quote], [date, maturity]), _newest_versions(table)
    if len(indices := sorted({name for _, name, _ in newest if name})) > 1:
        log.warning(
            "%s: one currency and coupon are given to all of its %d indices (%s); split it if they differ",
            *(table.name, len(indices), printable(", ".join(indices))[:200]),
        )

    def ticks(line: Line) -> Iterator[Item]:
        if is_gap(line.cells[quote]):
            yield Skipped(f"rows with no {heading}")
        elif _version(table, line) < newest[_series(table, line)]:
            yield Skipped("quotes on earlier versions of an index")
        else:
            yield table.row(
                line,
                time=read.moment(line, date),
                kind=kind,
                name=f"{table.needed(line, 'Name')}.S{table.needed(line, 'Series', as_code=True)}",
                currency=hints.currency,
                tenor=read.day(line, maturity),
                value=read.number(line, quote, unit, bare="fraction"),
                coupon_bp=hints.coupon_bp,
            )

    return table.read(ticks)


def _series(table: Table, line: Line) -> tuple[str, ...]:
    return table.cell(line, "Date"), table.cell(line, "Name"), table.code(line, "Series")


def _version(table: Table, line: Line) -> tuple[int, str]:
    return len(version := table.code(line, "Version")), version


def _newest_versions(table: Table) -> dict[tuple[str, ...], tuple[int, str]]:
    """After a default, a series is quoted with and without the name for a while."""
    newest: dict[tuple[str, ...], tuple[int, str]] = {}
    for line in table.lines():
        if isinstance(line, Line):
            series = _series(table, line)
            newest[series] = max(newest.get(series, (0, "")), _version(table, line))
    return newest


def _rates(table: Table, hints: Hints) -> Iterator[Item]:
    date, tenor, rate = map(table.column, ("Valuation Date", "Tenor", "Rate"))
    read = Conventions(table, hints, [rate], [date, tenor])

    def ticks(line: Line) -> Iterator[Item]:
        currency, _, convention = table.needed(line, "Curve Convention").upper().partition("-")
        if (instrument := table.needed(line, "Instrument Type", as_code=True)) not in _INSTRUMENTS:
            raise RecordError(f"unknown Instrument Type {instrument!r}: expected M, S or O")
        if convention != "ISDA":
            raise RecordError(
                f"unknown Curve Convention {currency}-{convention}: expected one such as USD-ISDA"
            )
        if currency not in CURRENCIES:
            yield Skipped("rates in other currencies")
            return
        yield table.row(
            line,
            time=read.moment(line, date),
            kind=_INSTRUMENTS[instrument],
            name=currency + FIXING_SUFFIX * hints.fixing,
            currency=currency,
            tenor=read.tenor(line, tenor),
            value=read.number(line, rate, "%", bare="fraction"),
        )

    return table.read(ticks)
